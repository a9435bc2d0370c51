package org.dualsplit.internal.method.metric;

import java.util.Arrays;
import java.util.Locale;
import org.dualsplit.internal.method.kkt.ElementIterator;
import org.dualsplit.internal.method.primal.DualisedRows;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.WorkerValue;

/** A fixed diagonal, scaled until it just dominates Q. */
enum ScaledDiagonalMetric implements MetricBuilder {
  /** L = ‖Q‖₂ I. */
  GLOBAL,
  /** L in proportion to Q's diagonal. */
  JACOBI;

  @Override
  public MetricDescription build(BuildContext context) {
    boolean jacobi = this == JACOBI;
    context.setUpPrimalStep();
    Job<MetricWorkspace> job = context.workers().job();
    WorkerValue<double[]> partial =
        job.make((workspace, mailbox) -> sum(workspace, jacobi, mailbox));
    job.exchange()
        .then(
            (workspace, mailbox) -> {
              DualisedRows rows = workspace.rows();
              double[] sums = partial.take(mailbox);
              rows.matrix()
                  .halo()
                  .addPartials(PieceTerm.SQUARED, sums, workspace.problem().steps(), mailbox);
              double[] diagonal =
                  Arrays.stream(sums, 0, rows.own()).map(sum -> sum > 0 ? sum : 1).toArray();
              workspace.setMetric(new FactoredMetric(diagonal));
            })
        .run();
    return new MetricDescription(
        Settings.label(this),
        0,
        false,
        String.format(
            Locale.ROOT, "scaled by %.4g", LanczosScaling.scaleToDominate(context.workers())));
  }

  private static double[] sum(MetricWorkspace workspace, boolean jacobi, Mailbox mailbox) {
    DualisedRows rows = workspace.rows();
    double[] sums = new double[rows.held()];
    int home = workspace.problem().variables().home();
    new ElementIterator(rows.problem())
        .forEach(
            workspace.curvature(),
            j -> jacobi && j < home,
            element -> {
              for (int at = 0; at < element.height * element.width; at++) {
                sums[element.rows[at % element.height]] +=
                    element.columns[at] * element.columns[at];
              }
            });
    rows.matrix().halo().sendPartials(sums, workspace.problem().steps(), mailbox);
    return sums;
  }
}
