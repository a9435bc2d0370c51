package org.dualsplit.internal.check;

import java.util.Arrays;
import org.dualsplit.internal.table.Names;
import org.jspecify.annotations.Nullable;

/** Measures a solution and its prices over one worker's home variables and own rows. */
final class PointAudit {
  /**
   * A bound stands for none where it is this far off, and a thousand times the origin's distance.
   */
  private static final double FAR = 1e8;

  private static final double FAR_RATIO = 1e3;

  private final ScenarioData data;
  private final Evidence evidence;
  private final Rule rule;
  private final @Nullable Claim claim;
  private final Tally tally = new Tally();
  private final double[] distances;

  PointAudit(ScenarioData data, Evidence evidence, Rule rule, @Nullable Claim claim) {
    this.data = data;
    this.evidence = evidence;
    this.rule = rule;
    this.claim = claim;
    distances = new double[evidence.values.length];
    Arrays.setAll(distances, cell -> evidence.values[cell] - evidence.origins[cell]);
  }

  Tally run() {
    for (int cell = 0; cell < evidence.values.length; cell++) {
      auditVariable(cell / data.steps, cell % data.steps, evidence.values[cell]);
    }
    for (int cell = 0; cell < evidence.writtenActivities.length; cell++) {
      auditRow(cell / data.steps, cell);
    }
    return tally;
  }

  private void auditVariable(int j, int step, double x) {
    Names names = data.variables.names();
    tally.missingValue.offer(Double.isFinite(x) ? 0 : 1, names, j);
    Cost cost =
        new Cost(
            data.curvature(j, step),
            data.reference[j],
            data.variables.log()[j],
            data.lower[j],
            data.upper[j],
            data.variables.penalty()[j]);
    double origin = evidence.origins[j * data.steps + step];
    double distance = Math.abs(x - origin);
    Sum cross = data.crossTimes(j, step, evidence.values);
    Sum crossAtOrigin = data.crossTimes(j, step, evidence.origins);
    Sum priced = data.columnTimes(j, step, evidence.prices);
    tally
        .objective
        .add(data.variables.constant()[j])
        .add(data.linear[j], x)
        .add(1, cost.at(x))
        .add(x / 2, cross);
    tally
        .objectiveAtOrigins
        .add(data.variables.constant()[j])
        .add(data.linear[j], origin)
        .add(1, cost.atOrigin(origin))
        .add(origin / 2, crossAtOrigin);

    Sum slope = new Sum().add(data.linear[j]).add(1, cross).add(-1, priced);
    Sum gradient = cost.gradient(x);
    double residual = new Sum().add(1, slope).add(1, gradient).value();
    double ownSlope = residual + priced.value();
    tally.objectiveRounding += Rule.ROUNDING / 2 * Math.abs(ownSlope * x);
    if (cost.penalty() == 0) {
      violate(
          Math.abs(Cost.excess(x, cost.lower(), cost.upper())), Math.abs(x), distance, names, j);
      double room = residual > 0 ? x - cost.lower() : cost.upper() - x;
      double scale = rule.fromOrigins() ? Math.min(Math.abs(x), distance) : Math.abs(x);
      residual =
          room <= rule.tolerance() * (1 + scale) + Rule.ROUNDING * Math.abs(x) ? 0 : residual;
    }
    double stationarity = Math.abs(residual) / (1 + slope.size + gradient.size);
    if (rule.fromOrigins()) {
      Sum atOrigin =
          new Sum()
              .add(data.linear[j])
              .add(1, crossAtOrigin)
              .add(cost.quadratic(), Sum.of(origin, -cost.reference()));
      double terms =
          Math.abs(atOrigin.value())
              + cost.quadratic() * distance
              + cost.otherSlopes(x)
              + data.crossTimes(j, step, distances).size
              + priced.size;
      double rounding = Rule.ROUNDING * (cost.quadratic() * Math.abs(x) + cross.size);
      stationarity = Math.max(stationarity, (Math.abs(residual) - rounding) / (1 + terms));
    }
    tally.stationarity.offer(stationarity, names, j);
    noteDescent(cost, x, ownSlope);
    addDualTerm(cost, x, distance, slope, stationarity <= rule.tolerance());
  }

