package org.dualsplit.internal.driver;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.dualsplit.internal.driver.termination.OptimalityMeasures;
import org.dualsplit.internal.method.dual.DualMethod;
import org.dualsplit.internal.method.dual.DualState;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.jspecify.annotations.Nullable;

/**
 * The main loop: rounds of a dual method on one panel, until each scenario has a status or is
 * passed to the interior method.
 */
final class DualLoop {

  /** Rounds between regular checks start here and double. A check costs a few rounds. */
  private static final int MIN_INTERVAL = 10;

  /**
   * Regular checks seek certificates and detect slow progress, so they never get rarer than this.
   */
  private static final int MAX_INTERVAL = 200;

  /** Progress, checkpoints and interrupts all wait for a check. */
  private static final int MAX_ROUNDS_WITHOUT_CHECK = 50;

  private final TerminationCriteria criteria;
  private final ActiveScenarios active;

  private final Fallback fallback;
  private DualMethod method;
  private List<CheckSchedule> checkSchedules;
  private List<ConvergenceForecast> forecasts;
  private double[] lastResiduals;
  private int round;
  private double secondsPerRound;
  private int lastCheck;
  private int nextRegular = MIN_INTERVAL;

  DualLoop(
      TerminationCriteria criteria,
      ActiveScenarios active,
      DualMethod method,
      boolean mayPolish,
      Fallback fallback) {
    this.criteria = criteria;
    this.active = active;
    this.method = method;
    this.fallback = fallback;
    forecasts = Stream.generate(ConvergenceForecast::new).limit(active.width()).toList();
    checkSchedules =
        Stream.generate(() -> new CheckSchedule(criteria.target(), mayPolish))
            .limit(active.width())
            .toList();
    lastResiduals = new double[active.width()];
    Arrays.fill(lastResiduals, Double.POSITIVE_INFINITY);
  }

  /** Goes on until no lane is live, or until the given round. */
  void run(int lastRound) {
    WorkerGroup<DualState> workers = criteria.workers().select(state -> state.dual);
    while (active.liveCount() > 0 && round < lastRound) {
      int nextCheck = Math.min(nextRegular, lastCheck + MAX_ROUNDS_WITHOUT_CHECK);
      // The first round sets the schedules, and shows how long a round takes.
      int maxRounds = round == 0 ? 1 : withinLimits(Math.min(nextCheck, lastRound) - round);
      RoundsUntilCheck rounds =
          new RoundsUntilCheck(method, active.live(), checkSchedules, maxRounds);
      double began = criteria.progress().seconds();
      RoundsUntilCheck.RoundsRun done = workers.runProgram(rounds);
      secondsPerRound = (criteria.progress().seconds() - began) / done.rounds();
      method = done.method();
      active.addRounds(done.rounds());
      criteria.progress().addRounds(done.rounds());
      round += done.rounds();
      if (round == 1) {
        scheduleFirstCheck(done.residuals());
      }
      if (round >= nextCheck || rounds.isDue(done.residuals()) || isAnyAtLimit()) {
        check(done.residuals());
        narrow();
      }
    }
  }

  /** Plans for half the time that is left, so that slower rounds do not overrun the limit. */
  private int withinLimits(int rounds) {
    double most = Math.min(rounds, criteria.progress().secondsLeft() / 2 / secondsPerRound);
    for (ScenarioState scenario : active.byLane) {
      most = scenario == null ? most : Math.min(most, criteria.roundsLeft(scenario));
    }
    return Math.max(1, (int) most);
  }

  private void scheduleFirstCheck(double[] residuals) {
    for (int k = 0; k < residuals.length; k++) {
      ScenarioState scenario = active.byLane[k];
      if (scenario != null) {
        checkSchedules.get(k).begin(scenario, residuals[k]);
      }
    }
  }

  private boolean isAnyAtLimit() {
    for (ScenarioState scenario : active.byLane) {
      if (scenario != null && criteria.limitReached(scenario) != null) {
        return true;
      }
    }
    return false;
  }

  private void check(double[] residuals) {
    @Nullable ScenarioState[] states = active.byLane;
    boolean regular = round >= nextRegular;
    // Regular checks look for rays, which must come from the method's own points.
    boolean polished = !regular && wantsPolish(residuals);
    if (polished) {
      DualMethod.polish(criteria.workers().select(state -> state.dual));
    }
    List<OptimalityMeasures> measures = criteria.check(states);
    lastCheck = round;
    boolean[] doubted = new boolean[states.length];
    boolean anyDoubted = false;
    for (int k = 0; k < states.length; k++) {
      ScenarioState scenario = states[k];
      doubted[k] =
          regular
              && scenario != null
              && scenario.best.error() > criteria.target()
              && !(residuals[k] < 0.7 * lastResiduals[k]);
      doubted[k] |= regular && scenario != null && criteria.needsMoreEvidence(scenario);
      anyDoubted |= doubted[k];
      checkSchedules.get(k).recordCheck(measures.get(k), residuals[k], polished);
    }
    if (anyDoubted) {
      criteria.seekCertificates(states, doubted);
    }
    boolean[] leaving = new boolean[states.length];
    for (int k = 0; k < states.length; k++) {
      ScenarioState scenario = states[k];
      if (scenario != null) {
        boolean slow =
            regular
                && round >= SelectionTuning.ROUNDS_BEFORE_SLOW
                && (residuals[k] > 0.1 * lastResiduals[k] || criteria.needsMoreEvidence(scenario));
        leaving[k] =
            leavesPanel(scenario, slow, Double.isFinite(residuals[k] + measures.get(k).error()))
                || (criteria.isFailing(scenario, forecasts.get(k), round, residuals[k])
                    && fallback.leavesStalled(scenario));
        lastResiduals[k] = regular ? residuals[k] : lastResiduals[k];
      }
    }
    criteria.report(states, measures);
    for (int k = 0; k < states.length; k++) {
      states[k] = leaving[k] ? null : states[k];
    }
    nextRegular =
        regular ? round + Math.max(MIN_INTERVAL, Math.min(MAX_INTERVAL, round)) : nextRegular;
  }

  /** True where most of the lanes that are due expect more of the polished point. */
  private boolean wantsPolish(double[] residuals) {
    int votes = 0;
    for (int k = 0; k < residuals.length; k++) {
      if (active.byLane[k] != null && checkSchedules.get(k).isDue(residuals[k])) {
        votes += checkSchedules.get(k).polishes() ? 1 : -1;
      }
    }
    return votes > 0;
  }

  private boolean leavesPanel(ScenarioState scenario, boolean slow, boolean finite) {
    if (slow || !finite) {
      criteria.acceptMarginalCertificate(scenario);
    }
    scenario.relaxCappedErrorIfSlow();
    criteria.decideStatus(scenario);

    if (scenario.isUndecided()
        && (slow || !finite)
        && fallback.takesOver(finite ? round : Integer.MAX_VALUE)) {
      return true;
    }
    if (scenario.isUndecided() && scenario.hasUnboundedRay() && !scenario.costDropped) {
      return true;
    }
    if (scenario.isUndecided() && !finite) {
      scenario.status = SolveStatus.NUMERICAL_ERROR;
    }
    return !scenario.isUndecided();
  }

  private void narrow() {
    int[] kept = active.narrow();
    if (kept != null) {
      method.narrow(kept);
      checkSchedules = Arrays.stream(kept).mapToObj(checkSchedules::get).toList();
      forecasts = Arrays.stream(kept).mapToObj(forecasts::get).toList();
      lastResiduals = Arrays.stream(kept).mapToDouble(lane -> lastResiduals[lane]).toArray();
    }
  }
}
