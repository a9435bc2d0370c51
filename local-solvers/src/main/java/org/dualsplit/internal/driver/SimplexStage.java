package org.dualsplit.internal.driver;

import java.util.List;
import org.dualsplit.internal.driver.termination.OptimalityMeasures;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.simplex.SimplexSolver;
import org.dualsplit.internal.method.simplex.SimplexWorker;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.runtime.WorkerValue;

/** The simplex method on the loaded scenario, and the check of its point. */
final class SimplexStage {
  /** A round is so much work, about a second's. */
  private static final double WORK_PER_ROUND = 3e8;

  private final WorkerGroup<WorkerState> workers;
  private final WorkerValue<SimplexWorker> simplex;
  private final boolean mustBeExact;
  private SimplexSolver.SimplexProgress last = SimplexSolver.SimplexProgress.BEGUN;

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
    last = SimplexSolver.SimplexProgress.BEGUN;
    return this;
  }

  /**
   * Goes on until the solve ends, or has done so much work in all. A round in which it gives up is
   * neither checked nor counted, so that a limit on rounds leaves the next method what it can.
   */
  void run(
      ScenarioState scenario,
      double maxWork,
      TerminationCriteria criteria,
      ProgressTracker progress) {
    WorkerValue<SimplexWorker> method = simplex;
    while (scenario.isUndecided() && mayGoOn(maxWork)) {
      double until = Math.min(maxWork, last.work() + WORK_PER_ROUND);
      last = workers.job().report((state, mailbox) -> method.get(mailbox).advance(until)).get(0);
      if (last.isOptimal() || mayGoOn(maxWork)) {
        check(scenario, criteria, progress);
      }
    }
  }

  private boolean mayGoOn(double maxWork) {
    return last.isRunning() && last.work() < maxWork;
  }

  /** That of the present solve. */
  double work() {
    return last.work();
  }

  boolean isUnique() {
    return last.isUnique();
  }

  private void check(
      ScenarioState scenario, TerminationCriteria criteria, ProgressTracker progress) {

    Job<CommonWorkerState> job = workers.job().select(state -> state.worker);
    SimplexWorker.publish(job, simplex);
    workers.defer(job);
    ScenarioState[] lane = {scenario};
    List<OptimalityMeasures> measures = criteria.check(lane);
    scenario.rounds++;
    progress.addRounds(1);
    if ((last.isOptimal() && (!mustBeExact || scenario.isExact()))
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