  private void noteDescent(Cost cost, double x, double slope) {
    boolean rises = slope < 0 || cost.log() > 0;
    double fall = rises ? -slope : slope;
    if (cost.quadratic() == 0 && fall > 0 && (rises ? cost.upper() - x : x - cost.lower()) >= FAR) {
      tally.minDescent = Math.min(tally.minDescent, fall);
    }
  }

  /**
   * A slope that is only rounding error must not, times a vast distance, spoil the dual function.
   */
  private void addDualTerm(Cost cost, double x, double distance, Sum slope, boolean stationary) {
    double best = cost.minimiser(slope, x);
    double move = Math.abs(x - best);
    boolean far =
        rule.fromOrigins()
            && cost.quadratic() + cost.log() == 0
            && move >= Math.max(FAR, FAR_RATIO * distance);
    if (Double.isInfinite(best)) {
      tally.gap.add(stationary ? 0 : Double.POSITIVE_INFINITY);
    } else if (far && stationary) {
      double steepness = Math.abs(slope.value());
      tally.farGap += steepness * move;
      tally.farSlope =
          Math.max(tally.farSlope, steepness > Tally.SLIGHT * slope.size ? steepness : 0);
    } else {
      tally.gap.add(x, slope).add(-best, slope).add(1, cost.at(x)).add(-1, cost.at(best));
    }
  }

  private void auditRow(int i, int cell) {
    Names names = data.rows.names();
    Sum activity = evidence.activity.get(cell);
    Sum fromOrigins = evidence.fromOrigins.get(cell);
    double price = evidence.prices[cell];
    double penalty = data.rows.penalty()[i];
    double excess = excess(activity, i);
    tally.missingPrice.offer(Double.isFinite(price) ? 0 : 1, names, i);
    if (!Double.isNaN(evidence.writtenActivities[cell])) {
      tally.activityError.offer(
          Math.abs(evidence.writtenActivities[cell] - activity.value()) / (1 + activity.size),
          names,
          i);
    }
    if (penalty > 0) {
      double atOrigins = excess(new Sum().add(1, activity).add(-1, fromOrigins), i);
      tally.objective.add(penalty * excess * excess / 2);
      tally.objectiveAtOrigins.add(penalty * atOrigins * atOrigins / 2);
      tally.objectiveRounding += Rule.ROUNDING / 2 * penalty * Math.abs(excess) * activity.size;
      tally.gap.add(penalty * excess * excess / 2 + price * price / (2 * penalty));
    } else {
      violate(Math.abs(excess), activity.size, fromOrigins.size, names, i);
    }
    if (price != 0) {
      tally.gap.add(price, activity).add(-price, price > 0 ? data.rowLower[i] : data.rowUpper[i]);
    }
  }

  private double excess(Sum activity, int row) {
    double above = new Sum().add(1, activity).add(-data.rowUpper[row]).value();
    double below = new Sum().add(1, activity).add(-data.rowLower[row]).value();
    return Math.max(0, above) + Math.min(0, below);
  }

  private void violate(double excess, double size, double originSize, Names names, int index) {
    double violation = excess / (1 + size);
    if (rule.fromOrigins()) {
      tally.originViolation.offer((excess - Rule.ROUNDING * size) / (1 + originSize), names, index);
    }
    tally.violation.offer(violation, names, index);
    if (claim != null
        && !tally.worstConfirmed
        && claim.leastViolation() > 0
        && violation >= claim.leastViolation()) {
      tally.worstConfirmed = names.get(index).equals(claim.worst());
    }
  }
}
