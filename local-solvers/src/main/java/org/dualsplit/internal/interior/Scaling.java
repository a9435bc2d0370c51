package org.dualsplit.internal.interior;

import java.util.Arrays;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.kernel.Bundles;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.primal.DualRows;

/**
 * Ruiz's equilibration in the 2-norm. Newton's method does not depend on units, so the scales only
 * shape the starting point, the regularisation and the norms.
 *
 * @param rows squared scales, by row held and step, as {@code columns} are by variable and step
 */
record Scaling(DualRows dual, double[] rows, double[] columns, double[] sums) implements Resident {

  static void compute(Job<Scaling> job) {
    for (int pass = 0; pass < InteriorTuning.SCALING_PASSES; pass++) {
      job.then(Scaling::sumRows)
          .exchange()
          .then(Scaling::scaleRows)
          .exchange()
          .then(Scaling::scaleColumns);
    }
    job.run();
  }

  static Scaling unit(DualRows dual) {
    Share share = dual.share();
    Scaling scaling =
        new Scaling(
            dual,
            new double[dual.held()],
            new double[share.variables().count() * share.steps()],
            new double[dual.held()]);
    Arrays.fill(scaling.rows, 1);
    Arrays.fill(scaling.columns, 1);
    return scaling;
  }

  private void sumRows(Mail mail) {
    dual.coupling().homeActivity(Bundles.Form.SQUARED, columns, sums, 1);
    dual.coupling().halo().sendPartials(sums, dual.share().steps(), mail);
  }

  private void scaleRows(Mail mail) {
    dual.coupling().halo().addPartials(sums, dual.share().steps(), mail);
    rescale(rows, sums, dual.own());
    dual.coupling().halo().sendCopies(rows, dual.share().steps(), mail);
  }

  private void scaleColumns(Mail mail) {
    dual.coupling().halo().receiveCopies(rows, dual.share().steps(), mail);
    double[] columnSums = new double[columns.length];
    dual.coupling().pull(Bundles.Form.SQUARED, rows, columnSums, 1);
    rescale(columns, columnSums, columns.length);
  }

  private static void rescale(double[] squares, double[] sums, int count) {
    for (int i = 0; i < count; i++) {
      squares[i] = sums[i] > 0 ? Math.sqrt(squares[i] / sums[i]) : squares[i];
    }
  }

  @Override
  public long bytes() {
    return dual.bytes() + 16L * rows.length + 8L * columns.length;
  }
}
