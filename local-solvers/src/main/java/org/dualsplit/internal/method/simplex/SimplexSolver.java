package org.dualsplit.internal.method.simplex;

import java.io.Serializable;
import org.dualsplit.internal.runtime.SizedState;
import org.jspecify.annotations.Nullable;

/**
 * Solves the scenarios of one matrix, and the problems of their crossovers. Each scenario starts
 * from the first one's optimal basis, and mostly needs few pivots.
 */
public final class SimplexSolver implements SizedState {
  private static final long serialVersionUID = 1;

  /** A smaller problem is solved first only where it has lost this fraction of the rows. */
  private static final double MIN_ROWS_REMOVED = 0.05;

  /** The same, where a start from the last optimal basis is given up for it. */
  private static final double MIN_ROWS_REMOVED_FOR_A_BASIS = 0.5;

  /** What is solved, which decides where it starts. */
  public enum SimplexGoal {
    SCENARIO,
    /**
     * The optimal face. Most of its entities are fixed, so little is left once it is aggregated.
     */
    VERTEX,
    /** The least prices, for which the scenario's optimal basis is dual feasible. */
    PRICES
  }

  /**
   * How far a solve has come.
   *
   * @param work the entries read or written, which stand for time
   * @param isUnique true where no other values or prices are optimal, so that crossover has no work
   */
  public record SimplexProgress(long work, boolean isRunning, boolean isOptimal, boolean isUnique)
      implements Serializable {
    public static final SimplexProgress BEGUN = new SimplexProgress(0, true, false, false);
  }

  private final DualSimplex method;

  /** Starting from the scenario before would tie results to their order. */
  private BasicSolution.@Nullable Snapshot firstOptimum;

  private BasicSolution.@Nullable Snapshot lastOptimum;
  private SimplexGoal goal = SimplexGoal.SCENARIO;

  /** Null once it has given its basis to the whole problem. */
  private @Nullable AggregatedProblem smaller;

  /** What the smaller problem took. */
  private long workBefore;

  SimplexSolver(SimplexMatrix matrix) {
    method = new DualSimplex(matrix);
  }

  void start(EntityData written, SimplexGoal newGoal) {
    goal = newGoal;
    smaller = null;
    workBefore = 0;
    SimplexMatrix matrix = method.solution.matrix;
    EntityData data = written.scaledFor(matrix);
    BasicSolution.Snapshot basis =
        switch (goal) {
          case SCENARIO -> firstOptimum;
          case VERTEX, PRICES -> lastOptimum;
        };
    if (basis == null || goal == SimplexGoal.VERTEX) {
      Aggregator aggregator = new Aggregator(matrix, data);
      if (aggregator.removedRows()
          > (basis == null ? MIN_ROWS_REMOVED : MIN_ROWS_REMOVED_FOR_A_BASIS) * matrix.rows()) {
        smaller = aggregator.result();
        return;
      }
    }
    method.solution.restore(basis == null ? BasicSolution.Snapshot.ofActivities(matrix) : basis);
    method.start(data);
  }

  /** Goes on until the solve ends, or has done so much work in all. */
  SimplexProgress advance(double untilWork) {
    if (smaller != null) {
      DualSimplex first = smaller.method();
      first.advance(untilWork);
      if (!first.isOptimal()) {
        return new SimplexProgress(first.work(), first.isRunning(), false, false);
      }
      workBefore = first.work();
      smaller.passBasisTo(method);
      smaller = null;
    }
    method.advance(untilWork - workBefore);
    if (method.isOptimal() && goal == SimplexGoal.SCENARIO) {
      lastOptimum = method.solution.snapshot();
      firstOptimum = firstOptimum == null ? lastOptimum : firstOptimum;
    }
    return new SimplexProgress(
        workBefore + method.work(),
        method.isRunning(),
        method.isOptimal(),
        method.isOptimal() && method.isUnique());
  }

  /** That of the whole problem, at the present basis. */
  BasicSolution solution() {
    if (smaller != null) {
      smaller.passBasisTo(method);
    }
    return method.solution;
  }

  @Override
  public long bytes() {
    // The snapshots and the aggregated problem are about as large again.
    return 2 * method.bytes();
  }
}
