package org.dualsplit.internal.driver;

import java.util.List;
import org.dualsplit.internal.driver.termination.OptimalityMeasures;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.simplex.SimplexSolver;
import org.dualsplit.internal.method.simplex.SimplexWorker;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.runtime.WorkerValue;

/** The simplex method on the loaded scenario, and the check of its point. */
final class SimplexStage {
  /** A round is so much work, about a second's. A check follows each. */
  private static final double WORK_PER_ROUND = 3e8;

  /** How a solve ended. */
  enum SimplexEnd {
    ONLY_OPTIMUM,
    OPTIMUM,
    OUT_OF_WORK,
    /** It reached a limit, or found no optimum that passed the check. */
    OTHER
  }

  private final WorkerGroup<WorkerState> workers;
  private final WorkerValue<SimplexWorker> simplex;
  private final boolean mustBeExact;
  private double work;

  /** It must be closed. */
  SimplexStage(WorkerGroup<WorkerState> workers, boolean mustBeExact) {
    this.workers = workers;
    this.mustBeExact = mustBeExact;
    simplex = workers.make((state, mailbox) -> new SimplexWorker());
  }

  SimplexStage start(SimplexSolver.SimplexGoal goal) {
    Job<CommonWorkerState> job = workers.job().select(state -> state.worker);
    SimplexWorker.start(job, simplex, goal);
    workers.defer(job);
    work = 0;
    return this;
  }

  /** Goes on until the solve has done so much work in all. */
  SimplexEnd run(
      ScenarioState scenario,
      double maxWork,
      TerminationCriteria criteria,
      ProgressTracker progress) {
    WorkerValue<SimplexWorker> method = simplex;
    while (work < maxWork) {
      double until = Math.min(maxWork, work + WORK_PER_ROUND);
      SimplexSolver.SimplexProgress last =
          workers.job().report((state, mailbox) -> method.get(mailbox).advance(until)).get(0);
      work = last.work();

      if (!last.isOptimal() && !(last.isRunning() && work < maxWork)) {
        return last.isRunning() ? SimplexEnd.OUT_OF_WORK : SimplexEnd.OTHER;
      }
      check(scenario, last.isOptimal(), criteria, progress);
      if (scenario.status == SolveStatus.OPTIMAL) {
        return last.isUnique() ? SimplexEnd.ONLY_OPTIMUM : SimplexEnd.OPTIMUM;
      }
      if (last.isOptimal() || !scenario.isUndecided()) {
        return SimplexEnd.OTHER;
      }
    }
    return SimplexEnd.OUT_OF_WORK;
  }

  private void check(
      ScenarioState scenario,
      boolean isLast,
      TerminationCriteria criteria,
      ProgressTracker progress) {
    Job<CommonWorkerState> job = workers.job().select(state -> state.worker);
    SimplexWorker.publish(job, simplex);
    workers.defer(job);
    ScenarioState[] lane = {scenario};
    List<OptimalityMeasures> measures = criteria.check(lane);
    scenario.rounds++;
    progress.addRounds(1);
    if ((isLast && (!mustBeExact || scenario.isExact()))
        || criteria.limitReached(scenario) != null) {
      criteria.decide(scenario, false);
    }
    progress.checked(lane, measures);
  }

  /** Forgets the matrix and the bases, so that another method has their memory. */
  void clear() {
    WorkerValue<SimplexWorker> method = simplex;
    workers.defer((state, mailbox) -> method.get(mailbox).clear());
  }

  void close() {
    workers.free(simplex);
  }
}
