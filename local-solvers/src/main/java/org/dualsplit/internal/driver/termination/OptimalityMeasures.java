package org.dualsplit.internal.driver.termination;

import java.io.Serializable;
import org.dualsplit.internal.math.CompensatedSum;
import org.dualsplit.internal.method.OptimalFace;

/**
 * How good one scenario's point is, in the user's units. An {@link ErrorAccumulator} fills it in,
 * and nothing changes it afterwards. The point is optimal where {@link #error} is within the
 * target, which is 0.9 of the tolerance, unless a ray proves that there is no optimum.
 */
public final class OptimalityMeasures implements Serializable {
  private static final long serialVersionUID = 1;

  /** How much larger than the tolerance the gap's terms may be, summed without their signs. */
  private static final double MAX_CANCELLATION = 10;

  /** An optimum of 0 is measured against this fraction of the least slope times a typical move. */
  private static final double GAP_FLOOR = 1e-3;

  /**
   * Beyond the origins' own, rounding excuses no more of the gap than this many tolerances, however
   * large the prices are.
   */
  private static final double MAX_EXCUSED_GAP = 10;

  /**
   * Beside huge prices that cancel, any slope is within the tolerance, and any gap within rounding.
   * So neither may hide more than this fraction of the cost.
   */
  private static final double MAX_HIDDEN = 1e-2;

  /** Rounding leaves about this much of one row or slope, and of the gap, which sums them all. */
  public static final double EXACT = 1e-14;

  public static final double EXACT_GAP = 1e-11;

  private final double tolerance;

  private final DataScales scales;

  /** The part of the objective that does not depend on the point. */
  final CompensatedSum constant = new CompensatedSum();

  /** The rest of it but for log terms, and that rest with every variable at its origin. */
  double cost;

  double costAtOrigin;

  /** The log terms' cost, the sum of their weights, and the least of those. */
  double logCost;

  double logWeights;
  double leastLogWeight = Double.POSITIVE_INFINITY;

  /** The objective less the dual function, and the sum of its terms' sizes. */
  double gap;

  double gapSize;

  /** The rounding error of computing the gap, which counts against the point. */
  double gapError;

  /** How much the rounding of the written values can change the rows' terms of the gap. */
  double pricedRounding;

  /** The same for the origins alone. */
  double pricedOffsets;

  /** How much it can change the objective. */
  double costRounding;

  /** The largest relative miss of a hard row or bound, and where it is. */
  double violation;

  String worst = "";

  /** The same with the rounding error of computing each miss counted against the point. */
  double infeasibility;

  double stationarity;

  /** The largest product of a row's price and its miss. */
  double pricedMiss;

  /** The most that a slope which the gap takes for zero would gain over a typical move. */
  double ignoredDescent;

  /** True where the cost falls towards an absent bound, by a slope that only D can see. */
  boolean hasSlightDescent;

  /**
   * True where the gap takes a slight slope towards a far bound for zero, or minimises variables
   * with cross terms one at a time.
   */
  boolean isGapEstimated;

  OptimalityMeasures(double tolerance, DataScales scales) {
    this.tolerance = tolerance;
    this.scales = scales;
  }

  /** The measure of a point that has not been seen. */
  public static OptimalityMeasures unknown() {
    OptimalityMeasures measure = new OptimalityMeasures(0, new DataScales(1, 1, 1, 1, 1, 1));
    measure.cost = Double.NaN;
    measure.violation = Double.NaN;
    return measure;
  }

  /** The measure of two partitions together. */
  OptimalityMeasures plus(OptimalityMeasures other) {
    OptimalityMeasures sum = new OptimalityMeasures(tolerance, scales);
    sum.constant.addProduct(constant, 1).addProduct(other.constant, 1);
    sum.cost = cost + other.cost;
    sum.costAtOrigin = costAtOrigin + other.costAtOrigin;
    sum.logCost = logCost + other.logCost;
    sum.logWeights = logWeights + other.logWeights;
    sum.leastLogWeight = Math.min(leastLogWeight, other.leastLogWeight);
    sum.gap = gap + other.gap;
    sum.gapSize = gapSize + other.gapSize;
    sum.pricedRounding = pricedRounding + other.pricedRounding;
    sum.pricedOffsets = pricedOffsets + other.pricedOffsets;
    sum.gapError = gapError + other.gapError;
    sum.costRounding = costRounding + other.costRounding;
    sum.worst = other.violation > violation ? other.worst : worst;
    sum.violation = Math.max(violation, other.violation);
    sum.infeasibility = Math.max(infeasibility, other.infeasibility);
    sum.stationarity = Math.max(stationarity, other.stationarity);
    sum.pricedMiss = Math.max(pricedMiss, other.pricedMiss);
    sum.ignoredDescent = Math.max(ignoredDescent, other.ignoredDescent);
    sum.isGapEstimated = isGapEstimated || other.isGapEstimated;
    sum.hasSlightDescent = hasSlightDescent || other.hasSlightDescent;
    return sum;
  }

