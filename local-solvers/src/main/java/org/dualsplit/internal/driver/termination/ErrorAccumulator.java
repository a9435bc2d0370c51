package org.dualsplit.internal.driver.termination;

import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.LoadedScenarios;
import org.dualsplit.internal.problem.BoundRules;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalVariables;

/**
 * Measures one lane over a partition's home variables and own rows. The arithmetic is in shifted
 * variables d; the written values x and the distances from the origins only set the scales.
 */
final class ErrorAccumulator {
  /** The relative rounding of a written value and of the datum that it meets, together. */
  static final double ROUNDING = 0x1p-52;

  /**
   * A variable with no curvature of its own may carry an offset that its origin does not show. So
   * that it buys little slack, the capped measures count its distance as no more than this.
   */
  static final double MAX_SCALE = 100;

  /**
   * A far bound that is this many times further from a value than its origin is stands for no
   * bound. Times such a distance, even a slope of rounding error would fill the gap.
   */
  private static final double FAR_RATIO = 1e3;

  final OptimalityMeasures measure = new OptimalityMeasures();
  private final LocalProblem problem;
  private final LoadedScenarios data;
  private final OptimalityCheck check;
  private final double tolerance;
  private final int lanes;
  private final int lane;

  /** A variable's number, or −1 − a row's. */
  private int worst;

  ErrorAccumulator(CommonWorkerState worker, OptimalityCheck check, int lane, double tolerance) {
    problem = worker.problem();
    data = worker.scenarios();
    this.check = check;
    lanes = worker.lanes();
    this.lane = lane;
    this.tolerance = tolerance;
  }

  /**
   * Adds variable j, at place {@code at} of the panels.
   *
   * @param dualSlope its entry of Aᵀy; {@code dualSlopeSize} is the sum of the sizes of that
   *     entry's terms
   */
  void variable(int j, int at, double quadratic, double dualSlope, double dualSlopeSize) {
    LocalVariables variables = problem.variables();
    double d = check.shifted[at];
    double size = Math.abs(check.values[at]);
    double origin = check.origins.values[at];
    double distance = Math.abs(d - origin);
    double penalty = variables.penalty()[j];
    double log = variables.log()[j];
    double excess = ScalarFunctions.excess(d, data.lower[at], data.upper[at]);
    double fromLog = log > 0 ? log / Math.max(d, Double.MIN_NORMAL) : 0;
    double linear = data.linear[at];
    double atOrigin = linear + quadratic * (origin - data.reference[at]);
    double terms =
        Math.abs(data.writtenLinear()[at])
            + quadratic * Math.abs(check.values[at] - data.writtenReference()[at]);
    double originTerms = quadratic * distance;
    double rounding = quadratic * size;
    double shiftedTerms = Math.abs(linear) + dualSlopeSize;
    SparseMatrix cross = problem.cross();
    for (int e = cross.start()[j]; e < cross.start()[j + 1]; e++) {
      int other = cross.index()[e] * lanes + lane;
      double value = cross.value()[e];
      linear += value * check.shifted[other];
      atOrigin += value * check.origins.values[other];
      terms += Math.abs(value * check.values[other]);
      originTerms += Math.abs(value * (check.shifted[other] - check.origins.values[other]));
      rounding += Math.abs(value * check.values[other]);
      shiftedTerms += Math.abs(value * check.shifted[other]);
    }
    double gradient = linear + quadratic * (d - data.reference[at]) - fromLog + penalty * excess;
    double residual = gradient + dualSlope;
    if (penalty == 0) {
      violateBound(excess, size, distance, j);
      double room = residual > 0 ? d - data.lower[at] : data.upper[at] - d;
      residual = room <= tolerance * (1 + lesser(size, distance)) ? 0 : residual;
    }
    double shared = 1 + fromLog + penalty * Math.abs(excess) + dualSlopeSize;
    double off =
        larger(
            Math.abs(residual) / (shared + terms),
            Math.abs(residual) - ROUNDING * rounding,
            shared + Math.abs(atOrigin) + originTerms);
    measure.stationarity = larger(measure.stationarity, off, 1);
    measure.cost += 0.5 * (data.linear[at] + linear) * d + cost(j, at, quadratic, d);
    measure.costRounding += 0.5 * ROUNDING * Math.abs(gradient) * size;
    measure.extent = larger(measure.extent, Math.abs(d), 1);
    double scale =
        distance > MAX_SCALE && mayHideOffset(problem, j, quadratic) ? MAX_SCALE : distance;
    measure.capped |= scale < distance;
    measure.cappedScale += (Math.abs(gradient) + dualSlopeSize) * scale;
    if (quadratic == 0) {
      noteDescent(at, linear - fromLog, log);
    }
    measure.minLog = log > 0 ? Math.min(measure.minLog, log) : measure.minLog;
    measure.gapError += ROUNDING * dualSlopeSize * Math.abs(d);
    addDualTerm(j, at, quadratic, linear + dualSlope, shiftedTerms, residual, off);
  }

