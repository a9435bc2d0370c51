package org.dualsplit.internal.metric;

import java.util.Arrays;
import java.util.Locale;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.model.Settings;
import org.dualsplit.internal.normal.Elements;
import org.dualsplit.internal.primal.DualRows;

/** A fixed diagonal, scaled until it just dominates Q. */
enum ScaledDiagonal implements Recipe {
  /** L = ‖Q‖₂ I. */
  GLOBAL,
  /** L in proportion to Q's diagonal. */
  JACOBI;

  @Override
  public Built build(Site site) {
    boolean jacobi = this == JACOBI;
    site.relax();
    site.crew()
        .job()
        .then((workspace, mail) -> sum(workspace, jacobi, mail))
        .exchange()
        .then(
            (workspace, mail) -> {
              DualRows rows = workspace.rows();
              double[] sums = workspace.rowSums.take();
              rows.coupling().halo().addPartials(sums, workspace.share().steps(), mail);
              double[] diagonal =
                  Arrays.stream(sums, 0, rows.own()).map(sum -> sum > 0 ? sum : 1).toArray();
              workspace.setMetric(new FactoredMetric(diagonal, null));
            })
        .run();
    return new Built(
        Settings.label(this),
        false,
        false,
        String.format(Locale.ROOT, "scaled by %.4g", Spectrum.scaleToDominate(site.crew())));
  }

  private static void sum(MetricWorkspace workspace, boolean jacobi, Mail mail) {
    DualRows rows = workspace.rows();
    double[] sums = workspace.rowSums.set(new double[rows.held()]);
    int home = workspace.share().variables().home();
    new Elements(rows.share())
        .forEach(
            workspace.curvature(),
            j -> jacobi && j < home,
            element -> {
              for (int at = 0; at < element.height * element.width; at++) {
                sums[element.rows[at % element.height]] +=
                    element.columns[at] * element.columns[at];
              }
            });
    rows.coupling().halo().sendPartials(sums, workspace.share().steps(), mail);
  }
}
