package org.dualsplit.internal.driver;

import java.io.Serializable;
import java.util.List;
import org.dualsplit.internal.method.ScenarioPanelPool;
import org.dualsplit.internal.method.dual.DualMethod;
import org.dualsplit.internal.method.dual.DualState;
import org.dualsplit.internal.runtime.Task;
import org.dualsplit.internal.runtime.WorkerGroup;

/**
 * Rounds of a dual method, until the residuals call for a check or {@code maxRounds} have run.
 * Nothing else needs the driver between checks, so an engine may run these where the workers are.
 */
record RoundsUntilCheck(
    DualMethod method, boolean[] live, List<CheckSchedule> schedules, int maxRounds)
    implements Task.Program<WorkerGroup<DualState>, RoundsUntilCheck.RoundsRun> {
  /** The method as the rounds left it, and the residuals of the last. */
  record RoundsRun(DualMethod method, int rounds, double[] residuals) implements Serializable {}

  @Override
  public RoundsRun run(WorkerGroup<DualState> workers) {
    for (int rounds = 1; ; rounds++) {
      double[] residuals = method.round(workers, live);
      if (rounds >= maxRounds || isDue(residuals)) {
        return new RoundsRun(method, rounds, residuals);
      }
    }
  }

  /** True where a check could end the panel or narrow it, or a lane has overflowed. */
  boolean isDue(double[] residuals) {
    int waiting = 0;
    for (int k = 0; k < live.length; k++) {
      if (live[k] && !Double.isFinite(residuals[k])) {
        return true;
      }
      waiting += live[k] && !schedules.get(k).isDue(residuals[k]) ? 1 : 0;
    }
    return waiting == 0 || ScenarioPanelPool.widthFor(waiting) < live.length;
  }
}