  static boolean mayHideOffset(LocalProblem problem, int j, double quadratic) {
    return quadratic + problem.variables().log()[j] == 0 || problem.cross().length(j) > 0;
  }

  /** The larger of a ratio so far and a new one. Most are no larger, and need no division. */
  private static double larger(double ratio, double numerator, double denominator) {
    return numerator <= ratio * denominator ? ratio : Math.max(ratio, numerator / denominator);
  }

  /** Math.min also orders zeros and NaN, which makes it several times slower. */
  private static double lesser(double first, double second) {
    return first < second ? first : second;
  }

  private void noteDescent(int at, double gradient, double log) {
    double bound = gradient < 0 || log > 0 ? data.upper[at] : data.lower[at];
    double fall = log > 0 ? -gradient : Math.abs(gradient);
    if (fall > 0 && Double.isInfinite(bound)) {
      measure.minDescent = Math.min(measure.minDescent, fall);
    }
    if (fall > 0 && Math.abs(bound - check.shifted[at]) >= BoundRules.FAR) {
      measure.minFarDescent = Math.min(measure.minFarDescent, fall);
    }
  }

  /** Adds how much lower the Lagrangian is at the variable's best value. */
  private void addDualTerm(
      int j, int at, double quadratic, double slope, double terms, double residual, double off) {
    double d = check.shifted[at];
    double log = problem.variables().log()[j];
    double best = minimiser(j, at, quadratic, slope - quadratic * data.reference[at], d);
    double move = Math.abs(d - best);
    boolean far =
        quadratic + log == 0
            && move >= Math.max(BoundRules.FAR, FAR_RATIO * Math.abs(d - check.origins.values[at]));
    if (Double.isFinite(best) && !(far && off <= tolerance)) {
      addGap(slope * (d - best) + (cost(j, at, quadratic, d) - cost(j, at, quadratic, best)), 0);
      measure.gapError += ROUNDING * terms * move;
      return;
    }
    if (!(off <= tolerance)) {
      measure.gap = Double.POSITIVE_INFINITY;
      return;
    }
    // The slope counts as zero in the dual bound, which is fair only while d is moderate.
    measure.gapSize += Math.abs(residual * d);
    double leak = Math.abs(slope) + (log > 0 ? log / d : 0);
    leak = leak > OptimalityMeasures.HARMLESS_LEAK * terms ? leak : 0;
    if (Double.isFinite(best)) {
      measure.farGap += Math.abs(slope) * move;
      measure.farLeak = Math.max(measure.farLeak, leak);
    } else {
      measure.leak = Math.max(measure.leak, leak);
    }
  }

  private double cost(int j, int at, double quadratic, double d) {
    double log = problem.variables().log()[j];
    double cost = curvedCost(problem, data, j, at, quadratic, d);
    return log > 0 ? cost - log * Math.log(Math.max(0, d)) : cost;
  }

