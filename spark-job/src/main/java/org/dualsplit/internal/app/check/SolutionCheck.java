package org.dualsplit.internal.app.check;

import java.util.Arrays;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.problem.table.PackedNames;
import org.jspecify.annotations.Nullable;

/**
 * Measures a solution and its prices over one worker's home variables and own rows. This class sums
 * what every format version shares. A subclass says what the errors are measured against.
 */
abstract class SolutionCheck {
  final ScenarioData data;
  final ReportedSolution reported;
  final VerificationRule rule;
  final MeasuredTotals totals = new MeasuredTotals();
  private final @Nullable ReportedResult claim;
  private final double[] distances;

  /**
   * By own row and step, the terms of variables that DualSplit added, which a written activity
   * leaves out.
   */
  private final double[] ofSlacks;

  /**
   * One variable at one step.
   *
   * @param slope the Lagrangian's slope, but for the variable's own {@code gradient}
   * @param priced its entry of Aᵀ · price
   * @param originTerms the sizes of the whole slope's terms, measured from the origins
   * @param rounding what the rounding of the written values can add to that slope
   */
  record VariableSums(
      int shown,
      double x,
      double origin,
      VariableCost cost,
      DoubleDoubleSum slope,
      DoubleDoubleSum gradient,
      DoubleDoubleSum priced,
      double originTerms,
      double rounding) {
    double distance() {
      return Math.abs(x - origin);
    }

    double residual() {
      return new DoubleDoubleSum().add(1, slope).add(1, gradient).value();
    }

    /** How far the bound is that the residual pushes towards. */
    double room() {
      return residual() > 0 ? x - cost.lower() : cost.upper() - x;
    }
  }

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
    ofSlacks = new double[reported.prices.length];
    for (int cell = 0; cell < distances.length; cell++) {
      double value = reported.values[cell];
      if (data.variables.role(cell / data.steps) == VariableRole.AUXILIARY) {
        data.column(
            cell / data.steps,
            cell % data.steps,
            (row, coefficient) -> ofSlacks[row] += coefficient * value);
      }
    }
  }

  /** Records a variable's violation, its stationarity and its term of the gap. */
  abstract void judge(VariableSums variable);

  /** Records a hard row's violation, where its sum is {@code excess} past a bound. */
  abstract void judgeRow(int cell, double excess);

  /** What a row's written activity is compared against, beside its terms. */
  abstract double activityUnit(int cell);

  final MeasuredTotals run() {
    for (int cell = 0; cell < reported.values.length; cell++) {
      judge(sumVariable(cell / data.steps, cell % data.steps, reported.values[cell]));
    }
    for (int cell = 0; cell < reported.writtenActivities.length; cell++) {
      sumRow(cell / data.steps, cell);
    }
    return totals;
  }

  private VariableSums sumVariable(int j, int step, double x) {
    int shown = data.variables.shownAs(j);
    int cell = j * data.steps + step;
    totals.missingValue.offer(Double.isFinite(x) ? 0 : 1, data.variables.names(), shown);
    VariableCost cost = data.cost(j, step);
    double origin = reported.origins[cell];
    DoubleDoubleSum cross = data.crossTimes(j, step, reported.values);
    DoubleDoubleSum crossAtOrigin = data.crossTimes(j, step, reported.origins);
    DoubleDoubleSum priced = data.columnTimes(j, step, reported.ofPrices);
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
        .add(1, rule.followsUnits() ? cost.withLogAt(origin, x) : cost.atOrigin(origin))
        .add(origin / 2, crossAtOrigin);
    double atOrigin =
        new DoubleDoubleSum()
            .add(data.linear[cell])
            .add(1, crossAtOrigin)
            .add(cost.quadratic(), DoubleDoubleSum.of(origin, -cost.reference()))
            .value();
    VariableSums variable =
        new VariableSums(
            shown,
            x,
            origin,
            cost,
            new DoubleDoubleSum().add(data.linear[cell]).add(1, cross).add(-1, priced),
            cost.gradient(x),
            priced,
            Math.abs(atOrigin)
                + cost.quadratic() * Math.abs(x - origin)
                + cost.otherSlopes(x)
                + data.crossTimes(j, step, distances).size
                + priced.size,
            VerificationRule.ROUNDING * (cost.quadratic() * Math.abs(x) + cross.size));
    totals.objectiveRounding +=
        VerificationRule.ROUNDING / 2 * Math.abs((variable.residual() + priced.value()) * x);
    return variable;
  }

  /** Adds how much lower the Lagrangian is at the variable's best value. */
  final void addDualTerm(VariableSums variable, double best) {
    totals
        .gap
        .add(variable.x, variable.slope)
        .add(-best, variable.slope)
        .add(1, variable.cost.at(variable.x))
        .add(-1, variable.cost.at(best));
  }

  private void sumRow(int i, int cell) {
    PackedNames names = data.rows.names();
    DoubleDoubleSum activity = reported.activity.get(cell);
    double price = reported.prices[cell];
    double penalty = data.rows.penalty()[i];
    double excess = excess(activity, cell);
    totals.missingPrice.offer(Double.isFinite(price) ? 0 : 1, names, i);
    if (!Double.isNaN(reported.writtenActivities[cell])) {
      // The activity that is written for an output or rate is its value.
      double expected =
          data.problem.roleOfRow(i).isDerived()
              ? reported.values[data.rows.defined()[i] * data.steps + cell % data.steps]
              : activity.value() - ofSlacks[cell];
      totals.activityError.offer(
          Math.abs(reported.writtenActivities[cell] - expected)
              / (activityUnit(cell) + activity.size),
          names,
          i);
    }
    if (penalty > 0) {
      double atOrigins = excess(reported.atOrigins.get(cell), cell);
      totals.objective.add(penalty * excess * excess / 2);
      totals.objectiveAtOrigins.add(penalty * atOrigins * atOrigins / 2);
      totals.objectiveRounding +=
          VerificationRule.ROUNDING / 2 * penalty * Math.abs(excess) * activity.size;
      totals.gap.add(penalty * excess * excess / 2 + price * price / (2 * penalty));
    } else {
      judgeRow(cell, excess);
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

  /** {@code spread} is how far two computations of this violation may differ. */
  final void violate(double violation, double spread, PackedNames names, int index) {
    totals.violation.offer(violation, names, index);
    totals.violationSpread = Math.max(totals.violationSpread, spread);
    if (claim != null && !totals.worstConfirmed && claim.namesWorst(violation + spread)) {
      totals.worstConfirmed = names.get(index).equals(claim.worst());
    }
  }
}
