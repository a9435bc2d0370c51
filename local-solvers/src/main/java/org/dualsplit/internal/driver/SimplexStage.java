package org.dualsplit.internal.driver;

import org.dualsplit.internal.driver.termination.OptimalityMeasures;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.StartingPoint;
import org.dualsplit.internal.method.simplex.SimplexSolver;
import org.dualsplit.internal.method.simplex.SimplexWorker;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.runtime.WorkerValue;

/** The simplex method on the loaded scenario. It must be closed. */
final class SimplexStage {
  /** A round is so much work, about a second's. */
  private static final double WORK_PER_ROUND = 3e8;

  private final SolveContext context;
  private final WorkerGroup<CommonWorkerState> workers;
  private final WorkerValue<SimplexWorker> simplex;
  private SimplexSolver.SimplexProgress last = SimplexSolver.SimplexProgress.BEGUN;

  SimplexStage(SolveContext context) {
    this.context = context;
    workers = context.workers().select(state -> state.worker);
    simplex = workers.make((state, mailbox) -> new SimplexWorker());
  }

  void start(SimplexSolver.SimplexGoal goal) {
    Job<CommonWorkerState> job = workers.job();
    SimplexWorker.start(job, simplex, goal);
    workers.defer(job);
    last = SimplexSolver.SimplexProgress.BEGUN;
  }

  /** Takes one round. Returns false where the solve has ended, or has done so much work in all. */
  boolean advance(double maxWork) {
    if (last.isRunning() && last.work() < maxWork) {
      WorkerValue<SimplexWorker> method = simplex;
      double until = Math.min(maxWork, last.work() + WORK_PER_ROUND);
      last = workers.job().report((state, mailbox) -> method.get(mailbox).advance(until)).get(0);
    }
    return last.isRunning() && last.work() < maxWork;
  }

  /**
   * Advances, and checks each round's point. A round in which it gives up is neither checked nor
   * counted, so that a limit on rounds leaves the next method what it can.
   */
  void solve(ScenarioState scenario, double maxWork, boolean mustBeExact) {
    TerminationCriteria criteria = context.criteria();
    while (scenario.isUndecided() && last.isRunning() && (advance(maxWork) || last.isOptimal())) {
      WorkerValue<PrimalDualPoint> found = point();
      workers.defer(
          (worker, mailbox) -> {
            PrimalDualPoint point = found.take(mailbox);
            worker.setIterate(new StartingPoint(worker, lane -> point));
          });
      OptimalityMeasures measure = criteria.check(scenario);
      scenario.rounds++;
      context.progress().addRounds(1);
      if ((last.isOptimal() && (!mustBeExact || scenario.isExact()))
          || criteria.limitReached(scenario) != null) {
        criteria.decide(scenario, false);
      }
      context.progress().checked(scenario, measure);
    }
  }

  SimplexSolver.SimplexProgress progress() {
    return last;
  }

  WorkerValue<PrimalDualPoint> point() {
    Job<CommonWorkerState> job = workers.job();
    WorkerValue<PrimalDualPoint> point = SimplexWorker.point(job, simplex);
    workers.defer(job);
    return point;
  }

  /** Forgets the matrix and the bases, so that another method has their memory. */
  void clear() {
    WorkerValue<SimplexWorker> method = simplex;
    workers.defer((worker, mailbox) -> method.get(mailbox).clear());
  }

  void close() {
    workers.free(simplex);
  }
}
