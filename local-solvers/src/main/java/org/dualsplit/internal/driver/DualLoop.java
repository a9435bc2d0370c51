package org.dualsplit.internal.driver;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.dualsplit.internal.driver.termination.OptimalityMeasures;
import org.dualsplit.internal.method.dual.DualMethod;
import org.dualsplit.internal.method.dual.DualState;
import org.dualsplit.internal.runtime.WorkerGroup;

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

  private final ProgressTracker progress;
  private final TerminationCriteria criteria;
  private final ActiveScenarios active;

  private final FirstOrderReview review;
  private DualMethod method;
  private List<CheckSchedule> checkSchedules;

  private int round;
  private double secondsPerRound;
  private int lastCheck;
  private int nextRegular = MIN_INTERVAL;

  DualLoop(
      SolveContext context,
      ActiveScenarios active,
      DualMethodFactory dual,
      FirstOrderReview review) {
    this.active = active;
    this.review = review;
    progress = context.progress();
    criteria = context.criteria();
    method = dual.start(active.workers, active.width());

    checkSchedules =
        Stream.generate(() -> new CheckSchedule(criteria.target(), dual.mayPolish()))
            .limit(active.width())
            .toList();
  }

  /** Goes on until no lane is live. */
  void run() {
    WorkerGroup<DualState> workers = active.workers.select(state -> state.dual);
    while (active.liveCount() > 0) {
      int nextCheck = Math.min(nextRegular, lastCheck + MAX_ROUNDS_WITHOUT_CHECK);
      // The first round sets the schedules, and shows how long a round takes.
      int maxRounds = round == 0 ? 1 : withinLimits(nextCheck - round);
      RoundsUntilCheck rounds =
          new RoundsUntilCheck(method, active.live(), checkSchedules, maxRounds);
      double began = progress.seconds();
      RoundsUntilCheck.RoundsRun done = workers.runProgram(rounds);
      secondsPerRound = (progress.seconds() - began) / done.rounds();
      method = done.method();
      active.addRounds(done.rounds());
      progress.addRounds(done.rounds());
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
    double most = Math.min(rounds, progress.secondsLeft() / 2 / secondsPerRound);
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

    boolean regular = round >= nextRegular;
    // Regular checks look for rays, which must come from the method's own points.
    boolean polished = !regular && wantsPolish(residuals);
    if (polished) {
      DualMethod.polish(active.workers.select(state -> state.dual));
    }
    List<OptimalityMeasures> measures = review.check(active.byLane, round, regular, residuals);
    lastCheck = round;
    for (int k = 0; k < residuals.length; k++) {
      checkSchedules.get(k).recordCheck(measures.get(k), residuals[k], polished);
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

  private void narrow() {
    int[] kept = active.narrow();
    if (kept != null) {
      method.narrow(kept);
      checkSchedules = Arrays.stream(kept).mapToObj(checkSchedules::get).toList();
    }
  }
}
