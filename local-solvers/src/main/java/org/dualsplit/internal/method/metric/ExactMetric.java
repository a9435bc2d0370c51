package org.dualsplit.internal.method.metric;

import java.util.stream.IntStream;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.method.kkt.DistributedFactor;
import org.dualsplit.internal.method.kkt.FactorCost;
import org.dualsplit.internal.method.kkt.FactorResources;
import org.dualsplit.internal.method.kkt.PivotPolicy;
import org.dualsplit.internal.method.primal.DualisedRows;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.jspecify.annotations.Nullable;

/**
 * L = Q on the equalities, by a sparse Cholesky factor across all partitions. L is diagonal on the
 * other rows. Where there are both kinds, L is doubled, so that it dominates Q despite the entries
 * left out between them.
 */
final class ExactMetric implements MetricBuilder {

  @Override
  public MetricDescription build(BuildContext context) {
    MetricDescription built =
        buildIfAffordable(context, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);
    if (built == null) {
      throw new BadInputException(
          "the exact metric's factor does not fit in the workers' memory; use --metric cluster");
    }
    return built;
  }

  /** Returns null where the factor does not fit, or would take a worker over either limit. */
  static @Nullable MetricDescription buildIfAffordable(
      BuildContext context, double maxFactorEntries, double maxFlops) {
    WorkerGroup<MetricWorkspace> workers = context.workers();
    context.setUpPrimalStep((workspace, j) -> false);
    RowGroups.form(
        workers,
        (workspace, rows) ->
            IntStream.range(0, rows.problem().rows().own())
                .map(
                    row ->
                        rows.isHardEquality(row) ? RowGroups.IN_EXACT_FACTOR : RowGroups.UNGROUPED)
                .toArray());
    FactorResources resources = context.resources();
    FactorCost cost =
        ExactFactor.analyse(
            context, new SymbolicFactor.FactorBudget(maxFactorEntries, maxFlops, 1, 1));
    if (!(cost.busiestFlops() < maxFlops && cost.fits(resources))) {
      workers.defer((workspace, mailbox) -> workspace.exact.clear());
      return null;
    }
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
    job.then(
        (workspace, mailbox) -> workspace.exact.get().factorLocal(workspace, resources, mailbox));
    DistributedFactor.addComplementFactor(
        job.select(workspace -> workspace.exact.get().factor.get()), cost, PivotPolicy.RESTORE);
    job.then(
            (workspace, mailbox) -> {
              double[] diagonal =
                  anyOther
                      ? ClosedFormBlocks.takeDiagonal(workspace)
                      : new double[workspace.rows().own()];
              workspace
                  .setMetric(workspace.exact.take().metric(diagonal))
                  .scale(anyPlain && anyOther ? 2 : 1);
            })
        .run();
    return new MetricDescription(
        "exact", cost.levels(), !anyOther, (long) cost.entries() + " factor entries");
  }

  private static double[] countHardEqualitiesAndOthers(DualisedRows rows) {
    double[] kinds = new double[2];
    for (int row = 0; row < rows.problem().rows().own(); row++) {
      kinds[rows.isHardEquality(row) ? 0 : 1]++;
    }
    return kinds;
  }
}
