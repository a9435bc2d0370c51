package org.dualsplit.internal.driver.termination;

import java.io.Serializable;
import java.util.List;
import org.dualsplit.internal.math.CompensatedSum;

/**
 * How good one scenario's point is, in the user's units. An {@link ErrorAccumulator} fills it in,
 * and nothing changes it afterwards.
 */
public final class OptimalityMeasures implements Serializable {
  private static final long serialVersionUID = 1;

  /** How much larger than the tolerance the gap's terms may be, summed without their signs. */
  private static final double MAX_CANCELLATION = 10;

  /** A slope below this fraction of the costs that could drive a descent is taken for noise. */
  static final double HARMLESS_LEAK = 5e-7;

  /** The part of the objective that does not depend on the point. */
  final CompensatedSum constant = new CompensatedSum();

  /** The rest of it, and that rest with every variable at its origin. */
  double cost;

  double costAtOrigin;

  /** The objective less the dual function, and the sum of its terms' sizes. */
  double gap;

  double gapSize;

  /** The rounding error of computing the gap, which counts against the point. */
  double gapError;

  /** How much the rounding of the written values can change the objective. */
  double costRounding;

  /** The terms that the gap leaves out because their bounds are far and their slopes slight. */
  double farGap;

  /**
   * The size of the objective's terms with no distance counted above {@link
   * ErrorAccumulator#MAX_SCALE}.
   */
  double cappedScale;

  boolean capped;

  /** The largest violation over 1 + Σ|value · x|, and where it is. */
  double violation;

  String worst = "";

  /** The same with each variable measured from its origin. */
  double originViolation;

  /** The same again with capped distances, and with a small row held to its own size. */
  double cappedViolation;

  /** The largest over 1 + |bound| too, which a huge x cannot make small. */
  double strictViolation;

  /** The worse of the measures from zero and from the origins. */
  double stationarity;

  /** The steepest slopes towards an infinite bound and a far one that their terms do not dwarf. */
  double leak;

  double farLeak;

  /** The slightest cost that falls towards such a bound. */
  double minDescent = Double.POSITIVE_INFINITY;

  double minFarDescent = Double.POSITIVE_INFINITY;

  /** The largest product of a row's price and its violation, and the smallest log weight. */
  double pricedViolation;

  double minLog = Double.POSITIVE_INFINITY;

  /** The largest shifted value. */
  double extent;

  /** The measure of a point that has not been seen. */
  public static OptimalityMeasures unknown() {
    OptimalityMeasures measure = new OptimalityMeasures();
    measure.cost = Double.NaN;
    measure.violation = Double.NaN;
    measure.strictViolation = Double.NaN;
    return measure;
  }

  /** The measure of several partitions together. */
  static OptimalityMeasures total(List<OptimalityMeasures> parts) {
    OptimalityMeasures total = new OptimalityMeasures();
    parts.forEach(total::add);
    return total;
  }

  private void add(OptimalityMeasures other) {
    constant.addProduct(other.constant, 1);
    cost += other.cost;
    costAtOrigin += other.costAtOrigin;
    gap += other.gap;
    gapSize += other.gapSize;
    gapError += other.gapError;
    costRounding += other.costRounding;
    farGap += other.farGap;
    cappedScale += other.cappedScale;
    capped |= other.capped;
    worst = other.violation > violation ? other.worst : worst;
    violation = Math.max(violation, other.violation);
    originViolation = Math.max(originViolation, other.originViolation);
    cappedViolation = Math.max(cappedViolation, other.cappedViolation);
    strictViolation = Math.max(strictViolation, other.strictViolation);
    stationarity = Math.max(stationarity, other.stationarity);
    leak = Math.max(leak, other.leak);
    farLeak = Math.max(farLeak, other.farLeak);
    minDescent = Math.min(minDescent, other.minDescent);
    minFarDescent = Math.min(minFarDescent, other.minFarDescent);
    pricedViolation = Math.max(pricedViolation, other.pricedViolation);
    minLog = Math.min(minLog, other.minLog);
    extent = Math.max(extent, other.extent);
  }

  public double objective() {
    return new CompensatedSum().addProduct(constant, 1).add(cost).value();
  }

  public double violation() {
    return violation;
  }

  public String worst() {
    return worst;
  }

  public double strictViolation() {
    return strictViolation;
  }

  public double extent() {
    return extent;
  }

  /** True where the cost may yet fall for ever, by a slope too small for the tolerance to see. */
  public boolean hasSlopeToInfinity() {
    return leak > HARMLESS_LEAK * minDescent;
  }

  /**
   * True where a row's violation may be all the room that some log term has. Such a term's price
   * times its value is its weight, so half of the least weight is a safe threshold.
   */
  public boolean mayHideLogInfeasibility() {
    return pricedViolation > 0.5 * minLog;
  }

  public double dualBound() {
    return Double.isFinite(objective() - gap) ? objective() - gap : Double.NEGATIVE_INFINITY;
  }

  public double relativeGap() {
    return relative(Math.abs(gap), objective());
  }

  private double relative(double difference, double objective) {
    return Double.isFinite(objective - gap)
        ? difference / (1 + Math.abs(objective) + Math.abs(objective - gap))
        : 1;
  }

  /** The least tolerance at which the point counts as optimal; infinite where it has overflowed. */
  public double error() {
    return Double.isNaN(stationarity)
        ? Double.POSITIVE_INFINITY
        : Math.max(stationarity, errorBesidesStationarity());
  }

  public double errorBesidesStationarity() {
    double error =
        Math.max(
            Math.max(violation, originViolation),
            Math.max(
                relative(largestGap(), objective()),
                relative(largestGap() - costRounding, cost - costAtOrigin)));
    return Double.isNaN(error) || !(cost > Double.NEGATIVE_INFINITY)
        ? Double.POSITIVE_INFINITY
        : error;
  }

  private double largestGap() {
    double far = farLeak > HARMLESS_LEAK * minFarDescent ? farGap : 0;
    return Math.max(Math.abs(gap) + gapError + far, gapSize / MAX_CANCELLATION);
  }

  /**
   * The error on scales that an offset cannot inflate even where no bound or cost reveals it. It
   * exceeds {@link #error} only where values are large or rows small.
   */
  public double cappedError() {
    double ofGap = capped ? (Math.abs(gap) - gapError - costRounding) / (1 + cappedScale) : 0;
    return Math.max(error(), Math.max(cappedViolation, Double.isFinite(ofGap) ? ofGap : 0));
  }
}
