package org.dualsplit.internal.driver;

import java.util.List;
import org.dualsplit.internal.driver.termination.OptimalityMeasures;
import org.dualsplit.internal.problem.Progress;
import org.dualsplit.internal.problem.ScenarioResult;
import org.jspecify.annotations.Nullable;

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

  /** A tracker with the same deadline, which reports nothing. */
  ProgressTracker silent() {
    return new ProgressTracker(secondsLeft(), 1, check -> {});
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

  void stepped() {
    monitor.stepped();
  }

  void checked(int finished, double violation, double gap) {
    scenariosLeft -= finished;
    monitor.checked(new Progress(rounds, seconds(), scenariosLeft, violation, gap));
  }

  void checked(ScenarioState scenario, OptimalityMeasures measure) {
    checked(new ScenarioState[] {scenario}, List.of(measure));
  }

  /** Tells the monitor of a check of these lanes. */
  void checked(@Nullable ScenarioState[] lanes, List<OptimalityMeasures> measures) {
    int finished = 0;
    double violation = 0;
    double gap = 0;
    for (int k = 0; k < lanes.length; k++) {
      ScenarioState scenario = lanes[k];
      if (scenario != null) {
        finished += scenario.isUndecided() ? 0 : 1;
        violation = Math.max(violation, measures.get(k).violation());
        gap = Math.max(gap, measures.get(k).relativeGap());
      }
    }
    checked(finished, violation, gap);
  }

  /** Reports a worker's check in the driver's terms. The worker began at {@code since} seconds. */
  void relay(Progress check, double since, int finished, boolean isCurrent) {
    Progress own =
        new Progress(
            rounds + check.round(),
            since + check.seconds(),
            scenariosLeft - finished,
            check.violation(),
            check.gap());
    if (isCurrent) {
      monitor.checked(own);
    } else {
      monitor.recalled(own);
    }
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
