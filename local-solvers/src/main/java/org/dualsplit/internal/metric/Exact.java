package org.dualsplit.internal.metric;

import java.util.stream.IntStream;
import org.dualsplit.internal.engine.Crew;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.normal.Factor;
import org.dualsplit.internal.normal.Pivots;
import org.dualsplit.internal.normal.Saddle;
import org.dualsplit.internal.primal.DualRows;
import org.dualsplit.internal.table.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * L = Q on the equalities, by a sparse Cholesky factor across all partitions. L is diagonal on the
 * other rows. Where there are both kinds, L is doubled, so that it dominates Q despite the entries
 * left out between them.
 */
final class Exact implements Recipe {
  private static final double[] NONE = new double[0];

  @Override
  public Built build(Site site) {
    Built built = within(site, Double.POSITIVE_INFINITY);
    if (built == null) {
      throw new BadInputException(
          "the exact metric's factor does not fit in a worker's memory; use --metric cluster");
    }
    return built;
  }

  /** Returns null where the factor would not fit, or would take a worker over {@code mostFlops}. */
  static @Nullable Built within(Site site, double mostFlops) {
    Crew<MetricWorkspace> crew = site.crew();
    double mostEntries = site.mostEntries();
    site.relax((workspace, j) -> false);
    Saddle.Cost cost =
        Saddle.connect(
            crew.job()
                .then(
                    (workspace, mail) -> workspace.system.setOrClear(order(workspace, mostEntries)))
                .select(workspace -> workspace.system),
            mostEntries);
    if (!(cost.flops() < mostFlops)) {
      crew.defer((workspace, mail) -> workspace.system.clear());
      return null;
    }
    Groups.form(
        crew,
        (workspace, rows) ->
            IntStream.range(0, rows.share().rows().own())
                .map(row -> rows.isPlain(row) ? Groups.LEFT_OUT : Groups.ALONE)
                .toArray());
    double[] counts = crew.job().sum((workspace, mail) -> countPlainAndOther(workspace.rows()));
    boolean anyPlain = counts[0] > 0;
    boolean anyOther = counts[1] > 0;
    Job<MetricWorkspace> job;
    if (anyOther) {
      ClosedForm.order(crew, mostEntries);
      job = ClosedForm.assemble(crew.job());
    } else {
      job = crew.job();
    }
    job.then(Exact::factor)
        .exchange()
        .then(
            (workspace, mail) -> {
              Factor factor = workspace.system.get().factor();
              workspace.system.clear();
              factor.factorSeparator(mail, Pivots.RESTORE);
              double[] diagonal =
                  anyOther
                      ? ClosedForm.takeDiagonal(workspace)
                      : new double[workspace.rows().own()];
              workspace
                  .setMetric(new FactoredMetric(diagonal, factor))
                  .scale(anyPlain && anyOther ? 2 : 1);
            })
        .run();
    return new Built("exact", cost.spans(), !anyOther, (long) cost.entries() + " factor entries");
  }

  private static @Nullable Saddle order(MetricWorkspace workspace, double mostEntries) {
    DualRows rows = workspace.rows();
    boolean[] plain = new boolean[rows.share().rows().count()];
    for (int row = 0; row < plain.length; row++) {
      plain[row] = rows.isPlain(row);
    }
    Saddle.Span span =
        new Saddle.Span(
            rows.share(),
            rows.boundary(workspace.part().boundary()),
            plain,
            new boolean[workspace.share().variables().count()]);
    return Saddle.of(span, workspace.curvature().blocks(), workspace.kernels(), mostEntries);
  }

  private static void factor(MetricWorkspace workspace, Mail mail) {
    Saddle saddle = workspace.system.get();
    if (workspace.problem.sharedFactorKey.isSet()) {
      saddle.factorJointly(workspace.problem.sharedFactorKey.take());
    }
    saddle.refactor(workspace.curvature(), NONE, NONE, 0, Pivots.RESTORE, mail);
  }

  private static double[] countPlainAndOther(DualRows rows) {
    double[] kinds = new double[2];
    for (int row = 0; row < rows.share().rows().own(); row++) {
      kinds[rows.isPlain(row) ? 0 : 1]++;
    }
    return kinds;
  }
}
