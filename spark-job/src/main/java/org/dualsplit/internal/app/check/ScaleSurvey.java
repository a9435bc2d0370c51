package org.dualsplit.internal.app.check;

import java.io.Serializable;
import java.util.Map;
import java.util.TreeMap;

/**
 * Finds the scales of the manual's "Optimal" from the bounds and costs that bind at a reported
 * solution. Each worker surveys its own part, and the surveys are added.
 */
final class ScaleSurvey implements Serializable {
  private static final long serialVersionUID = 1;
  private static final double NONE = Double.POSITIVE_INFINITY;
  private static final double BINDING = 1 / (Math.E * Math.E);

  /** Q, R, M, G, L and D. */
  record Scales(
      double quantity,
      double rightSide,
      double largestRightSide,
      double slope,
      double leastSlope,
      double descent)
      implements Serializable {}

  /** How many positive numbers round down to e · 2ᵏ, by k. */
  private record Tally(TreeMap<Integer, Long> counts) implements Serializable {
    Tally() {
      this(new TreeMap<>());
    }

    void count(double number) {
      if (number > 0 && number < NONE) {
        counts.merge(Math.getExponent(number / Math.E), 1L, Long::sum);
      }
    }

    void add(Tally other) {
      other.counts.forEach((power, count) -> counts.merge(power, count, Long::sum));
    }

    double largestOr(double otherwise) {
      return counts.isEmpty() ? otherwise : Math.E * Math.pow(2, counts.lastKey());
    }

    double leastOr(double otherwise) {
      return counts.isEmpty() ? otherwise : Math.E * Math.pow(2, counts.firstKey());
    }

    double upperQuartileOr(double otherwise) {
      if (counts.isEmpty()) {
        return otherwise;
      }
      Map<Integer, Long> counted = counts.tailMap(counts.lastKey() - 40);
      long left = 3 * counted.values().stream().mapToLong(Long::longValue).sum() / 4;
      int power = counts.lastKey();
      for (Map.Entry<Integer, Long> bin : counted.entrySet()) {
        power = bin.getKey();
        left -= bin.getValue();
        if (left <= 0) {
          break;
        }
      }
      return Math.E * Math.pow(2, power);
    }
  }

  private final Tally spans = new Tally();
  private final Tally spansOverNorms = new Tally();
  private final Tally slopes = new Tally();
  private final Tally weights = new Tally();
  private double leastSpanOverNorm = NONE;
  private double leastSlope = NONE;
  private double leastFreeSlope = NONE;
  private double leastSlopeToBound = NONE;
  private double largestPull;
  private double largestDistance;

  ScaleSurvey(ScenarioData data, ReportedSolution reported) {
    for (int cell = 0; cell < reported.writtenActivities.length; cell++) {
      double activity = reported.activity.values()[cell];
      double lower = data.rowLower[cell];
      double upper = data.rowUpper[cell];
      boolean isEquality = lower >= upper;
      if (Double.isFinite(upper)) {
        double slack = isEquality ? 0 : upper - activity;
        surveyRow(data, reported, cell, upper, slack);
      }
      if (Double.isFinite(lower) && !isEquality) {
        surveyRow(data, reported, cell, lower, activity - lower);
      }
    }
    for (int cell = 0; cell < reported.values.length; cell++) {
      surveyVariable(data, reported, cell / data.steps, cell % data.steps);
    }
  }

  private void surveyRow(
      ScenarioData data, ReportedSolution reported, int cell, double bound, double slack) {
    stops(
        ofRow(data, reported, cell, bound),
        rightSide(data, reported, cell, bound),
        slack,
        reported.norm(cell));
  }

  /** The span of a row's bound, with the part beyond the written bound divided by a large norm. */
  static double rightSide(ScenarioData data, ReportedSolution reported, int cell, double bound) {
    double span = ofRow(data, reported, cell, bound);
    return Math.max(
        Math.min(span, written(data, cell, bound)), span / Math.max(1, reported.norm(cell)));
  }

  private static double written(ScenarioData data, int cell, double bound) {
    return data.rows.penalty()[cell / data.steps] > 0 ? 0 : Math.abs(bound);
  }

  private static double ofRow(
      ScenarioData data, ReportedSolution reported, int cell, double bound) {
    DoubleDoubleSum atOrigins = reported.atOrigins.get(cell);
    double distance = Math.abs(new DoubleDoubleSum().add(1, atOrigins).add(-bound).value());
    return span(
        distance, written(data, cell, bound), atOrigins.size, reported.activity.sizes()[cell]);
  }

