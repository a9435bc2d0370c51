package org.dualsplit.internal.method.simplex;

import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.method.presolve.ExpandedProblem;
import org.dualsplit.internal.problem.BoundRules;

/**
 * One linear problem on a {@link Tableau}. The dual simplex method reaches a feasible basis, with
 * any cost that would keep it from starting left out. The primal method then takes those in. Both
 * use Harris's ratio test, which takes the largest pivot among the near ties.
 */
final class SimplexSolve {
  /** A miss, or a reduced cost, counts from this fraction of the largest value, or cost. */
  private static final double TOLERANCE = 1e-13;

  /** So many tolerances are beyond what crossover could take for zero. */
  private static final double CLEAR = 1e4;

  private static final double MIN_PIVOT = 1e-8;

  private final Tableau tableau;
  private final int variables;

  // By entity, in the tableau's units. The costs are those of the variables alone.
  private final double[] lower;
  private final double[] upper;
  private final double[] costs;
  final double[] values;

  final double[] prices;

  /** By column: 1 where its entity can rise and 0 where not, and the same for falling. */
  private final double[] mayRise;

  private final double[] mayFall;

  private final double costTolerance;
  private double valueTolerance;
  int pivots;

  /**
   * @param near by entity, values that say which bound each should start from
   */
  SimplexSolve(Tableau tableau, ExpandedProblem problem, double[] near) {
    this.tableau = tableau;
    variables = problem.variables();
    lower = new double[near.length];
    upper = new double[near.length];
    costs = new double[variables];
    double largest = 0;
    for (int e = 0; e < near.length; e++) {
      lower[e] =
          (e < variables ? problem.lower[e] : problem.rowLower[e - variables]) / tableau.scale[e];
      upper[e] =
          (e < variables ? problem.upper[e] : problem.rowUpper[e - variables]) / tableau.scale[e];
    }
    for (int j = 0; j < variables; j++) {
      costs[j] = problem.linear[j] * tableau.scale[j];
      largest = Math.max(largest, Math.abs(costs[j]));
    }
    costTolerance = TOLERANCE * largest;
    values = near.clone();
    prices = new double[problem.rows()];
    mayRise = new double[variables];
    mayFall = new double[variables];
  }

  /** Returns false where the problem seems to have no optimum, or needs more pivots. */
  boolean run(int maxPivots) {
    tableau.solveForPrices(costs, prices);
    for (int j = 0; j < variables; j++) {
      placeOnBound(j);
    }
    tableau.solveForValues(values);
    tableau.solveForValues(values);
    for (double value : values) {
      valueTolerance = Math.max(valueTolerance, TOLERANCE * Math.abs(value));
    }
    for (int line = mostViolated(); line >= 0; line = mostViolated()) {
      if (pivots >= maxPivots || !takeDualStep(line)) {
        return false;
      }
    }
    tableau.solveForPrices(costs, prices);
    for (int column = steepest(); column >= 0; column = steepest()) {
      if (pivots >= maxPivots || !takePrimalStep(column)) {
        return false;
      }
    }
    tableau.solveForValues(values);
    tableau.solveForPrices(costs, prices);
    tableau.solveForPrices(costs, prices);
    return true;
  }

  /** A bound that stands for none would cost the other values their digits, so it is no start. */
  private void placeOnBound(int column) {
    int e = tableau.nonbasic[column];
    double cost = tableau.reducedCosts[column];
    boolean hasLower = Math.abs(lower[e] * tableau.scale[e]) < BoundRules.FAR;
    boolean hasUpper = Math.abs(upper[e] * tableau.scale[e]) < BoundRules.FAR;
    boolean wantsLower =
        Math.abs(cost) > costTolerance ? cost > 0 : values[e] - lower[e] <= upper[e] - values[e];
    values[e] =
        hasLower && (wantsLower || !hasUpper)
            ? lower[e]
            : hasUpper ? upper[e] : ScalarFunctions.clip(0, lower[e], upper[e]);
    noteFreedom(column);
    tableau.reducedCosts[column] = descent(column) > 0 ? 0 : cost;
  }

  private void noteFreedom(int column) {
    int e = tableau.nonbasic[column];
    mayRise[column] = values[e] < upper[e] ? 1 : 0;
    mayFall[column] = values[e] > lower[e] ? 1 : 0;
  }

  /** How fast a column's entity can lower the cost. */
  private double descent(int column) {
    double cost = tableau.reducedCosts[column];
    return cost * (cost > 0 ? mayFall[column] : -mayRise[column]);
  }

