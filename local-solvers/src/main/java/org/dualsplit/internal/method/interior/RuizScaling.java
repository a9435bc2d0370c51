package org.dualsplit.internal.method.interior;

import java.util.Arrays;
import org.dualsplit.internal.math.kernel.BlockSparseMatrix;
import org.dualsplit.internal.method.primal.DualisedRows;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;

/**
 * Ruiz's equilibration in the 2-norm. Newton's method does not depend on units, so the scales only
 * shape the starting point, the regularisation and the norms.
 *
 * @param rows squared scales, by row held and step, as {@code columns} are by variable and step
 */
record RuizScaling(DualisedRows dual, double[] rows, double[] columns, double[] sums)
    implements SizedState {

  static void compute(Job<RuizScaling> job) {
    for (int pass = 0; pass < InteriorTuning.SCALING_PASSES; pass++) {
      job.then(RuizScaling::sumRows)
          .exchange()
          .then(RuizScaling::scaleRows)
          .exchange()
          .then(RuizScaling::scaleColumns);
    }
    job.run();
  }

  static RuizScaling unit(DualisedRows dual) {
    LocalProblem problem = dual.problem();
    RuizScaling scaling =
        new RuizScaling(
            dual,
            new double[dual.held()],
            new double[problem.variables().count() * problem.steps()],
            new double[dual.held()]);
    Arrays.fill(scaling.rows, 1);
    Arrays.fill(scaling.columns, 1);
    return scaling;
  }

  private void sumRows(Mailbox mailbox) {
    dual.matrix().multiplyHome(BlockSparseMatrix.CoefficientForm.SQUARED, columns, sums, 1);
    dual.matrix().halo().sendPartials(sums, dual.problem().steps(), mailbox);
  }

  private void scaleRows(Mailbox mailbox) {
    dual.matrix().halo().addPartials(sums, dual.problem().steps(), mailbox);
    rescale(rows, sums, dual.own());
    dual.matrix().halo().sendCopies(rows, dual.problem().steps(), mailbox);
  }

  private void scaleColumns(Mailbox mailbox) {
    dual.matrix().halo().receiveCopies(rows, dual.problem().steps(), mailbox);
    double[] columnSums = new double[columns.length];
    dual.matrix()
        .multiplyTransposed(BlockSparseMatrix.CoefficientForm.SQUARED, rows, columnSums, 1);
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
