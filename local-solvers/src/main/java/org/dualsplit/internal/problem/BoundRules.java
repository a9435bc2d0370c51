package org.dualsplit.internal.problem;

import org.dualsplit.internal.problem.table.InputError;
import org.jspecify.annotations.Nullable;

/** The rules for bounds, whether a table or a caller gives them. */
public final class BoundRules {
  /** A bound this far away was most likely written to mean no bound. */
  public static final double FAR = 1e8;

  private static final double INFINITE = 1e20;

  /**
   * Bounds that cross by less than this fraction of their size, some fifty roundings, are equal.
   */
  private static final double ROUNDING = 1e-14;

  private BoundRules() {}

  /** True where the lower bound lies above the upper by more than rounding. */
  public static boolean cross(double lower, double upper) {
    return lower - upper > ROUNDING * Math.abs(upper);
  }

  /** The bound that a number stands for: a huge one is infinite. */
  public static double of(double given) {
    return Math.abs(given) >= INFINITE ? Math.copySign(Double.POSITIVE_INFINITY, given) : given;
  }

  /** What is wrong with a pair of bounds, as the end of a sentence; null if nothing is. */
  public static @Nullable String fault(double lower, double upper, double log) {
    if (lower == Double.POSITIVE_INFINITY || upper == Double.NEGATIVE_INFINITY) {
      return " has an infinite bound on the wrong side, which no value can meet";
    }
    if (cross(lower, upper)) {
      return " has lower "
          + InputError.formatNumber(lower)
          + " above upper "
          + InputError.formatNumber(upper);
    }
    return log > 0 && upper <= 0
        ? " has a log cost, so its upper bound must be positive, not "
            + InputError.formatNumber(upper)
        : null;
  }
}