  private int mostViolated() {
    int worst = -1;
    double largest = valueTolerance;
    for (int i = 0; i < tableau.basic.length; i++) {
      int e = tableau.basic[i];
      double miss = Math.abs(ScalarFunctions.excess(values[e], lower[e], upper[e]));
      if (miss > largest) {
        largest = miss;
        worst = i;
      }
    }
    return worst;
  }

  private int steepest() {
    int best = -1;
    double largest = costTolerance;
    for (int j = 0; j < variables; j++) {
      if (descent(j) > largest) {
        largest = descent(j);
        best = j;
      }
    }
    return best;
  }

  /** How fast a column's entity, moving as it may, takes a line in the given direction. */
  private double pull(double[] line, int column, double direction) {
    double entry = direction * line[column];
    return entry * (entry > 0 ? mayRise[column] : -mayFall[column]);
  }

  /** Takes a line's entity to the bound that it misses, by the entity that costs least. */
  private boolean takeDualStep(int line) {
    int e = tableau.basic[line];
    double bound = values[e] < lower[e] ? lower[e] : upper[e];
    double direction = Math.signum(bound - values[e]);
    double[] entries = tableau.lines[line];
    double[] cost = tableau.reducedCosts;
    int[] candidates = new int[variables];
    int count = 0;
    double ratio = Double.POSITIVE_INFINITY;
    for (int j = 0; j < variables; j++) {
      double pull = entries[j] == 0 ? 0 : pull(entries, j, direction);
      if (pull > MIN_PIVOT && Math.abs(cost[j]) <= ratio * pull) {
        ratio = Math.min(ratio, (Math.abs(cost[j]) + costTolerance) / pull);
        candidates[count++] = j;
      }
    }
    int entering = -1;
    for (int k = 0; k < count; k++) {
      int j = candidates[k];
      if (Math.abs(cost[j] / entries[j]) <= ratio
          && (entering < 0 || Math.abs(entries[j]) > Math.abs(entries[entering]))) {
        entering = j;
      }
    }
    if (entering >= 0) {
      exchange(line, entering, bound);
    }
    return entering >= 0;
  }

  /** The bound that a line's entity moves towards, at this rate. */
  private double boundAhead(int line, double rate) {
    return rate > 0 ? upper[tableau.basic[line]] : lower[tableau.basic[line]];
  }

  /** Moves a column's entity downhill, until it or a basic one meets a bound. */
  private boolean takePrimalStep(int column) {
    int e = tableau.nonbasic[column];
    double direction = -Math.signum(tableau.reducedCosts[column]);
    double ownBound = direction > 0 ? upper[e] : lower[e];
    double length = Math.abs(ownBound - values[e]);
    for (int i = 0; i < tableau.basic.length; i++) {
      double rate = direction * tableau.lines[i][column];
      if (Math.abs(rate) > MIN_PIVOT) {
        length =
            Math.min(
                length,
                (boundAhead(i, rate)
                        - values[tableau.basic[i]]
                        + Math.copySign(valueTolerance, rate))
                    / rate);
      }
    }
    if (Double.isInfinite(length)) {
      return false;
    }
    int leaving = -1;
    double largest = MIN_PIVOT;
    for (int i = 0; i < tableau.basic.length; i++) {
      double rate = direction * tableau.lines[i][column];
      if (Math.abs(rate) > largest
          && (boundAhead(i, rate) - values[tableau.basic[i]]) / rate <= length) {
        largest = Math.abs(rate);
        leaving = i;
      }
    }
    if (leaving >= 0) {
      exchange(leaving, column, boundAhead(leaving, direction * tableau.lines[leaving][column]));
    } else {
      tableau.move(column, ownBound - values[e], values);
      values[e] = ownBound;
      noteFreedom(column);
      pivots++;
    }
    return true;
  }

  private void exchange(int line, int column, double bound) {
    int leaving = tableau.basic[line];
    tableau.move(column, (bound - values[leaving]) / tableau.lines[line][column], values);
    values[leaving] = bound;
    tableau.pivot(line, column);
    noteFreedom(column);
    pivots++;
  }

  /**
   * True where each basic entity is clear of its bounds, and each other that can move has a cost.
   */
  boolean isUnique() {
    for (int e : tableau.basic) {
      if (Math.min(values[e] - lower[e], upper[e] - values[e]) <= CLEAR * valueTolerance) {
        return false;
      }
    }
    for (int j = 0; j < variables; j++) {
      if (mayRise[j] + mayFall[j] > 0
          && Math.abs(tableau.reducedCosts[j]) <= CLEAR * costTolerance) {
        return false;
      }
    }
    return true;
  }
}
