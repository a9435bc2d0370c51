package org.dualsplit.internal.app.check;

import java.util.Arrays;
import org.dualsplit.internal.problem.table.PackedNames;
import org.jspecify.annotations.Nullable;

/** Measures a solution and its prices over one worker's home variables and own rows. */
final class SolutionCheck {
  /**
   * A bound stands for none where it is this far off, and a thousand times the origin's distance.
   */
  private static final double FAR = 1e8;

  private static final double FAR_RATIO = 1e3;

  private final ScenarioData data;
  private final ReportedSolution reported;
  private final VerificationRule rule;
  private final @Nullable ReportedResult claim;
  private final MeasuredTotals totals = new MeasuredTotals();
  private final double[] distances;

  SolutionCheck(
      ScenarioData data,
      ReportedSolution reported,
      VerificationRule rule,
      @Nullable ReportedResult claim) {
    this.data = data;
    this.reported = reported;
    this.rule = rule;
    this.claim = claim;
    distances = new double[reported.values.length];
    Arrays.setAll(distances, cell -> reported.values[cell] - reported.origins[cell]);
  }

  MeasuredTotals run() {
    for (int cell = 0; cell < reported.values.length; cell++) {
      checkVariable(cell / data.steps, cell % data.steps, reported.values[cell]);
    }
    for (int cell = 0; cell < reported.writtenActivities.length; cell++) {
      checkRow(cell / data.steps, cell);
    }
    return totals;
  }

  private void checkVariable(int j, int step, double x) {
    PackedNames names = data.variables.names();
    int shown = data.variables.shownAs(j);
    int cell = j * data.steps + step;
    totals.missingValue.offer(Double.isFinite(x) ? 0 : 1, names, shown);
    VariableCost cost =
        new VariableCost(
            data.curvature(j, step),
            data.reference[cell],
            data.variables.log()[j],
            data.lower[cell],
            data.upper[cell],
            data.variables.penalty()[j]);
    double origin = reported.origins[cell];
    double distance = Math.abs(x - origin);
    DoubleDoubleSum cross = data.crossTimes(j, step, reported.values);
    DoubleDoubleSum crossAtOrigin = data.crossTimes(j, step, reported.origins);
    DoubleDoubleSum priced = data.columnTimes(j, step, reported.prices);
    totals
        .objective
        .add(data.variables.constant()[j])
        .add(data.linear[cell], x)
        .add(1, cost.at(x))
        .add(x / 2, cross);
    totals
        .objectiveAtOrigins
        .add(data.variables.constant()[j])
        .add(data.linear[cell], origin)
        .add(1, cost.atOrigin(origin))
        .add(origin / 2, crossAtOrigin);

    DoubleDoubleSum slope =
        new DoubleDoubleSum().add(data.linear[cell]).add(1, cross).add(-1, priced);
    DoubleDoubleSum gradient = cost.gradient(x);
    double residual = new DoubleDoubleSum().add(1, slope).add(1, gradient).value();
    double ownSlope = residual + priced.value();
    totals.objectiveRounding += VerificationRule.ROUNDING / 2 * Math.abs(ownSlope * x);
    if (cost.penalty() == 0) {
      violate(
          Math.abs(VariableCost.excess(x, cost.lower(), cost.upper())),
          Math.abs(x),
          distance,
          names,
          shown);
      double room = residual > 0 ? x - cost.lower() : cost.upper() - x;
      double scale = rule.fromOrigins() ? Math.min(Math.abs(x), distance) : Math.abs(x);
      residual =
          room <= rule.tolerance() * (1 + scale) + VerificationRule.ROUNDING * Math.abs(x)
              ? 0
              : residual;
    }
    double stationarity = Math.abs(residual) / (1 + slope.size + gradient.size);
    if (rule.fromOrigins()) {
      DoubleDoubleSum atOrigin =
          new DoubleDoubleSum()
              .add(data.linear[cell])
              .add(1, crossAtOrigin)
              .add(cost.quadratic(), DoubleDoubleSum.of(origin, -cost.reference()));
      double terms =
          Math.abs(atOrigin.value())
              + cost.quadratic() * distance
              + cost.otherSlopes(x)
              + data.crossTimes(j, step, distances).size
              + priced.size;
      double rounding = VerificationRule.ROUNDING * (cost.quadratic() * Math.abs(x) + cross.size);
      stationarity = Math.max(stationarity, (Math.abs(residual) - rounding) / (1 + terms));
    }
    totals.stationarity.offer(stationarity, names, shown);
    noteDescent(cost, x, ownSlope);
    addDualTerm(cost, x, distance, slope, stationarity <= rule.tolerance());
  }

