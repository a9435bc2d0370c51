package org.dualsplit.internal.driver;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.dualsplit.internal.driver.termination.OptimalityMeasures;
import org.dualsplit.internal.driver.termination.ProgressHistory;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.jspecify.annotations.Nullable;

/**
 * What follows a check of a dual method or of PDHG: a search for rays where the residual has
 * stalled, a verdict, or a change of method.
 */
final class FirstOrderReview {
  /** After this many rounds, a scenario counts as slow. */
  static final int ROUNDS_BEFORE_SLOW = 150;

  /** Earlier plateaus often end by themselves. Later forecasts come as the rounds double. */
  private static final int FIRST_FORECAST = 8000;

  /** Why the method runs. Only a first choice may hand on to the interior method. */
  enum Role {
    FIRST_CHOICE,
    LAST_RESORT,
    FEASIBLE_POINT
  }

  private final WorkerGroup<WorkerState> workers;
  private final ProgressTracker progress;
  private final TerminationCriteria criteria;
  private final MethodSelector methods;
  private final Role role;
  private final Map<ScenarioState, ProgressHistory> histories = new HashMap<>();
  private long nextForecast = FIRST_FORECAST;

  FirstOrderReview(SolveContext context, MethodSelector methods, Role role) {
    workers = context.workers();
    progress = context.progress();
    criteria = context.criteria();
    this.methods = methods;
    this.role = role;
  }

  /**
   * Checks the lanes, and takes out those that have a status or pass to another method. Progress is
   * judged only at {@code regular} checks, which are evenly spread.
   */
  List<OptimalityMeasures> check(
      @Nullable ScenarioState[] lanes, int round, boolean regular, double[] residuals) {
    List<OptimalityMeasures> measures = criteria.check(lanes);
    boolean[] doubted = new boolean[lanes.length];
    for (int k = 0; regular && k < lanes.length; k++) {
      ScenarioState scenario = lanes[k];
      if (scenario != null) {
        history(scenario).record(round, residuals[k]);
        // Without a solution, the residual tends to a positive limit.
        doubted[k] =
            !criteria.evidence(scenario).provesOptimum()
                && (history(scenario).isStalled(1) || measures.get(k).hasSlightDescent());
      }
    }
    criteria.seekCertificates(lanes, doubted);
    boolean forecasts = regular && round >= nextForecast;
    nextForecast *= forecasts ? 2 : 1;
    @Nullable ScenarioState[] before = lanes.clone();
    for (int k = 0; k < lanes.length; k++) {
      ScenarioState scenario = lanes[k];
      if (scenario != null) {
        boolean failed = !Double.isFinite(residuals[k]) || !measures.get(k).isFinite();
        boolean slow = regular && round >= ROUNDS_BEFORE_SLOW;
        lanes[k] = leaves(scenario, round, failed, slow, forecasts) ? null : scenario;
      }
    }
    progress.checked(before, measures);
    return measures;
  }

  private ProgressHistory history(ScenarioState scenario) {
    return histories.computeIfAbsent(scenario, key -> new ProgressHistory());
  }

  private boolean leaves(
      ScenarioState scenario, int round, boolean failed, boolean slow, boolean forecasts) {
    criteria.decide(scenario, slow || failed);
    boolean mayHandOn = role == Role.FIRST_CHOICE;
    if (!scenario.isUndecided()
        || (scenario.hasUnboundedRay() && role != Role.FEASIBLE_POINT)
        || (mayHandOn
            && (slow || failed)
            && methods.interiorTakesOver(workers, failed ? Integer.MAX_VALUE : round))) {
      return true;
    }
    if (failed) {
      criteria.end(scenario, SolveStatus.NUMERICAL_ERROR);
      return true;
    }
    boolean isFailing =
        forecasts
            && methods.mayChangeMethod()
            && history(scenario)
                .willMiss(scenario.leastError / criteria.target(), criteria.roundsLeft(scenario));
    if (isFailing && !(mayHandOn && methods.takesOverAtAnyCost(workers))) {
      criteria.endStalled(scenario);
    }
    return isFailing;
  }
}
