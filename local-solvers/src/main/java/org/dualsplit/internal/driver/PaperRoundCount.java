package org.dualsplit.internal.driver;

import java.util.List;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.StartingPoint;
import org.dualsplit.internal.method.dual.DualMethod;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.runtime.WorkerValue;

/** Counts rounds as the paper does: from zero duals until ‖z − z*‖₂ ≤ 0.005 ‖z*‖₂. */
final class PaperRoundCount {

  private PaperRoundCount() {}

  /** Takes the warm starts of these scenarios as the goal. */
  static void run(SolveContext context, DualMethodFactory dual, List<ScenarioState> panel) {
    ProgressTracker progress = context.progress();
    TerminationCriteria criteria = context.criteria();
    dual.prepare(context.workers());
    ActiveScenarios active =
        ActiveScenarios.loadUnshifted(context.workers(), panel, context.plan().control());
    WorkerValue<double[]> goal =
        active.workers.make(
            (state, mailbox) -> {
              double[] values = new StartingPoint(state.worker).values(state.worker);
              state.worker.setIterate(StartingPoint.cold(state.worker));
              return values;
            });
    DualMethod method = dual.start(active.workers, active.width());
    for (int round = 1, nextReport = 1; active.liveCount() > 0; round++) {
      method.round(active.workers.select(state -> state.dual), active.live());
      active.addRounds(1);
      progress.addRounds(1);
      double[] sums =
          active.workers.job().sum((state, mailbox) -> distances(state.worker, goal.get(mailbox)));
      int finished = 0;
      double farthest = 0;
      for (int k = 0; k < active.width(); k++) {
        ScenarioState scenario = active.byLane[k];
        if (scenario != null) {
          double distance = sums[2 * k] == 0 ? 0 : Math.sqrt(sums[2 * k] / sums[2 * k + 1]);
          farthest = Math.max(farthest, distance);
          if (distance > SolverSession.NEAR_REFERENCE) {
            criteria.decide(scenario, false);
          } else {
            criteria.end(
                scenario,
                Double.isNaN(distance) ? SolveStatus.NUMERICAL_ERROR : SolveStatus.OPTIMAL);
          }
          finished += scenario.isUndecided() ? 0 : 1;
          active.byLane[k] = scenario.isUndecided() ? scenario : null;
        }
      }
      if (finished > 0 || round >= nextReport) {
        progress.checked(finished, farthest, farthest);
        nextReport = round + 1 + round / 10;
      }
      int[] kept = active.narrow();
      if (kept != null) {
        method.narrow(kept);
      }
    }
    active.workers.free(goal);
  }

  /** By lane, the squared distance from the goal and the goal's squared norm. */
  private static double[] distances(CommonWorkerState worker, double[] goal) {
    double[] values = worker.iterate().values(worker);
    int lanes = worker.lanes();
    double[] sums = new double[2 * lanes];
    for (int at = 0, end = worker.problem().variables().home() * worker.problem().steps() * lanes;
        at < end; ) {
      for (int k = 0; k < lanes; k++, at++) {
        sums[2 * k] += (values[at] - goal[at]) * (values[at] - goal[at]);
        sums[2 * k + 1] += goal[at] * goal[at];
      }
    }
    return sums;
  }
}
