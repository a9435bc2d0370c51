package org.dualsplit.internal.method.primal;

import java.util.stream.IntStream;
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

  private final SparseMatrix byRow;
  private final int[] place;
  private final double[] free;
  private final double[] rate;
  private final double[] coefficient;
  private final double[] lower;
  private final double[] upper;
  private final double[] value;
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
    int longest = IntStream.range(0, byRow.lines()).map(byRow::length).max().orElse(0);
    place = new int[longest];
    free = new double[longest];
    rate = new double[longest];
    coefficient = new double[longest];
    lower = new double[longest];
    upper = new double[longest];
    value = new double[longest];
  }

  @Override
  public void minimise(LagrangianMinimiser primal, int lanes) {
    for (int row = 0; row < byRow.lines(); row++) {
      for (int k = 0; k < lanes && byRow.length(row) > 0; k++) {
        enforce(primal, row, k, lanes);
      }
    }
  }

  private void enforce(LagrangianMinimiser primal, int row, int lane, int lanes) {
    int first = byRow.start()[row];
    int count = byRow.length(row);
    int at = row * lanes + lane;
    double sum = 0;
    for (int e = first; e < first + count; e++) {
      sum += byRow.value()[e] * primal.x[byRow.index()[e] * lanes + lane];
    }
    double excess = ScalarFunctions.excess(sum, primal.data.rowLower[at], primal.data.rowUpper[at]);
    if (excess == 0) {
      primal.kept[at] = 0;
      return;
    }
    double sign = Math.signum(excess);
    double target = sign > 0 ? primal.data.rowUpper[at] : -primal.data.rowLower[at];
    int moving = 0;
    for (int e = first; e < first + count; e++) {
      int i = byRow.index()[e] * lanes + lane;
      double factor = sign * byRow.value()[e];
      // A variable on the bound that the multiplier pushes it towards stays there.
      if (primal.x[i] == (factor > 0 ? primal.data.lower[i] : primal.data.upper[i])) {
        target -= factor * primal.x[i];
        continue;
      }
      double inverse = 1 / primal.curvature[i];
      place[moving] = i;
      coefficient[moving] = factor;
      free[moving] = (primal.offset[i] - primal.dualSlope[i]) * inverse;
      rate[moving] = factor * inverse;
      lower[moving] = primal.data.lower[i];
      upper[moving++] = primal.data.upper[i];
    }
    double guess = sign * primal.kept[at];
    double size = Math.abs(sum - excess);
    primal.kept[at] =
        sign * root(moving, target, size, guess > 0 && guess < IMPOSSIBLE ? guess : 0);
    for (int e = 0; e < moving; e++) {
      primal.x[place[e]] = value[e];
    }
  }

  /** The positive multiplier that brings the sum down to the target; leaves its point in value. */
  private double root(int count, double target, double size, double guess) {
    double low = 0;
    double high = Double.POSITIVE_INFINITY;
    double multiplier = guess;
    for (int pass = 0; pass < 200; pass++) {
      double over = sumAt(count, multiplier) - target;
      if (!(Math.abs(over) > 1e-14 * magnitude)) {
        break;
      }
      low = over > 0 ? multiplier : low;
      high = over > 0 ? high : multiplier;
      double next = multiplier + over / slope;
      if (Math.abs(next - multiplier) <= 4 * Math.ulp(multiplier)) {
        break;
      }
      if (!(next > low && next < high)) {
        next = high < Double.POSITIVE_INFINITY ? 0.5 * (low + high) : nextKink(count, multiplier);
      }
      if (next == Double.POSITIVE_INFINITY) {
        return over > 1e-8 * (magnitude + size + Math.abs(target))
            ? IMPOSSIBLE * (1 + multiplier)
            : multiplier;
      }
      if (next <= low || next >= high) {
        break;
      }
      multiplier = next;
    }
    return multiplier;
  }

  private double sumAt(int count, double multiplier) {
    double sum = 0;
    double falls = 0;
    double size = 0;
    for (int e = 0; e < count; e++) {
      double unclipped = free[e] - rate[e] * multiplier;
      double clipped = ScalarFunctions.clip(unclipped, lower[e], upper[e]);
      value[e] = clipped;
      sum += coefficient[e] * clipped;
      size += Math.abs(coefficient[e] * clipped);
      falls += clipped == unclipped ? coefficient[e] * rate[e] : 0;
    }
    slope = falls;
    magnitude = size;
    return sum;
  }

  /** Just past the nearest multiplier above this one at which a variable leaves its bound. */
  private double nextKink(int count, double multiplier) {
    double nearest = Double.POSITIVE_INFINITY;
    for (int e = 0; e < count; e++) {
      double kink = (free[e] - (rate[e] > 0 ? upper[e] : lower[e])) / rate[e];
      if (kink > multiplier) {
        nearest = Math.min(nearest, kink);
      }
    }
    return nearest * (1 + 1e-12);
  }
}
