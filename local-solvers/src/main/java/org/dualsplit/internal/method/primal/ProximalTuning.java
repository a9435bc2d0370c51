package org.dualsplit.internal.method.primal;

/**
 * The tuning constants of the proximal regularisation that both dual methods use. More
 * regularisation gives longer dual steps, but more moves of the centre. The fractions are rules of
 * thumb that balance the two.
 */
public final class ProximalTuning {
  /**
   * The minimum curvature, against the median quadratic weight. Under half, most weights stay as
   * they are.
   */
  public static final double FRACTION_OF_MEDIAN_WEIGHT = 0.4;

  /** Where most costs are linear: the same against the median of slope over range. */
  public static final double FRACTION_OF_MEDIAN_SLOPE = 0.1;

  /** For a log term: the same against its curvature at the variable's largest likely value. */
  public static final double FRACTION_OF_LOG_CURVATURE = 0.1;

  /**
   * The centre moves once the squared dual residual is under this fraction of the squared drift
   * from it.
   */
  public static final double MAX_RESIDUAL_PER_DRIFT = 0.25;

  /** A variable is stiff where its own curvature is under this fraction of the regularised one. */
  public static final double STIFF_FRACTION = 0.1;

  /** A variable on a bound may leave it, so it adds this fraction of its term to an adaptive L. */
  public static final double SENSITIVITY_AT_BOUND = 0.02;

  private ProximalTuning() {}
}
