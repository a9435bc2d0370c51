package org.dualsplit.internal.app.check;

import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.problem.SolveStatus;

/**
 * How near to optimal a point is, by the measures of the check that start from zero, for the
 * minimised objective.
 *
 * @param dual the dual function at the prices
 * @param violation the largest relative violation of a hard row or bound
 * @param stationarity the largest relative part of the Lagrangian's gradient that no bound absorbs
 */
public record PointErrors(double objective, double dual, double violation, double stationarity) {
  /**
   * Measures a point held in memory, such as another solver's answer.
   *
   * @param whole a problem cut into one partition, in whose order the point is given
   * @param tolerance how near a bound must be to absorb some of the gradient
   */
  public static PointErrors of(
      LocalProblem whole, int scenario, PrimalDualPoint point, double tolerance) {
    ScenarioData data = new ScenarioData(whole, scenario);
    ReportedSolution reported = new ReportedSolution(whole, SolveStatus.OPTIMAL, false);
    if (whole.routes().exports().length != 1
        || point.values().length != reported.values.length
        || point.prices().length != reported.prices.length) {
      throw new IllegalArgumentException(
          "the local problem and the point must both be the whole problem's");
    }
    System.arraycopy(point.values(), 0, reported.values, 0, reported.values.length);
    System.arraycopy(point.prices(), 0, reported.prices, 0, reported.prices.length);
    VerificationRule rule = new VerificationRule(1, tolerance);
    reported.sum(data, rule);
    return new EarlierRuleCheck(data, reported, rule, null).run().measures();
  }

  /** The relative difference of the primal and dual objectives. */
  public double gap() {
    double gap = Math.abs(objective - dual) / (1 + Math.abs(objective) + Math.abs(dual));
    return Double.isNaN(gap) ? Double.POSITIVE_INFINITY : gap;
  }

  /** The point is optimal where this is within the tolerance. */
  public double error() {
    return Math.max(gap(), Math.max(violation, stationarity));
  }
}
