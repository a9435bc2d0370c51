package org.dualsplit.internal.method.simplex;

import java.util.SplittableRandom;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.Cancellation;

/**
 * The dual simplex method on one matrix, for one set of bounds and costs after another. It goes in
 * passes, until the basis is optimal under the true costs:
 *
 * <ol>
 *   <li>The costs are perturbed, less at each pass, so that no ties stall the method.
 *   <li>If a reduced cost points to an infinite bound, it solves a problem whose bounds are the
 *       directions that the true ones allow. That leaves a dual feasible basis.
 *   <li>It pivots until the basis is primal feasible.
 * </ol>
 */
final class DualSimplex implements SizedState {
  private static final long serialVersionUID = 1;

  /** A miss, or a reduced cost, counts from this fraction of the typical bound, or cost. */
  private static final double TOLERANCE = 1e-9;

  /** Rounding leaves about this fraction of a number. */
  private static final double ROUNDING = 1e-14;

  /** So many tolerances are beyond what crossover could take for zero. */
  private static final double CLEAR = 100;

  /** A fraction of each cost. Each pass takes a tenth of the last one's. */
  private static final double FIRST_PERTURBATION = 5e-6;

  /**
   * The last passes perturb by less than the tolerance, so more mean that the cost has no bound.
   */
  private static final int MAX_PASSES = 8;

  /** The basis is factored anew once the pivots have cost so many times what that does. */
  private static final double PIVOT_WORK_PER_FACTOR = 8;

  /** How far a solve has come. */
  private enum SimplexPhase {
    DUAL_FEASIBILITY,
    PRIMAL_FEASIBILITY,
    OPTIMAL,
    /** The problem seems to have no optimum, or a basis is too near to singular. */
    FAILED
  }

  final BasicSolution solution;
  private final BasisFactor factor;
  private final DualPivots pivots;

  // The true problem, by entity, in the matrix's units.
  private double[] lower = {};
  private double[] upper = {};
  private double[] costs = {};

  private double typicalValue;
  private double typicalCost;
  private double valueTolerance;
  private double costTolerance;
  private int passes;
  private long nextFactorAt;

  /** True where the values come from pivots, whose rounding could hide a miss. */
  private boolean hasUpdatedValues;

  private SimplexPhase phase = SimplexPhase.FAILED;

  DualSimplex(SimplexMatrix matrix) {
    solution = new BasicSolution(matrix);
    factor = solution.factor;
    pivots = new DualPivots(solution);
  }

  /** Begins a solve from the present basis. The data are in the matrix's units. */
  void start(EntityData data) {
    start(data, data);
  }

  /**
   * The same for a part of a problem. Its own data may be mere rounding, so the whole sets the
   * tolerances.
   */
  void start(EntityData data, EntityData whole) {
    lower = data.lower();
    upper = data.upper();
    costs = data.costs();
    typicalValue = EntityData.typicalSize(0, whole.lower(), whole.upper());
    typicalCost = EntityData.typicalSize(0, whole.costs());
    costTolerance = tolerance(typicalCost, costs);
    passes = 0;

    factor.work = 0;

    solution.refactor();
    useTrueCosts();
    beginPass();
    nextFactorAt = (long) ((1 + PIVOT_WORK_PER_FACTOR) * factor.work);
  }

  private static double tolerance(double typical, double[] numbers) {
    double largest = 0;
    for (double number : numbers) {
      largest = Math.abs(number) > largest ? Math.abs(number) : largest;
    }
    return Math.max(TOLERANCE * typical, ROUNDING * largest);
  }

  /** The entries that the present solve has read or written, which stand for its time. */
  long work() {
    return factor.work;
  }

  boolean isOptimal() {
    return phase == SimplexPhase.OPTIMAL;
  }

  boolean isRunning() {
    return phase == SimplexPhase.DUAL_FEASIBILITY || phase == SimplexPhase.PRIMAL_FEASIBILITY;
  }

  /** Goes on until the solve ends, or reaches so much {@link #work}. */
  void advance(double untilWork) {
    while (isRunning() && factor.work < untilWork) {
      DualPivots.PivotResult result = pivots.iterate();
      if (result == DualPivots.PivotResult.PROGRESS) {
        hasUpdatedValues = true;
        if (factor.work >= nextFactorAt || factor.positions() == factor.capacity()) {
          refresh();
        }
      } else if (result == DualPivots.PivotResult.FEASIBLE && hasUpdatedValues) {
        solveForValues();
      } else if (result == DualPivots.PivotResult.FEASIBLE) {
        endPhase();
      } else if (factor.updates() > 0) {
        refresh();
      } else {
        phase = SimplexPhase.FAILED;
      }
    }
  }

