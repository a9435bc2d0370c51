package org.dualsplit.internal.method.metric;

import java.util.stream.IntStream;
import org.dualsplit.internal.method.kkt.DistributedFactor;
import org.dualsplit.internal.method.kkt.KktSystem;
import org.dualsplit.internal.method.kkt.PivotPolicy;
import org.dualsplit.internal.method.primal.DualisedRows;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.jspecify.annotations.Nullable;

/**
 * L = Q on the equalities, by a sparse Cholesky factor across all partitions. L is diagonal on the
 * other rows. Where there are both kinds, L is doubled, so that it dominates Q despite the entries
 * left out between them.
 */
final class ExactMetric implements MetricBuilder {
  private static final double[] NONE = new double[0];

  @Override
  public MetricDescription build(BuildContext context) {
    MetricDescription built = buildIfAffordable(context, Double.POSITIVE_INFINITY);
    if (built == null) {
      throw new BadInputException(
          "the exact metric's factor does not fit in a worker's memory; use --metric cluster");
    }
    return built;
  }

  /** Returns null where the factor would not fit, or would take a worker over {@code maxFlops}. */
  static @Nullable MetricDescription buildIfAffordable(BuildContext context, double maxFlops) {
    WorkerGroup<MetricWorkspace> workers = context.workers();
    double maxEntries = context.maxEntries();
    context.setUpPrimalStep((workspace, j) -> false);
    KktSystem.FactorCost cost =
        KktSystem.connect(
            workers
                .job()
                .then(
                    (workspace, mailbox) ->
                        workspace.system.setOrClear(order(workspace, maxEntries)))
                .select(workspace -> workspace.system),
            maxEntries);
    if (!(cost.flops() < maxFlops)) {
      workers.defer((workspace, mailbox) -> workspace.system.clear());
      return null;
    }
    RowGroups.form(
        workers,
        (workspace, rows) ->
            IntStream.range(0, rows.problem().rows().own())
                .map(
                    row ->
                        rows.isHardEquality(row) ? RowGroups.IN_EXACT_FACTOR : RowGroups.UNGROUPED)
                .toArray());
    double[] counts =
        workers.job().sum((workspace, mailbox) -> countHardEqualitiesAndOthers(workspace.rows()));
    boolean anyPlain = counts[0] > 0;
    boolean anyOther = counts[1] > 0;
    Job<MetricWorkspace> job;
    if (anyOther) {
      ClosedFormBlocks.order(workers, maxEntries);
      job = ClosedFormBlocks.assemble(workers.job());
    } else {
      job = workers.job();
    }
    job.then(ExactMetric::factor)
        .exchange()
        .then(
            (workspace, mailbox) -> {
              DistributedFactor factor = workspace.system.get().factor();
              workspace.system.clear();
              factor.factorSeparator(mailbox, PivotPolicy.RESTORE);
              double[] diagonal =
                  anyOther
                      ? ClosedFormBlocks.takeDiagonal(workspace)
                      : new double[workspace.rows().own()];
              workspace
                  .setMetric(new FactoredMetric(diagonal, factor))
                  .scale(anyPlain && anyOther ? 2 : 1);
            })
        .run();
    return new MetricDescription(
        "exact", cost.spans(), !anyOther, (long) cost.entries() + " factor entries");
  }

  private static @Nullable KktSystem order(MetricWorkspace workspace, double maxEntries) {
    DualisedRows rows = workspace.rows();
    boolean[] plain = new boolean[rows.problem().rows().count()];
    for (int row = 0; row < plain.length; row++) {
      plain[row] = rows.isHardEquality(row);
    }
    KktSystem.KktLayout layout =
        new KktSystem.KktLayout(
            rows.problem(),
            rows.boundary(workspace.worker().boundary()),
            plain,
            new boolean[workspace.problem().variables().count()]);
    return KktSystem.of(layout, workspace.curvature().blocks(), workspace.kernels(), maxEntries);
  }

  private static void factor(MetricWorkspace workspace, Mailbox mailbox) {
    KktSystem kkt = workspace.system.get();
    if (workspace.dual.sharedFactorKey.isSet()) {
      kkt.factorJointly(workspace.dual.sharedFactorKey.take());
    }
    kkt.refactor(workspace.curvature(), NONE, NONE, 0, PivotPolicy.RESTORE, mailbox);
  }

  private static double[] countHardEqualitiesAndOthers(DualisedRows rows) {
    double[] kinds = new double[2];
    for (int row = 0; row < rows.problem().rows().own(); row++) {
      kinds[rows.isHardEquality(row) ? 0 : 1]++;
    }
    return kinds;
  }
}
