package org.dualsplit.internal.app.check;

import org.dualsplit.internal.problem.table.PackedNames;
import org.jspecify.annotations.Nullable;

/** The rule of format version 3: the formulas of the manual's "Optimal", given its scales. */
final class CurrentRuleCheck extends SolutionCheck {
  private final ScaleSurvey.Scales scales;

  CurrentRuleCheck(
      ScenarioData data,
      ReportedSolution reported,
      VerificationRule rule,
      @Nullable ReportedResult claim,
      ScaleSurvey.Scales scales) {
    super(data, reported, rule, claim);
    this.scales = scales;
    totals.leastCost = scales.leastSlope() * scales.quantity();
    totals.typicalCost = scales.slope() * scales.quantity();
  }

  @Override
  void judge(VariableSums variable) {
    double x = variable.x();
    VariableCost cost = variable.cost();
    boolean isAtBound = false;
    if (cost.penalty() == 0) {
      double excess = VariableCost.excess(x, cost.lower(), cost.upper());
      double span = excess == 0 ? 0 : ScaleSurvey.ofVariable(x - excess, variable.origin(), x);
      miss(Math.abs(excess), span, 1, Math.abs(x), data.variables.names(), variable.shown());
      double near =
          rule.tolerance() * (scales.quantity() + Math.min(Math.abs(x), variable.distance()))
              + VerificationRule.ROUNDING * Math.abs(x);
      isAtBound = variable.room() <= near;
    }
    double terms =
        Math.min(variable.slope().size + variable.gradient().size, variable.originTerms());
    double unexplained = Math.abs(variable.residual()) - variable.rounding();
    double slope =
        cost.quadratic() > 0
            ? Math.min(scales.slope(), cost.quadratic() * scales.quantity())
            : scales.slope();
    totals.stationarity.offer(
        isAtBound ? 0 : unexplained / (slope + terms), data.variables.names(), variable.shown());
    if (cost.log() > 0) {
      totals.logWeights += cost.log();
      totals.leastLogWeight = Math.min(totals.leastLogWeight, cost.log());
    }

    double best = cost.minimiser(variable.slope(), x);
    boolean isFar =
        cost.quadratic() + cost.log() == 0
            && Math.abs(x - best) >= 1e6 * (scales.quantity() + variable.distance());
    if (isFar && unexplained <= rule.tolerance() * (scales.descent() + terms)) {
      totals.ignoredDescent.offer(
          unexplained * (scales.quantity() + variable.distance()),
          data.variables.names(),
          variable.shown());
      return;
    }
    if (Double.isInfinite(best)) {
      totals.gap.add(Double.POSITIVE_INFINITY);
    } else {
      addDualTerm(variable, best);
    }
  }

  @Override
  void judgeRow(int cell, double excess) {
    double terms = reported.activity.sizes()[cell];
    double activity = reported.activity.values()[cell];
    double upper = data.rowUpper[cell];
    double lower = data.rowLower[cell];
    double nearest = excess > 0 || activity - upper > lower - activity ? upper : lower;
    if (Double.isFinite(nearest)) {
      int row = cell / data.steps;
      double span = ScaleSurvey.rightSide(data, reported, cell, nearest);
      miss(Math.abs(excess), span, reported.norm(cell), terms, data.rows.names(), row);
      double perTerm = VerificationRule.ROUNDING * Math.abs(reported.prices[cell]);
      totals.pricedRounding += perTerm * terms;
      totals.pricedOffsets += perTerm * Math.min(terms, reported.atOrigins.sizes()[cell]);
      totals.pricedMiss.offer(Math.abs(reported.prices[cell] * excess), data.rows.names(), row);
    }
  }

  @Override
  double activityUnit(int cell) {
    return scales.quantity() * reported.norm(cell) + reported.atOrigins.sizes()[cell];
  }

  private void miss(
      double excess, double span, double norm, double terms, PackedNames names, int index) {
    double size =
        Math.max(
            span,
            Math.max(
                Math.min(scales.rightSide(), scales.quantity() * norm),
                Math.min(scales.largestRightSide(), 1e-5 * terms)));
    double excused = Math.min(VerificationRule.ROUNDING * terms, size / 100);
    violate(
        (excess - excused) / size, ResultVerifier.SUM_SPREAD * (1 + terms / size), names, index);
  }
}
