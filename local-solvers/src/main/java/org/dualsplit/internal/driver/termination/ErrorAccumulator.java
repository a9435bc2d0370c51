package org.dualsplit.internal.driver.termination;

import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.LoadedScenarios;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalVariables;

/**
 * Measures one lane over a partition's home variables and own rows, by the formulas of the manual's
 * "Optimal". The arithmetic is in shifted variables d; the written values x only set scales.
 */
final class ErrorAccumulator {
  /** The relative rounding of a written value and of the datum that it meets, together. */
  static final double ROUNDING = 0x1p-52;

  /** Rounding excuses no more than this fraction of a row's size, however large x is. */
  private static final double MAX_EXCUSED = 1e-2;

  /** A row's size is at least this fraction of its terms, up to the largest right side. */
  private static final double MIN_SHARE_OF_TERMS = 1e-5;

  /**
   * A bound that is this many moves away stands for no bound. Times such a distance, even a slope
   * of rounding error would fill the gap.
   */
  private static final double FAR = 1e6;

  /** A reduced cost under this fraction of its terms is what rounding leaves of 0. */
  private static final double NO_SLOPE = 1e-12;

  private final OptimalityMeasures measure;
  private final LocalProblem problem;
  private final LoadedScenarios data;
  private final OptimalityCheck check;
  private final DataScales scales;
  private final double tolerance;
  private final int lanes;
  private final int lane;

  /** A variable's number, or −1 − a row's. */
  private int worst;

  ErrorAccumulator(
      CommonWorkerState worker,
      OptimalityCheck check,
      int lane,
      DataScales scales,
      double tolerance) {
    problem = worker.problem();
    data = worker.scenarios();
    this.check = check;
    lanes = worker.lanes();
    this.lane = lane;
    this.scales = scales;
    this.tolerance = tolerance;
    measure = new OptimalityMeasures(tolerance, scales);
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
    measure.isGapEstimated |= cross.start()[j] < cross.start()[j + 1];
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
    double room = Double.POSITIVE_INFINITY;
    if (penalty == 0) {
      if (excess != 0) {
        double span = check.variableSpan(data, at, excess > 0 ? data.upper[at] : data.lower[at]);
        miss(Math.abs(excess), size, sizeOf(span, 1, size), j);
      }
      room = residual > 0 ? d - data.lower[at] : data.upper[at] - d;
    }
    double unexplained = Math.abs(residual) - ROUNDING * rounding;
    terms = lesser(terms, Math.abs(atOrigin) + originTerms);
    terms += fromLog + penalty * Math.abs(excess) + dualSlopeSize;
    double slopeScale =
        (quadratic > 0 ? lesser(scales.slope(), quadratic * scales.quantity()) : scales.slope())
            + terms;
    // A bound absorbs the slope that pushes towards it, as far as the variable is at it.
    double gapToBound = room - ROUNDING * size;
    double moveScale = scales.quantity() + lesser(size, distance);
    if (!(unexplained <= measure.stationarity * slopeScale)) {
      measure.stationarity =
          Math.max(
              measure.stationarity, Math.min(unexplained / slopeScale, gapToBound / moveScale));
    }
    if (check.reducedCosts.length > 0) {
      boolean binds = unexplained / slopeScale > Math.max(NO_SLOPE, gapToBound / moveScale);
      check.reducedCosts[at] = penalty > 0 ? -penalty * excess : binds ? residual : 0;
    }

    measure.cost +=
        0.5 * (data.linear[at] + linear) * d + curvedCost(problem, data, j, at, quadratic, d);
    measure.costRounding += 0.5 * ROUNDING * Math.abs(gradient) * size;
    measure.gapError += ROUNDING * dualSlopeSize * Math.abs(d);
    if (log > 0) {
      measure.logCost -= log * Math.log(Math.max(0, d));
      measure.logWeights += log;
      measure.leastLogWeight = Math.min(measure.leastLogWeight, log);
    }

    // The variable's term of the gap is how much lower the Lagrangian is at its best value.
    double slope = linear + dualSlope;
    double best = minimiser(j, at, quadratic, slope - quadratic * data.reference[at], d);
    double move = Math.abs(d - best);
    boolean far = quadratic + log == 0 && move >= FAR * (scales.quantity() + distance);
    if (far && unexplained <= tolerance * (scales.descent() + terms)) {
      // The slope counts as zero in the dual bound, which is fair only while d is moderate.
      measure.gapSize += Math.abs(residual) * distance;
      measure.ignoredDescent =
          larger(measure.ignoredDescent, unexplained * (scales.quantity() + distance), 1);
      measure.isGapEstimated = true;
      measure.stationarity = larger(measure.stationarity, unexplained, scales.descent() + terms);
    } else if (Double.isFinite(best)) {
      addGap(slope * (d - best) + (cost(j, at, quadratic, d) - cost(j, at, quadratic, best)), 0);
      measure.gapError += ROUNDING * shiftedTerms * move;
    } else {
      measure.gap = Double.POSITIVE_INFINITY;
      measure.hasSlightDescent |= unexplained <= tolerance * (scales.slope() + terms);
    }
  }