  /** The span of a variable's bound. */
  static double ofVariable(double bound, double origin, double x) {
    return span(Math.abs(bound - origin), Math.abs(bound), 0, Math.abs(x));
  }

  private static double span(double distance, double written, double originTerms, double terms) {
    boolean isRounding = distance <= 1e-12 * (written == 0 ? originTerms : written);
    return isRounding ? 0 : Math.min(distance, Math.max(Math.max(written, terms), 1e-7 * distance));
  }

  /** Counts a bound, and returns true where it binds or lies at the origin. */
  private boolean stops(double span, double slack) {
    return stops(span, span, slack, 1);
  }

  private boolean stops(double span, double rightSide, double slack, double norm) {
    if (span == 0) {
      return true;
    }
    leastSpanOverNorm = Math.min(leastSpanOverNorm, span / norm);
    if (slack <= BINDING * span) {
      spans.count(rightSide);
      spansOverNorms.count(span / norm);
      return true;
    }
    return false;
  }

  private void surveyVariable(ScenarioData data, ReportedSolution reported, int j, int step) {
    int cell = j * data.steps + step;
    double x = reported.values[cell];
    double origin = reported.origins[cell];
    double linear = data.linear[cell];
    VariableCost cost = data.cost(j, step);
    boolean heldBelow =
        Double.isFinite(cost.lower())
            && stops(ofVariable(cost.lower(), origin, x), x - cost.lower());
    boolean heldAbove =
        Double.isFinite(cost.upper())
            && stops(ofVariable(cost.upper(), origin, x), cost.upper() - x);
    if (step == 0 && data.problem.lagged().length(j) > 0) {
      stops(ofVariable(data.initial[j], origin, x), 0);
    }
    largestDistance = Math.max(largestDistance, Math.abs(x - origin));
    largestPull = Math.max(largestPull, cost.log() > 0 ? x : 0);
    if (cost.quadratic() > 0) {
      weights.count(cost.quadratic());
      if (data.problem.cross().length(j) > 0) {
        DoubleDoubleSum slope = data.crossTimes(j, step, reported.origins).add(linear);
        slope.add(cost.quadratic(), origin - cost.reference());
        largestPull = Math.max(largestPull, Math.abs(slope.value()) / cost.quadratic());
      }
      return;
    }
    double ofLog = cost.log() > 0 && x > 0 ? cost.log() / x : 0;
    double slope = Math.abs(linear) + ofLog;
    if (slope > 0) {
      double reduced = linear - ofLog - data.columnTimes(j, step, reported.ofPrices).value();
      slopes.count(Math.abs(reduced) <= BINDING * slope ? slope : 0);
      leastSlope = Math.min(leastSlope, slope);
      if (!(linear < 0 ? heldAbove : heldBelow)) {
        leastFreeSlope = Math.min(leastFreeSlope, slope);
      } else if ((linear < 0 ? cost.upper() : cost.lower()) != origin) {
        leastSlopeToBound = Math.min(leastSlopeToBound, slope);
      }
    }
  }

  ScaleSurvey add(ScaleSurvey other) {
    spans.add(other.spans);
    spansOverNorms.add(other.spansOverNorms);
    slopes.add(other.slopes);
    weights.add(other.weights);
    leastSpanOverNorm = Math.min(leastSpanOverNorm, other.leastSpanOverNorm);
    leastSlope = Math.min(leastSlope, other.leastSlope);
    leastFreeSlope = Math.min(leastFreeSlope, other.leastFreeSlope);
    leastSlopeToBound = Math.min(leastSlopeToBound, other.leastSlopeToBound);
    largestPull = Math.max(largestPull, other.largestPull);
    largestDistance = Math.max(largestDistance, other.largestDistance);
    return this;
  }

  Scales scales() {
    double move = largestPull > 0 ? largestPull : Math.max(1, largestDistance);
    double quantity = spansOverNorms.upperQuartileOr(Math.min(leastSpanOverNorm, move));
    double slope = Math.min(slopes.upperQuartileOr(NONE), weights.upperQuartileOr(NONE) * quantity);
    if (slope == NONE) {
      slope = leastSlope == NONE ? 1 : leastSlope;
    }
    return new Scales(
        quantity,
        spans.upperQuartileOr(quantity),
        spans.largestOr(quantity),
        slope,
        Math.min(
            Math.min(slope, leastSlopeToBound),
            Math.min(slopes.leastOr(NONE), weights.leastOr(NONE) * quantity)),
        Math.min(slope, Math.max(leastFreeSlope, slope / 1e12)));
  }
}
