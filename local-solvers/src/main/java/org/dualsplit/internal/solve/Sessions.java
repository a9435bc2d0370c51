package org.dualsplit.internal.solve;

import java.util.stream.IntStream;
import org.dualsplit.internal.engine.Engine;
import org.dualsplit.internal.engine.Workers;
import org.dualsplit.internal.model.LoadedProblem;
import org.dualsplit.internal.model.Settings;
import org.dualsplit.internal.model.Share;

/** Where solving begins. */
public final class Sessions {
  private Sessions() {}

  /** Plans, partitions and sets up a loaded problem, which can then only be closed. */
  public static Session open(Engine engine, LoadedProblem problem, Settings settings) {
    Plan plan = Planner.plan(problem.summary(), settings, engine.capacity());
    double work = plan.work();
    Workers<WorkerState> workers;
    try (Workers<Share> shares = problem.partition(plan.byScenario() ? 1 : plan.workers())) {
      int count = plan.workers();
      workers =
          plan.byScenario()
              ? shares.regroup(
                  count,
                  (share, mail) -> IntStream.range(0, count).forEach(to -> mail.send(to, share)),
                  mail -> new WorkerState(mail.received(Share.class).get(0), work))
              : shares.convert((share, mail) -> new WorkerState(share, work));
    }
    try {
      return plan.byScenario()
          ? new ScenarioSession(workers, plan)
          : new SubsystemSession(workers, plan);
    } catch (RuntimeException | Error e) {
      workers.close();
      throw e;
    }
  }
}
