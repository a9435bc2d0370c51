package org.dualsplit.internal.driver;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.runtime.WorkerGroup;

/**
 * Solves scenarios in groups that have the same coefficients, since the lanes of a panel share one
 * matrix. A batch that changes no coefficient is one group.
 */
final class CoefficientGroups {
  private CoefficientGroups() {}

  /** As {@link BatchSolver#run}. */
  static List<ScenarioResult> run(
      BatchSolver solver,
      WorkerGroup<WorkerState> workers,
      int from,
      int to,
      ProgressTracker progress,
      boolean countsToReference) {
    BitSet ends = new BitSet();
    if (to - from > 1) {
      workers.job().report((state, mailbox) -> changes(state.worker, from, to)).forEach(ends::or);
    }
    ends.set(to - from);
    List<ScenarioResult> outcomes = new ArrayList<>(to - from);
    while (outcomes.size() < to - from) {
      int first = from + outcomes.size();
      workers.defer((state, mailbox) -> state.worker.loadCoefficients(first));
      outcomes.addAll(
          solver.run(
              workers,
              first,
              from + ends.nextSetBit(outcomes.size() + 1),
              progress,
              countsToReference));
    }
    return outcomes;
  }

  /**
   * The scenarios, counted from {@code from}, whose coefficients here are not those of the one
   * before.
   */
  private static BitSet changes(CommonWorkerState worker, int from, int to) {
    BitSet changes = new BitSet();
    for (int scenario = from + 1; worker.hasVaryingCoefficients() && scenario < to; scenario++) {
      changes.set(
          scenario - from, !worker.overrides().coefficients().agree(scenario - 1, scenario));
    }
    return changes;
  }
}
