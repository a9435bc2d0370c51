package org.dualsplit.internal.method.metric;

import java.util.stream.IntStream;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.method.kkt.DistributedFactor;
import org.dualsplit.internal.method.kkt.FactorAnalysis;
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
    MetricDescription built =
        buildIfAffordable(context, context.maxEntries(), Double.POSITIVE_INFINITY);
    if (built == null) {
      throw new BadInputException(
          "the exact metric's factor does not fit in a worker's memory; use --metric cluster");
    }
    return built;
  }

  /** Returns null where the factor would take a worker over either limit. */
  static @Nullable MetricDescription buildIfAffordable(
      BuildContext context, double maxFactorEntries, double maxFlops) {
    WorkerGroup<MetricWorkspace> workers = context.workers();
    context.setUpPrimalStep((workspace, j) -> false);
    FactorAnalysis.FactorCost cost =
        FactorAnalysis.analyse(
            workers
                .job()
                .then((workspace, mailbox) -> workspace.system.set(system(workspace)))
                .select(workspace -> workspace.system.get().analysis()),
            FactorAnalysis.Elimination.LOCAL_NODES,
            new SymbolicFactor.FactorBudget(maxFactorEntries, maxFlops, 1, 1));
    if (!(cost.flops() < maxFlops)) {
      workers.defer((workspace, mailbox) -> workspace.system.clear());
      return null;
    }
    workers
        .job()
        .select(workspace -> workspace.system.get())
        .then((system, mailbox) -> system.allocate(cost, mailbox))
        .exchangeIf(cost.spans())
        .then((system, mailbox) -> system.factor().connect(mailbox))
        .run();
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
      ClosedFormBlocks.order(workers, context.maxEntries());
      job = ClosedFormBlocks.assemble(workers.job());
    } else {
      job = workers.job();
    }
    DistributedFactor.addComplementFactor(
        job.then(ExactMetric::factor).select(workspace -> workspace.system.get().factor()),
        cost,
        PivotPolicy.RESTORE,
        1);
    job.then(
            (workspace, mailbox) -> {
              DistributedFactor factor = workspace.system.get().factor();
              workspace.system.clear();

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

  private static KktSystem system(MetricWorkspace workspace) {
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
    return new KktSystem(layout, workspace.curvature().blocks(), workspace.kernels());
  }

  private static void factor(MetricWorkspace workspace, Mailbox mailbox) {
    KktSystem kkt = workspace.system.get();
    if (workspace.dual.sharedFactorKey.isSet()) {
      kkt.factor().cholesky().factorJointly(workspace.dual.sharedFactorKey.take());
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
