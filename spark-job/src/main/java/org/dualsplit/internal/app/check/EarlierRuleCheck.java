package org.dualsplit.internal.app.check;

import org.dualsplit.internal.problem.table.PackedNames;
import org.jspecify.annotations.Nullable;

/**
 * The rules of format versions 1 and 2, which measure each error against 1 plus its terms. Version
 * 2 does so twice: from zero and from the origins.
 */
final class EarlierRuleCheck extends SolutionCheck {
  /**
   * A bound stands for none where it is this far off, and a thousand times the origin's distance.
   */
  private static final double FAR = 1e8;

  private static final double FAR_RATIO = 1e3;

  EarlierRuleCheck(
      ScenarioData data,
      ReportedSolution reported,
      VerificationRule rule,
      @Nullable ReportedResult claim) {
    super(data, reported, rule, claim);
  }

  @Override
  void judge(VariableSums variable) {
    double x = variable.x();
    VariableCost cost = variable.cost();
    double residual = Math.abs(variable.residual());
    if (cost.penalty() == 0) {
      double excess = Math.abs(VariableCost.excess(x, cost.lower(), cost.upper()));
      violate(excess, Math.abs(x), variable.distance(), data.variables.names(), variable.shown());
      double scale = rule.fromOrigins() ? Math.min(Math.abs(x), variable.distance()) : Math.abs(x);
      double near = rule.tolerance() * (1 + scale) + VerificationRule.ROUNDING * Math.abs(x);
      residual = variable.room() <= near ? 0 : residual;
    }
    double stationarity = residual / (1 + variable.slope().size + variable.gradient().size);
    if (rule.fromOrigins()) {
      stationarity =
          Math.max(stationarity, (residual - variable.rounding()) / (1 + variable.originTerms()));
    }
    totals.stationarity.offer(stationarity, data.variables.names(), variable.shown());
    noteDescent(cost, x, variable.residual() + variable.priced().value());
    addGapTerm(variable, stationarity <= rule.tolerance());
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
  private void addGapTerm(VariableSums variable, boolean stationary) {
    DoubleDoubleSum slope = variable.slope();
    double best = variable.cost().minimiser(slope, variable.x());
    double move = Math.abs(variable.x() - best);
    boolean far =
        rule.fromOrigins()
            && variable.cost().quadratic() + variable.cost().log() == 0
            && move >= Math.max(FAR, FAR_RATIO * variable.distance());
    if (Double.isInfinite(best)) {
      totals.gap.add(stationary ? 0 : Double.POSITIVE_INFINITY);
    } else if (far && stationary) {
      double steepness = Math.abs(slope.value());
      totals.farGap += steepness * move;
      totals.farSlope =
          Math.max(totals.farSlope, steepness > MeasuredTotals.SLIGHT * slope.size ? steepness : 0);
    } else {
      addDualTerm(variable, best);
    }
  }

  @Override
  void judgeRow(int cell, double excess) {
    violate(
        Math.abs(excess),
        reported.activity.sizes()[cell],
        reported.fromOrigins.sizes()[cell],
        data.rows.names(),
        cell / data.steps);
  }

  @Override
  double activityUnit(int cell) {
    return 1;
  }

  private void violate(
      double excess, double size, double originSize, PackedNames names, int index) {
    if (rule.fromOrigins()) {
      totals.originViolation.offer(
          (excess - VerificationRule.ROUNDING * size) / (1 + originSize), names, index);
    }
    violate(excess / (1 + size), ResultVerifier.SUM_SPREAD, names, index);
  }
}