  /** The larger of a ratio so far and a new one. Most are no larger, and need no division. */
  private static double larger(double ratio, double numerator, double denominator) {
    return numerator <= ratio * denominator ? ratio : Math.max(ratio, numerator / denominator);
  }

  /** Math.min also orders zeros and NaN, which makes it several times slower. */
  private static double lesser(double first, double second) {
    return first < second ? first : second;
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
    double terms = check.terms[at];
    double multiplier = check.multipliers[at];
    double lower = data.rowLower[at];
    double upper = data.rowUpper[at];
    double penalty = problem.rows().penalty()[row];
    double excess = ScalarFunctions.excess(activity, lower, upper);
    double term = multiplier == 0 ? 0 : multiplier * ((multiplier > 0 ? upper : lower) - activity);
    double rounding = ROUNDING * terms;
    if (penalty > 0) {
      addGap(
          term + 0.5 * penalty * excess * excess + 0.5 * multiplier * multiplier / penalty,
          Math.abs(multiplier) * rounding);
      measure.cost += 0.5 * penalty * excess * excess;
      measure.costRounding += 0.5 * penalty * Math.abs(excess) * rounding;
      return;
    }
    addGap(term, Math.abs(multiplier) * rounding);
    measure.pricedRounding += 2 * Math.abs(multiplier) * rounding;
    measure.pricedOffsets +=
        2 * ROUNDING * Math.abs(multiplier) * lesser(terms, check.origins.terms[at]);
    measure.pricedMiss =
        larger(measure.pricedMiss, Math.abs(multiplier) * (Math.abs(excess) + rounding), 1);
    double slack = lesser(upper - activity, activity - lower);
    if (slack < rounding) {
      double bound = activity - upper > lower - activity ? upper : lower;
      double written = OptimalityCheck.written(data, at, bound, problem.steps() * lanes, lanes);
      double span = DataScales.asRightSide(check.rowSpan(at, bound, written), written, norm);
      miss(-slack, terms, sizeOf(span, norm, terms), -1 - row);
    }
  }

  private void addGap(double term, double rounding) {
    measure.gap += term;
    measure.gapSize += Math.abs(term) <= rounding ? 0 : Math.abs(term) - rounding;
  }

  /** What a miss of a bound with this span is measured against. */
  private double sizeOf(double span, double norm, double terms) {
    double typical = lesser(scales.rightSide(), scales.quantity() * norm);
    double ofTerms = lesser(scales.largestRightSide(), MIN_SHARE_OF_TERMS * terms);
    return -lesser(-span, lesser(-typical, -ofTerms));
  }

  private void miss(double beyond, double terms, double size, int where) {
    double rounding = ROUNDING * terms;
    double unexcused = beyond - lesser(2 * rounding, MAX_EXCUSED * size);
    worst = unexcused > measure.violation * size ? where : worst;
    measure.violation = larger(measure.violation, unexcused, size);
    // At a huge point the activity may meet a bound by rounding alone.
    measure.infeasibility = larger(measure.infeasibility, unexcused + rounding, size);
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
