package org.dualsplit.internal.method.primal;

import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;

/**
 * A subsystem's own budget row (simplex, capped simplex or knapsack), met exactly. The row's sum is
 * piecewise linear and falling in its multiplier, so Newton's method, kept within a bracket and
 * started from the last round's multiplier, ends on the root after a pass or two.
 */
final class BudgetRowStep implements PrimalStep {
  private static final long serialVersionUID = 1;

  /** Marks a row that its variables' bounds cannot meet, so that it dominates the next ray. */
  private static final double IMPOSSIBLE = 1e15;

  private static final int MAX_PASSES = 200;

  /** A table, as the processor cannot predict which variables are within their bounds. */
  private static final double[] ONE_IF_FREE = {0, 1};

  private final SparseMatrix byRow;

  /** At the last multiplier tried: how fast the row's sum falls, and the size of its terms. */
  private double slope;

  private double magnitude;

  BudgetRowStep(LocalProblem problem) {
    LocalRows rows = problem.rows();
    byRow =
        problem
            .current()
            .select(
                0,
                problem.variables().count(),
                row -> rows.kind()[row] == LocalRows.BUDGET ? row : -1)
            .transpose(rows.firstGhost());
  }

  @Override
  public void minimise(LagrangianMinimiser primal, int lanes) {
    for (int row = 0; row < byRow.lines(); row++) {
      for (int k = 0; k < lanes && byRow.length(row) > 0; k++) {
        primal.kept[row * lanes + k] = enforce(primal, row, k, lanes);
      }
    }
  }

  /** Sets the row's variables, and returns its multiplier: positive at the upper bound. */
  private double enforce(LagrangianMinimiser primal, int row, int lane, int lanes) {
    int at = row * lanes + lane;
    double lower = primal.data.rowLower[at];
    double upper = primal.data.rowUpper[at];
    double low = Double.NEGATIVE_INFINITY;
    double high = Double.POSITIVE_INFINITY;
    double multiplier = Math.abs(primal.kept[at]) < IMPOSSIBLE ? primal.kept[at] : 0;
    for (int pass = 1; ; pass++) {
      double sum = minimiseAt(primal, row, lane, lanes, multiplier);
      double over =
          multiplier == 0
              ? ScalarFunctions.excess(sum, lower, upper)
              : sum - (multiplier > 0 ? upper : lower);
      double next = multiplier + over / slope;
      if (!(Math.abs(over) > 1e-14 * magnitude)
          || Math.abs(next - multiplier) <= 4 * Math.ulp(multiplier)
          || pass == MAX_PASSES) {
        return multiplier;
      }
      low = over > 0 ? multiplier : low;
      high = over > 0 ? high : multiplier;
      if (low < 0 && high > 0 && !(next * multiplier > 0 && Double.isFinite(next))) {
        // The bound that is met changes at zero.
        next = 0;
      } else if (!(next > low && next < high)) {
        next =
            Double.isFinite(high - low)
                ? 0.5 * (low + high)
                : nextKink(primal, row, lane, lanes, multiplier, Math.signum(over));
      }
      if (Double.isInfinite(next)
          && Math.abs(over) > 1e-8 * (magnitude + 2 * Math.abs(sum - over))) {
        return Math.signum(over) * IMPOSSIBLE * (1 + Math.abs(multiplier));
      }
      if (!(next > low && next < high)) {
        return multiplier;
      }
      multiplier = next;
    }
  }

  /** Sets the row's variables for a given multiplier, and returns the row's sum. */
  private double minimiseAt(
      LagrangianMinimiser primal, int row, int lane, int lanes, double multiplier) {
    double sum = 0;
    double falls = 0;
    double size = 0;
    for (int e = byRow.start()[row], end = byRow.start()[row + 1]; e < end; e++) {
      int i = byRow.index()[e] * lanes + lane;
      double coefficient = byRow.value()[e];
      double inverse = 1 / primal.curvature[i];
      double free = unclipped(primal, i, coefficient * multiplier, inverse);
      double clipped = Math.min(primal.data.upper[i], Math.max(primal.data.lower[i], free));
      primal.x[i] = clipped;
      sum += coefficient * clipped;
      size += Math.abs(coefficient * clipped);
      falls += ONE_IF_FREE[clipped == free ? 1 : 0] * coefficient * coefficient * inverse;
    }
    slope = falls;
    magnitude = size;
    return sum;
  }

  /**
   * Just past the nearest multiplier, in the direction of {@code sign}, at which a variable leaves
   * its bound; infinite if there is none.
   */
  private double nextKink(
      LagrangianMinimiser primal, int row, int lane, int lanes, double multiplier, double sign) {
    double nearest = Double.POSITIVE_INFINITY;
    for (int e = byRow.start()[row]; e < byRow.start()[row + 1]; e++) {
      int i = byRow.index()[e] * lanes + lane;
      double factor = sign * byRow.value()[e];
      double bound = factor > 0 ? primal.data.upper[i] : primal.data.lower[i];
      double free = unclipped(primal, i, byRow.value()[e] * multiplier, 1 / primal.curvature[i]);
      double distance = (free - bound) * primal.curvature[i] / factor;
      if (distance > 0) {
        nearest = Math.min(nearest, distance);
      }
    }
    return (multiplier + sign * nearest) * (1 + 1e-12);
  }

  private static double unclipped(
      LagrangianMinimiser primal, int at, double rowSlope, double inverseCurvature) {
    return (primal.offset[at] - primal.dualSlope[at] - rowSlope) * inverseCurvature;
  }
}