  public double objective() {
    return new CompensatedSum().addProduct(constant, 1).add(cost).value() + logCost;
  }

  public double dualBound() {
    return Double.isFinite(objective() - gap) ? objective() - gap : Double.NEGATIVE_INFINITY;
  }

  /** The optimal face, as seen with the sizes of this point. */
  public OptimalFace face() {
    return new OptimalFace(scales.quantity(), scales.slope(), scales.leastSlope());
  }

  public double violation() {
    return violation;
  }

  public String worst() {
    return worst;
  }

  public boolean hasSlightDescent() {
    return hasSlightDescent;
  }

  /** True where the point meets every bound with no excuse, and has no log term. */
  public boolean provesFeasible() {
    return infeasibility() == 0 && logWeights == 0;
  }

  /** True where the dual bound is finite, and no estimate. */
  public boolean provesBounded() {
    return Double.isFinite(gap) && !isGapEstimated && logWeights == 0;
  }

  /** False where the point has overflowed. */
  public boolean isFinite() {
    return Double.isFinite(cost + stationarity + infeasibility);
  }

  /** The least tolerance at which the point counts as feasible. */
  public double infeasibility() {
    return isFinite() ? infeasibility : Double.POSITIVE_INFINITY;
  }

  /** The least tolerance at which the point counts as optimal. */
  public double error() {
    return isFinite()
        ? Math.max(stationarity, errorBesidesStationarity())
        : Double.POSITIVE_INFINITY;
  }

  public double errorBesidesStationarity() {
    // A log term's price times its value is its weight. So a miss that is priced at half of that
    // may be all the room that the term has.
    double logRoom = Math.min(1, tolerance * pricedMiss / (0.5 * leastLogWeight));
    double descent = Math.min(1, tolerance * ignoredDescent / mayHide());
    return Math.max(Math.max(infeasibility(), relativeGap()), Math.max(logRoom, descent));
  }

  private double mayHide() {
    return MAX_HIDDEN
        * (Math.abs(cost - costAtOrigin) + logWeights + scales.slope() * scales.quantity());
  }

  /**
   * An optimal point beats the others, and among optimal ones the smaller error wins. Then comes
   * the feasible point of least cost, and last the one nearest to feasible. Where the cost is
   * unbounded, only that last test counts.
   */
  public boolean isBetterThan(OptimalityMeasures other, boolean isUnbounded, double target) {
    if (!isUnbounded && Math.min(error(), other.error()) <= target) {
      return error() < other.error();
    }
    return !isUnbounded && Math.max(infeasibility(), other.infeasibility()) <= target
        ? objective() < other.objective()
        : infeasibility() < other.infeasibility();
  }

  /**
   * True where neither the error nor the misses are larger. Under a large offset, a wrong active
   * set has a tiny error, and only its misses show it.
   */
  public boolean isAsGoodAs(OptimalityMeasures other) {
    return error() <= other.error() && infeasibility() <= Math.max(EXACT, other.infeasibility());
  }

  /**
   * True where only rounding is left: of the whole error, or where the cost is unbounded, of the
   * misses.
   */
  public boolean isExact(boolean isUnbounded) {
    return infeasibility() <= EXACT
        && (isUnbounded || (stationarity <= EXACT && error() <= Math.min(EXACT_GAP, tolerance)));
  }

  /** At most 1. */
  public double relativeGap() {
    double excused =
        Math.min(pricedOffsets, mayHide())
            + Math.min(
                pricedRounding,
                MAX_EXCUSED_GAP
                    * tolerance
                    * (gapScale() + GAP_FLOOR * (scales.slope() * scales.quantity())));
    double largest =
        Math.max(0, Math.max(Math.abs(gap) + gapError, gapSize / MAX_CANCELLATION) - excused);
    // The gap must be small against the objective, and against its change from the origins.
    // So a large constant cannot hide it. That change has the rounding of the cost's terms.
    double relative =
        Math.max(
            largest / gapScale(objective()),
            (largest - costRounding) / gapScale(cost - costAtOrigin));
    return relative < 1 ? relative : 1;
  }

  /** What the gap is measured against, where it is small. */
  private double gapScale() {
    return gapScale(Math.min(Math.abs(objective()), Math.abs(cost - costAtOrigin)));
  }

  private double gapScale(double objective) {
    return 2 * (Math.abs(objective) + logWeights)
        + GAP_FLOOR * (scales.leastSlope() * scales.quantity());
  }
}
