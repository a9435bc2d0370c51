package org.dualsplit.internal.driver;

import java.util.List;
import org.dualsplit.internal.driver.termination.OptimalityMeasures;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.method.pdhg.RestartedPdhg;
import org.dualsplit.internal.problem.SolveStatus;
import org.jspecify.annotations.Nullable;

/** PDHG on the loaded scenario, until it has a status or is passed to the interior method. */
final class PdhgLoop {
  /** A check costs about five iterations, and restarts are decided as often. */
  private static final int ITERATIONS_PER_CHECK = 40;

  /**
   * Searches for certificates are dearer, and come each time the rounds have grown by this factor.
   */
  private static final double GROWTH_BETWEEN_SEARCHES = 1.3;

  private final TerminationCriteria criteria;
  private final ScenarioState scenario;
  private final @Nullable ScenarioState[] lane;

  PdhgLoop(TerminationCriteria criteria, ScenarioState scenario) {
    this.criteria = criteria;
    this.scenario = scenario;
    lane = new ScenarioState[] {scenario};
  }

  void run(Fallback fallback) {
    ConvergenceForecast forecast = new ConvergenceForecast();
    ProgressTracker progress = criteria.progress();
    RestartedPdhg method = new RestartedPdhg(criteria.workers().select(state -> state.pdhg));
    double secondsPerIteration = Double.POSITIVE_INFINITY;
    double searchedResidual = Double.POSITIVE_INFINITY;
    int nextSearch = SelectionTuning.ROUNDS_BEFORE_SLOW;
    boolean leaves = false;
    for (int rounds = 0; scenario.isUndecided() && !leaves; ) {
      double inTime =
          Double.isInfinite(progress.secondsLeft())
              ? ITERATIONS_PER_CHECK
              : progress.secondsLeft() / secondsPerIteration;
      int count =
          (int)
              ScalarFunctions.clip(
                  Math.min(inTime, criteria.roundsLeft(scenario)), 1, ITERATIONS_PER_CHECK);
      double began = progress.seconds();
      double residual = method.iterate(count);
      secondsPerIteration = (progress.seconds() - began) / count;
      rounds += count;
      scenario.rounds += count;
      progress.addRounds(count);
      method.publish();
      List<OptimalityMeasures> measures = criteria.check(lane);
      if (rounds >= nextSearch) {
        // Without a solution, the residual tends to a positive limit.
        if (!(residual < 0.7 * searchedResidual) || criteria.needsMoreEvidence(scenario)) {
          criteria.seekCertificates(lane, new boolean[] {true});
          criteria.acceptMarginalCertificate(scenario);
        }
        searchedResidual = residual;
        nextSearch = (int) (GROWTH_BETWEEN_SEARCHES * rounds);
      }
      criteria.decideStatus(scenario);
      leaves =
          scenario.isUndecided()
              && ((scenario.hasUnboundedRay() && !scenario.costDropped)
                  || fallback.takesOver(Double.isFinite(residual) ? rounds : Integer.MAX_VALUE)
                  || (criteria.isFailing(scenario, forecast, rounds, residual)
                      && fallback.leavesStalled(scenario)));
      if (scenario.isUndecided() && !leaves && !Double.isFinite(residual)) {
        scenario.status = SolveStatus.NUMERICAL_ERROR;
      }
      criteria.report(lane, measures);
    }
  }
}
