package org.dualsplit.internal.driver;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.LoadedScenarios;
import org.dualsplit.internal.method.ScenarioPanelPool;
import org.dualsplit.internal.method.VariableShift;
import org.dualsplit.internal.problem.Conflict;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.jspecify.annotations.Nullable;

/** Which scenario is in which lane of the workers' panels. A lane that has finished is null. */
final class ActiveScenarios {
  final WorkerGroup<WorkerState> workers;
  private final boolean hasOffsets;
  @Nullable ScenarioState[] byLane;

  /** By lane as loaded, the variables and rows whose own bounds contradict each other. */
  final int[] crossedBounds;

  private ActiveScenarios(
      WorkerGroup<WorkerState> workers,
      @Nullable ScenarioState[] byLane,
      List<LoadReport> reports) {
    this.workers = workers;
    this.byLane = byLane;
    hasOffsets = reports.stream().anyMatch(LoadReport::hasOffsets);
    crossedBounds = new int[byLane.length];
    Arrays.setAll(crossedBounds, k -> reports.stream().mapToInt(each -> each.crossed[k]).sum());
  }

  /** What a worker saw of the data as it loaded them. */
  private record LoadReport(boolean hasOffsets, int[] crossed) implements Serializable {
    static LoadReport of(CommonWorkerState worker) {
      LoadedScenarios data = worker.scenarios();
      int[] crossed = new int[worker.lanes()];
      Arrays.setAll(crossed, k -> (int) data.crossed(k).stream().filter(Conflict::upper).count());
      return new LoadReport(data.hasOffsets(worker), crossed);
    }
  }

  /** Loads the scenarios on the workers, shifted to their origins where those are far from zero. */
  static ActiveScenarios load(
      WorkerGroup<WorkerState> workers, List<ScenarioState> scenarios, boolean control) {
    ActiveScenarios active = loadUnshifted(workers, scenarios, control);
    if (active.hasOffsets) {
      VariableShift.toOrigins(workers.select(state -> state.worker));
    }
    return active;
  }

  /** Loads the scenarios as written, padding the panel with idle copies of the last. */
  static ActiveScenarios loadUnshifted(
      WorkerGroup<WorkerState> workers, List<ScenarioState> scenarios, boolean control) {
    @Nullable ScenarioState[] states =
        new ScenarioState[ScenarioPanelPool.widthFor(scenarios.size())];
    int[] numbers = new int[states.length];
    for (int k = 0; k < numbers.length; k++) {
      states[k] = k < scenarios.size() ? scenarios.get(k) : null;
      numbers[k] = scenarios.get(Math.min(k, scenarios.size() - 1)).number;
    }
    return new ActiveScenarios(
        workers,
        states,
        loading(workers, numbers, control).report((state, mailbox) -> LoadReport.of(state.worker)));
  }

  /** A job that begins by loading scenarios as written. */
  static Job<WorkerState> loading(
      WorkerGroup<WorkerState> workers, int[] numbers, boolean control) {
    Job<WorkerState> job =
        workers
            .job()
            .then(
                (state, mailbox) -> {
                  state.termination.reset();
                  state.auxiliary.reset();
                });
    LoadedScenarios.load(job.select(state -> state.worker), numbers, control);
    return job;
  }

  boolean hasCrossedBounds() {
    return Arrays.stream(crossedBounds).sum() > 0;
  }

  int width() {
    return byLane.length;
  }

  boolean[] live() {
    boolean[] live = new boolean[byLane.length];
    for (int k = 0; k < live.length; k++) {
      live[k] = byLane[k] != null;
    }
    return live;
  }

  int liveCount() {
    int count = 0;
    for (ScenarioState scenario : byLane) {
      count += scenario == null ? 0 : 1;
    }
    return count;
  }

  void dropDecided() {
    for (int k = 0; k < byLane.length; k++) {
      ScenarioState scenario = byLane[k];
      byLane[k] = scenario != null && scenario.isUndecided() ? scenario : null;
    }
  }

  void addRounds(int rounds) {
    for (ScenarioState scenario : byLane) {
      if (scenario != null) {
        scenario.rounds += rounds;
      }
    }
  }

  /** Narrows the panels if the live lanes fit a narrower one; returns the lanes kept, or null. */
  int @Nullable [] narrow() {
    int live = liveCount();
    if (live == 0 || ScenarioPanelPool.widthFor(live) == width()) {
      return null;
    }
    @Nullable ScenarioState[] old = byLane;
    int[] kept =
        IntStream.concat(
                IntStream.range(0, old.length).filter(k -> old[k] != null),
                IntStream.range(0, old.length).filter(k -> old[k] == null))
            .limit(ScenarioPanelPool.widthFor(live))
            .toArray();
    byLane = new ScenarioState[kept.length];
    for (int k = 0; k < kept.length; k++) {
      byLane[k] = old[kept[k]];
    }
    workers.defer((state, mailbox) -> LoadedScenarios.narrow(state.worker, kept));
    return kept;
  }
}
