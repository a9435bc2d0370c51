package org.dualsplit.internal.method.metric;

import java.util.UUID;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.ProblemStructure;
import org.dualsplit.internal.method.primal.DualisedRows;
import org.dualsplit.internal.method.primal.LagrangianRelaxation;
import org.dualsplit.internal.method.primal.ProximalRegularisation;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.runtime.Holder;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.WorkerGroup;

/**
 * One worker's part of the dual problem (5): the rows that have a dual, the primal step that
 * minimises the Lagrangian, and the metric L. It is fixed after set-up, and serves every round and
 * scenario.
 */
public final class DualProblem implements SizedState {
  private static final long serialVersionUID = 1;

  /** Set on workers of one JVM that each hold the whole problem, and so can share one factor. */
  public final Holder<UUID> sharedFactorKey = new Holder<>();

  final Holder<LagrangianRelaxation> relaxation = new Holder<>();
  final Holder<FactoredMetric> metric = new Holder<>();
  private final Holder<DualisedRows> rows = new Holder<>();
  private final Holder<MetricWorkspace> workspace = new Holder<>();
  private final CommonWorkerState worker;

  public DualProblem(CommonWorkerState worker) {
    this.worker = worker;
  }

  /**
   * Chooses the dual rows by the splitting, and has a builder make the primal step and the metric.
   *
   * @param maxEntries the size of the largest factor that a worker should hold
   * @param scenarios how many the metric will serve
   */
  public static MetricBuilder.MetricDescription setUp(
      WorkerGroup<DualProblem> workers,
      MetricBuilder builder,
      Settings settings,
      ProblemStructure structure,
      double maxEntries,
      int scenarios) {
    boolean keepsEqualities = settings.splitting() == Settings.Splitting.EQUALITIES;
    workers.defer((problem, mailbox) -> problem.begin(keepsEqualities));
    ProximalRegularisation regularisation =
        ProximalRegularisation.of(workers.job().select(DualProblem::worker));
    MetricBuilder.MetricDescription built =
        builder.build(
            new MetricBuilder.BuildContext(
                workers.select(problem -> problem.workspace.get()),
                settings,
                structure,
                regularisation,
                maxEntries,
                scenarios));
    workers.defer((problem, mailbox) -> problem.workspace.clear());
    return built;
  }

  private void begin(boolean keepsEqualities) {
    metric.clear();
    rows.set(
        keepsEqualities
            ? DualisedRows.keepingEqualities(worker)
            : DualisedRows.keepingBounds(worker));
    workspace.set(new MetricWorkspace(this));
  }

  public CommonWorkerState worker() {
    return worker;
  }

  public DualisedRows rows() {
    return rows.get();
  }

  public LagrangianRelaxation relaxation() {
    return relaxation.get();
  }

  public FactoredMetric metric() {
    return metric.get();
  }

  @Override
  public long bytes() {
    return rows.bytes() + relaxation.bytes() + metric.bytes();
  }
}
