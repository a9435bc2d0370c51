package org.dualsplit.internal.math;

/** One-variable minimisations, shared by the primal steps and the dual bound. */
public final class ScalarFunctions {
  private ScalarFunctions() {}

  public static double clip(double value, double lower, double upper) {
    return value < lower ? lower : value > upper ? upper : value;
  }

  /** How far a value lies past its bounds, negative below the lower. */
  public static double excess(double value, double lower, double upper) {
    return value > upper ? value - upper : value < lower ? value - lower : 0;
  }

  /** The minimiser of ½ curvature x² + slope x − log ln x, for a positive log; maybe infinite. */
  public static double withLog(double curvature, double slope, double log) {
    if (curvature == 0) {
      return slope > 0 ? log / slope : Double.POSITIVE_INFINITY;
    }
    double root = Math.sqrt(slope * slope + 4 * curvature * log);
    // Each branch adds numbers of one sign.
    return slope > 0 ? 2 * log / (slope + root) : (root - slope) / (2 * curvature);
  }

  /**
   * The minimiser of ½ curvature x² + slope x + ½ penalty · excess², given one of the first two.
   */
  public static double soften(
      double free, double curvature, double slope, double lower, double upper, double penalty) {
    double bound = clip(free, lower, upper);
    return bound == free ? free : (penalty * bound - slope) / (curvature + penalty);
  }

  /** A row's support function: the bound that a multiplier of this sign prices, times it. */
  public static double support(double multiplier, double lower, double upper) {
    return multiplier > 0 ? multiplier * upper : multiplier < 0 ? multiplier * lower : 0;
  }

  /** The multiplier, or 0 where its sign would price an absent bound. */
  public static double admissible(double multiplier, double lower, double upper) {
    return Double.isInfinite(multiplier > 0 ? upper : lower) ? 0 : multiplier;
  }
}
