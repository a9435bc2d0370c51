package org.dualsplit.internal.driver;

import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.StartingPoint;
import org.dualsplit.internal.method.dual.DualMethod;
import org.dualsplit.internal.method.dual.DualState;
import org.dualsplit.internal.method.dual.QuasiNewtonMethod;
import org.dualsplit.internal.runtime.WorkerGroup;

/** Estimates how many bounds are active at the optima of a batch, from a few cheap rounds. */
final class ActiveBoundProbe {
  private ActiveBoundProbe() {}

  /**
   * The mean over one narrow panel of evenly spaced scenarios. Workers that each hold the whole
   * problem take the same ones, and so agree.
   */
  static double meanActiveBounds(
      WorkerGroup<WorkerState> workers, DualMethod.DualSetup setup, ExecutionPlan plan) {
    int lanes = Math.min(plan.width(), Kernels.LANE_MULTIPLE);
    int spacing = plan.scenariosPerSetUp() / lanes;
    List<ScenarioState> sample =
        IntStream.range(0, lanes).mapToObj(k -> new ScenarioState(k * spacing)).toList();
    boolean[] live = ActiveScenarios.load(workers, sample, plan.control()).live();
    workers.defer((state, mailbox) -> state.worker.setIterate(StartingPoint.cold(state.worker)));
    WorkerGroup<DualState> duals = workers.select(state -> state.dual);
    DualMethod method = new QuasiNewtonMethod(duals, setup, lanes);
    for (int round = 0; round < SelectionTuning.PROBE_ROUNDS; round++) {
      method.round(duals, live);
    }
    return duals.job().sum((state, mailbox) -> new double[] {state.activeBounds()})[0] / lanes;
  }
}
