package org.dualsplit.internal.method.simplex;

import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.OptimalFace;
import org.dualsplit.internal.method.StartingPoint;
import org.dualsplit.internal.method.VariableShift;
import org.dualsplit.internal.method.presolve.ExpandedProblem;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.runtime.SizedState;
import org.jspecify.annotations.Nullable;

/**
 * Solves the scenarios of a small linear problem that one worker holds whole. They have one matrix,
 * so each starts from the first one's optimal basis, and mostly needs a few pivots. It gives no
 * verdict: a point is checked like any other, and what it cannot solve goes to the interior method.
 */
public final class BatchSimplex implements SizedState {
  private static final long serialVersionUID = 1;

  /** A solve takes one or two pivots for each row. Many more mean that it is cycling. */
  private static final int MAX_PIVOTS_PER_ENTITY = 3;

  /** A basis, and by entity the values that were optimal with it. */
  private record Basis(Tableau tableau, double[] values) implements Serializable {}

  /**
   * @param hasPoint true where it left the worker at a point that it takes for optimal
   * @param isUnique true where no other values or prices are optimal, so that crossover has no work
   */
  public record SimplexOutcome(int pivots, boolean hasPoint, boolean isUnique)
      implements Serializable {}

  private @Nullable Basis first;

  /** Null after a solve that has failed. */
  private @Nullable Basis last;

  /**
   * Solves the loaded scenario.
   *
   * @param goesOn true for a problem that is derived from the last one, and starts from its basis
   */
  public SimplexOutcome solve(CommonWorkerState worker, boolean goesOn, int maxPivots) {
    ExpandedProblem problem = new ExpandedProblem(worker, true);
    Basis start = start(problem, goesOn);
    SimplexSolve solve = new SimplexSolve(start.tableau, problem, start.values);
    if (!solve.run(Math.min(maxPivots, MAX_PIVOTS_PER_ENTITY * start.values.length))) {
      last = null;
      return new SimplexOutcome(solve.pivots, false, false);
    }
    last = new Basis(start.tableau, solve.values);
    first = first == null ? new Basis(new Tableau(start.tableau), solve.values) : first;
    PrimalDualPoint point = writtenPoint(worker, solve, start.tableau.scale);
    worker.setIterate(new StartingPoint(worker, lane -> point));
    return new SimplexOutcome(solve.pivots, true, solve.isUnique());
  }

  private static PrimalDualPoint writtenPoint(
      CommonWorkerState worker, SimplexSolve solve, double[] scale) {
    VariableShift shift = worker.scenarios().shift;
    double[] prices = new double[solve.prices.length];
    double[] values = new double[scale.length - prices.length];
    Arrays.setAll(values, j -> solve.values[j] * scale[j] + (shift == null ? 0 : shift.values[j]));
    Arrays.setAll(prices, i -> solve.prices[i] / scale[values.length + i]);
    // With no typical sizes, each number is rounded by its own.
    OptimalFace face = new OptimalFace(0, 0);
    return new PrimalDualPoint(face.roundValues(worker, values), face.roundPrices(worker, prices));
  }

  /**
   * Starting from the scenario before would let rounding build up, and tie results to their order.
   */
  private Basis start(ExpandedProblem problem, boolean goesOn) {
    if (first == null) {
      return new Basis(
          new Tableau(problem.columns, problem.rows()),
          new double[problem.variables() + problem.rows()]);
    }
    if (last == null) {
      return new Basis(new Tableau(first.tableau), first.values);
    }
    if (goesOn) {
      return last;
    }
    last.tableau.copyFrom(first.tableau);
    return new Basis(last.tableau, first.values);
  }

  @Override
  public long bytes() {
    return first == null ? 0 : 16L * first.tableau.lines.length * first.tableau.nonbasic.length;
  }
}
