package org.dualsplit.internal.driver;

import java.util.List;
import org.dualsplit.internal.method.StartingPoint;
import org.dualsplit.internal.runtime.WorkerGroup;

/** What every stage of a solve works with. */
record SolveContext(
    WorkerGroup<WorkerState> workers,
    ExecutionPlan plan,
    ProgressTracker progress,
    TerminationCriteria criteria) {
  /** Loads one scenario. Returns false where its bounds cross, which ends it. */
  boolean load(ScenarioState scenario) {
    if (ActiveScenarios.load(workers, List.of(scenario), plan.control()).hasCrossedBounds()) {
      criteria.checkAndDecide(start(List.of(scenario)));
      return false;
    }
    return true;
  }

  /** Loads scenarios, with the workers at their starting points. */
  ActiveScenarios start(List<ScenarioState> panel) {
    ActiveScenarios active = ActiveScenarios.load(workers, panel, plan.control());
    workers.defer((state, mailbox) -> state.worker.setIterate(new StartingPoint(state.worker)));
    return active;
  }

  /**
   * For a problem that a stage derives from the scenario. Its rounds and checks are not reported.
   */
  SolveContext auxiliary() {
    ProgressTracker clock = progress.silent();
    return new SolveContext(
        workers,
        plan,
        clock,
        new TerminationCriteria(
            workers.select(state -> state.auxiliary), plan.settings(), clock, true, false));
  }

  boolean hasTime() {
    return progress.secondsLeft() > 0;
  }
}
