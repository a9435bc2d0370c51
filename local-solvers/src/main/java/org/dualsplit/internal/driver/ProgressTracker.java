package org.dualsplit.internal.driver;

import java.util.List;
import org.dualsplit.internal.problem.Progress;
import org.dualsplit.internal.problem.ScenarioResult;

/** The clock and the progress of one call to solve. Only the time limit depends on the clock. */
final class ProgressTracker {
  private final long began = System.nanoTime();
  private final double limit;
  private final SolverSession.Monitor monitor;
  private int scenariosLeft;
  private long rounds;
  private double reserved;

  ProgressTracker(double limit, int scenarios, SolverSession.Monitor monitor) {
    this.limit = limit;
    this.monitor = monitor;
    scenariosLeft = scenarios;
  }

  double seconds() {
    return (System.nanoTime() - began) / 1e9;
  }

  double secondsLeft() {
    return Double.isInfinite(limit) ? limit : limit - reserved - seconds();
  }

  /** Brings the limit forward by half a step, so that solving ends at the step nearest to it. */
  void expectStepsOf(double seconds) {
    reserved = seconds / 2;
  }

  long rounds() {
    return rounds;
  }

  void addRounds(long moreRounds) {
    rounds += moreRounds;
  }

  void checked(int finished, double violation, double gap) {
    scenariosLeft -= finished;
    monitor.checked(new Progress(rounds, seconds(), scenariosLeft, violation, gap));
  }

  /**
   * Reports a worker's check in the driver's terms. The worker began {@code scenarios} scenarios at
   * {@code since} seconds.
   */
  void relay(Progress check, double since, int scenarios) {
    monitor.recalled(
        new Progress(
            rounds + check.round(),
            since + check.seconds(),
            scenariosLeft - scenarios + check.scenariosLeft(),
            check.violation(),
            check.gap()));
  }

  void finished(List<ScenarioResult> outcomes) {
    double violation = 0;
    double gap = 0;
    for (ScenarioResult outcome : outcomes) {
      double own = outcome.relativeGap();
      violation = outcome.violation() > violation ? outcome.violation() : violation;
      gap = own > gap ? own : gap;
    }
    checked(outcomes.size(), violation, gap);
  }
}
