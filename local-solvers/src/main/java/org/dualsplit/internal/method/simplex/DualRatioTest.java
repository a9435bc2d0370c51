package org.dualsplit.internal.method.simplex;

import it.unimi.dsi.fastutil.ints.IntArrays;
import java.io.Serializable;

/**
 * Chooses the entity that enters the basis. A long step passes those whose move to their other
 * bound still leaves the leaving entity out of bounds. Among near ties it takes the largest pivot,
 * as Harris does. See Koberstein (2005).
 */
final class DualRatioTest implements Serializable {
  private static final long serialVersionUID = 1;
  private static final double MIN_PIVOT = 1e-7;

  /** A step is cut short where its pivot would be under this fraction of one that it passed. */
  private static final double MIN_RELATIVE_PIVOT = 0.1;

  private final BasicSolution solution;

  /** The entities that can help. After {@link #choose}, the first {@code passed} change bounds. */
  final int[] candidates;

  int passed;

  /** By entity, the dual step that takes its reduced cost to zero. */
  private final double[] ratios;

  DualRatioTest(BasicSolution solution) {
    this.solution = solution;
    candidates = new int[solution.values.length];
    ratios = new double[candidates.length];
  }

  /**
   * Returns −1 where no entity can help.
   *
   * @param row the leaving entity's row of B⁻¹[A −I]
   */
  int choose(IndexedVector row, double excess, double costTolerance) {
    int count = collect(row, excess, costTolerance);
    if (count == 0) {
      return -1;
    }
    IntArrays.quickSort(candidates, 0, count, (a, b) -> Double.compare(ratios[a], ratios[b]));
    double left = Math.abs(excess);
    double largestPassed = 0;
    for (passed = 0; passed < count - 1; passed++) {
      int e = candidates[passed];
      left -= Math.abs(row.value[e]) * (solution.upper[e] - solution.lower[e]);
      if (left <= 0) {
        break;
      }
      largestPassed = Math.max(largestPassed, Math.abs(row.value[e]));
    }
    int entering = largestNearTie(row, count, costTolerance);
    while (Math.abs(row.value[entering]) < MIN_RELATIVE_PIVOT * Math.min(1, largestPassed)) {
      entering = candidates[--passed];
    }
    return entering;
  }

  /** Leaves out those beyond an entity that would remove the excess alone. */
  private int collect(IndexedVector row, double excess, double costTolerance) {
    double limit = Double.POSITIVE_INFINITY;
    double direction = Math.signum(excess);
    int count = 0;
    for (int k = 0; k < row.count; k++) {
      int e = row.index[k];
      double pull = direction * row.value[e];
      // One test turns nearly all away, and so is well predicted.
      long helps = solution.freedom[e] >> (Double.doubleToRawLongBits(pull) >>> 63) & 1;
      double size = Math.abs(pull) * helps;
      if (Math.abs(solution.reducedCosts[e]) * helps < limit * size && size > MIN_PIVOT) {
        ratios[e] = solution.reducedCosts[e] / pull;
        candidates[count++] = e;
        if (size * (solution.upper[e] - solution.lower[e]) >= Math.abs(excess)) {
          limit = Math.min(limit, Math.max(0, ratios[e]) + costTolerance / size);
        }
      }
    }
    int kept = 0;
    for (int k = 0; k < count; k++) {
      candidates[kept] = candidates[k];
      kept += ratios[candidates[k]] <= limit ? 1 : 0;
    }
    return kept;
  }

  private int largestNearTie(IndexedVector row, int count, double costTolerance) {
    int best = candidates[passed];
    double limit = Double.POSITIVE_INFINITY;
    for (int k = passed; k < count && ratios[candidates[k]] <= limit; k++) {
      int e = candidates[k];
      limit = Math.min(limit, ratios[e] + costTolerance / Math.abs(row.value[e]));
      best = Math.abs(row.value[e]) > Math.abs(row.value[best]) ? e : best;
    }
    return best;
  }
}