  /** The quadratic term and the penalty of soft bounds. */
  static double curvedCost(
      LocalProblem problem, LoadedScenarios data, int j, int at, double quadratic, double d) {
    double distance = d - data.reference[at];
    double cost = 0.5 * quadratic * distance * distance;
    double penalty = problem.variables().penalty()[j];
    if (penalty > 0) {
      double excess = ScalarFunctions.excess(d, data.lower[at], data.upper[at]);
      cost += 0.5 * penalty * excess * excess;
    }
    return cost;
  }

  private double minimiser(int j, int at, double quadratic, double slope, double d) {
    double log = problem.variables().log()[j];
    double penalty = problem.variables().penalty()[j];
    double free =
        log > 0
            ? ScalarFunctions.withLog(quadratic, slope, log)
            : slope == 0 && quadratic == 0 ? d : -slope / quadratic;
    return penalty > 0
        ? ScalarFunctions.soften(free, quadratic, slope, data.lower[at], data.upper[at], penalty)
        : ScalarFunctions.clip(free, data.lower[at], data.upper[at]);
  }

  /** Adds an own row, whose coefficients have the given 2-norm. */
  void row(int row, int at, double norm) {
    double activity = check.activity[at];
    double size = check.size[at];
    double multiplier = check.multipliers[at];
    double lower = data.rowLower[at];
    double upper = data.rowUpper[at];
    double penalty = problem.rows().penalty()[row];
    double excess = ScalarFunctions.excess(activity, lower, upper);
    double term = multiplier == 0 ? 0 : multiplier * ((multiplier > 0 ? upper : lower) - activity);
    double rounding = ROUNDING * size;
    addGap(
        penalty > 0
            ? term + 0.5 * penalty * excess * excess + 0.5 * multiplier * multiplier / penalty
            : term,
        Math.abs(multiplier) * rounding);
    if (penalty > 0) {
      measure.cost += 0.5 * penalty * excess * excess;
      measure.costRounding += 0.5 * penalty * Math.abs(excess) * rounding;
      return;
    }
    double beyond = Math.abs(excess);
    double capped = lesser(1, norm) + lesser(size, check.cappedSize[at]);
    violate(beyond, size, check.originSize[at], -1 - row);
    measure.cappedViolation = larger(measure.cappedViolation, beyond - rounding, capped);
    measure.pricedViolation =
        larger(measure.pricedViolation, Math.abs(multiplier) * (beyond + rounding), 1);
    // At a huge point the activity may meet a bound by rounding alone.
    double outside = ROUNDING * check.originSize[at] - lesser(upper - activity, activity - lower);
    if (outside > 0) {
      double bound = data.shiftActivity(at) + (activity - upper > lower - activity ? upper : lower);
      measure.strictViolation =
          larger(measure.strictViolation, outside, lesser(capped, 1 + Math.abs(bound)));
    }
  }

  private void addGap(double term, double rounding) {
    measure.gap += term;
    measure.gapSize += Math.abs(term) <= rounding ? 0 : Math.abs(term) - rounding;
  }

  private void violateBound(double excess, double size, double distance, int j) {
    if (excess != 0) {
      double beyond = Math.abs(excess);
      violate(beyond, size, distance, j);
      double capped = beyond / (1 + Math.min(MAX_SCALE, Math.min(size, distance)));
      measure.strictViolation = Math.max(measure.strictViolation, capped);
    }
  }

  private void violate(double beyond, double size, double originSize, int where) {
    if (beyond != 0) {
      double relative = beyond / (1 + size);
      worst = relative > measure.violation ? where : worst;
      measure.violation = larger(measure.violation, relative, 1);
      measure.originViolation =
          larger(measure.originViolation, beyond - ROUNDING * size, 1 + originSize);
    }
  }

  OptimalityMeasures finish() {
    if (measure.violation > 0) {
      measure.worst =
          worst < 0
              ? problem.rows().names().get(-1 - worst)
              : problem.variables().names().get(problem.variables().shownAs(worst));
    }
    check.origins.addTo(measure, lanes, lane);
    return measure;
  }
}