  /** Removes the rounding that the updates have built up. */
  private void refresh() {
    Cancellation.check();
    long before = factor.work;

    solution.refactor();
    solution.solveForPrices();
    solveForValues();
    nextFactorAt = factor.work + (long) (PIVOT_WORK_PER_FACTOR * (factor.work - before));
  }

  private void solveForValues() {
    hasUpdatedValues = false;
    solution.placeOnBounds(costTolerance);
    solution.solveForValues();
    valueTolerance = tolerance(typicalValue, solution.values);
    pivots.restart(valueTolerance, costTolerance);
  }

  private void endPhase() {
    if (phase == SimplexPhase.DUAL_FEASIBILITY) {
      // The pivots did not follow the reduced costs of the entities that this phase fixed.
      solution.solveForPrices();
      begin(SimplexPhase.PRIMAL_FEASIBILITY);
      return;
    }
    useTrueCosts();
    for (int e = 0; e < costs.length; e++) {
      if (solution.descent(e) > costTolerance) {
        beginPass();
        return;
      }
    }
    finish();
  }

  private void useTrueCosts() {
    System.arraycopy(costs, 0, solution.costs, 0, costs.length);
    solution.solveForPrices();
  }

  private void beginPass() {
    if (passes == MAX_PASSES) {
      phase = SimplexPhase.FAILED;
      return;
    }
    double fraction = FIRST_PERTURBATION * Math.pow(0.1, passes++);
    SplittableRandom random = new SplittableRandom(passes);
    boolean isDualFeasible = true;
    for (int e = 0; e < costs.length; e++) {
      double cost = solution.reducedCosts[e];
      boolean hasLower = lower[e] > Double.NEGATIVE_INFINITY;
      boolean hasUpper = upper[e] < Double.POSITIVE_INFINITY;
      if (!solution.isBasic[e] && lower[e] < upper[e] && (hasLower || hasUpper)) {
        double size = fraction * (Math.abs(costs[e]) + typicalCost) * (1 + random.nextDouble());
        solution.shiftCost(
            e, solution.prefersLower(e, lower[e], upper[e], costTolerance) ? size : -size);
      }
      isDualFeasible &= Math.abs(cost) <= costTolerance || (cost > 0 ? hasLower : hasUpper);
    }
    begin(isDualFeasible ? SimplexPhase.PRIMAL_FEASIBILITY : SimplexPhase.DUAL_FEASIBILITY);
  }

  private void begin(SimplexPhase next) {
    phase = next;
    boolean ofDirections = next == SimplexPhase.DUAL_FEASIBILITY;
    for (int e = 0; e < costs.length; e++) {
      solution.lower[e] = !ofDirections ? lower[e] : Double.isFinite(lower[e]) ? 0 : -typicalValue;
      solution.upper[e] = !ofDirections ? upper[e] : Double.isFinite(upper[e]) ? 0 : typicalValue;
    }
    pivots.listMovable();
    solveForValues();
  }

  /** Refines the optimum, and takes out what rounding has left of a zero slack or price. */
  private void finish() {
    phase = SimplexPhase.OPTIMAL;
    solution.refineValues();
    solution.refinePrices();
    for (int e = 0; e < costs.length; e++) {
      double value = solution.values[e];
      double nearest = value - lower[e] <= upper[e] - value ? lower[e] : upper[e];
      solution.values[e] = Math.abs(value - nearest) <= ROUNDING * typicalValue ? nearest : value;
    }
    for (int i = 0; i < solution.prices.length; i++) {
      boolean isZero =
          solution.isBasic[solution.matrix.variables() + i]
              || Math.abs(solution.prices[i]) <= ROUNDING * typicalCost;
      solution.prices[i] = isZero ? 0 : solution.prices[i];
    }
  }

  /**
   * True where each basic entity is clear of its bounds, and each other that can move has a cost.
   */
  boolean isUnique() {
    for (int e = 0; e < costs.length; e++) {
      double value = solution.values[e];
      if (solution.isBasic[e]
          ? Math.min(value - lower[e], upper[e] - value) <= CLEAR * valueTolerance
          : solution.freedom[e] != 0
              && Math.abs(solution.reducedCosts[e]) <= CLEAR * costTolerance) {
        return false;
      }
    }
    return true;
  }

  @Override
  public long bytes() {
    return solution.bytes() + pivots.bytes() + 24L * costs.length;
  }
}
