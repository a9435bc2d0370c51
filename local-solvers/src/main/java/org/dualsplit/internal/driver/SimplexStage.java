package org.dualsplit.internal.driver;

import java.util.List;
import org.dualsplit.internal.method.simplex.BatchSimplex;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.runtime.WorkerValue;

/** The simplex method on the loaded scenario, and the check of its point. */
record SimplexStage(WorkerGroup<WorkerState> workers, WorkerValue<BatchSimplex> simplex) {
  /** The workers must {@code free} it. */
  static SimplexStage start(WorkerGroup<WorkerState> workers) {
    return new SimplexStage(workers, workers.make((state, mailbox) -> new BatchSimplex()));
  }

  /**
   * Ends the scenario only at a point that is right to rounding, and returns true where that is its
   * only optimum. See {@link BatchSimplex#solve}.
   */
  boolean run(
      ScenarioState scenario,
      boolean goesOn,
      TerminationCriteria criteria,
      ProgressTracker progress) {
    WorkerValue<BatchSimplex> method = simplex;
    int maxPivots = criteria.roundsLeft(scenario);
    BatchSimplex.SimplexOutcome outcome =
        workers
            .job()
            .report((state, mailbox) -> method.get(mailbox).solve(state.worker, goesOn, maxPivots))
            .get(0);

    ScenarioState[] lane = {scenario};
    if (outcome.hasPoint() && criteria.check(lane).get(0).isExact(false)) {
      // Only a success counts, so that a limit on rounds leaves the interior method all of them.
      int rounds = Math.max(1, outcome.pivots());
      scenario.rounds += rounds;
      progress.addRounds(rounds);
      criteria.decide(scenario, false);
      progress.checked(lane, List.of(scenario.best));
    }
    return outcome.isUnique() && scenario.status == SolveStatus.OPTIMAL;
  }
}