  private void noteDescent(VariableCost cost, double x, double slope) {
    boolean rises = slope < 0 || cost.log() > 0;
    double fall = rises ? -slope : slope;
    if (cost.quadratic() == 0 && fall > 0 && (rises ? cost.upper() - x : x - cost.lower()) >= FAR) {
      totals.minDescent = Math.min(totals.minDescent, fall);
    }
  }

  /**
   * A slope that is only rounding error must not, times a vast distance, spoil the dual function.
   */
  private void addDualTerm(
      VariableCost cost, double x, double distance, DoubleDoubleSum slope, boolean stationary) {
    double best = cost.minimiser(slope, x);
    double move = Math.abs(x - best);
    boolean far =
        rule.fromOrigins()
            && cost.quadratic() + cost.log() == 0
            && move >= Math.max(FAR, FAR_RATIO * distance);
    if (Double.isInfinite(best)) {
      totals.gap.add(stationary ? 0 : Double.POSITIVE_INFINITY);
    } else if (far && stationary) {
      double steepness = Math.abs(slope.value());
      totals.farGap += steepness * move;
      totals.farSlope =
          Math.max(totals.farSlope, steepness > MeasuredTotals.SLIGHT * slope.size ? steepness : 0);
    } else {
      totals.gap.add(x, slope).add(-best, slope).add(1, cost.at(x)).add(-1, cost.at(best));
    }
  }

  private void checkRow(int i, int cell) {
    PackedNames names = data.rows.names();
    DoubleDoubleSum activity = reported.activity.get(cell);
    DoubleDoubleSum fromOrigins = reported.fromOrigins.get(cell);
    double price = reported.prices[cell];
    double penalty = data.rows.penalty()[i];
    double excess = excess(activity, cell);
    totals.missingPrice.offer(Double.isFinite(price) ? 0 : 1, names, i);
    if (!Double.isNaN(reported.writtenActivities[cell])) {
      // The activity that is written for an output or rate is its value.
      double expected =
          data.problem.roleOfRow(i).isDerived()
              ? reported.values[data.rows.defined()[i] * data.steps + cell % data.steps]
              : activity.value();
      totals.activityError.offer(
          Math.abs(reported.writtenActivities[cell] - expected) / (1 + activity.size), names, i);
    }
    if (penalty > 0) {
      double atOrigins = excess(new DoubleDoubleSum().add(1, activity).add(-1, fromOrigins), cell);
      totals.objective.add(penalty * excess * excess / 2);
      totals.objectiveAtOrigins.add(penalty * atOrigins * atOrigins / 2);
      totals.objectiveRounding +=
          VerificationRule.ROUNDING / 2 * penalty * Math.abs(excess) * activity.size;
      totals.gap.add(penalty * excess * excess / 2 + price * price / (2 * penalty));
    } else {
      violate(Math.abs(excess), activity.size, fromOrigins.size, names, i);
    }
    if (price != 0) {
      totals
          .gap
          .add(price, activity)
          .add(-price, price > 0 ? data.rowLower[cell] : data.rowUpper[cell]);
    }
  }

  private double excess(DoubleDoubleSum activity, int cell) {
    double above = new DoubleDoubleSum().add(1, activity).add(-data.rowUpper[cell]).value();
    double below = new DoubleDoubleSum().add(1, activity).add(-data.rowLower[cell]).value();
    return Math.max(0, above) + Math.min(0, below);
  }

  private void violate(
      double excess, double size, double originSize, PackedNames names, int index) {
    double violation = excess / (1 + size);
    if (rule.fromOrigins()) {
      totals.originViolation.offer(
          (excess - VerificationRule.ROUNDING * size) / (1 + originSize), names, index);
    }
    totals.violation.offer(violation, names, index);
    if (claim != null
        && !totals.worstConfirmed
        && claim.minViolation() > 0
        && violation >= claim.minViolation()) {
      totals.worstConfirmed = names.get(index).equals(claim.worst());
    }
  }
}
