package org.dualsplit.internal.method.presolve;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;

/** Ruiz's equilibration in the 2-norm. The scales end as powers of two, so they round nothing. */
final class RuizScaling implements Serializable {
  private static final long serialVersionUID = 1;

  /** Each pass about halves the spread of the entries' exponents. */
  private static final int PASSES = 5;

  private final ScaledProblem problem;

  // The squares of the scales so far.
  private final double[] ofColumns;
  private final double[] ofRows;
  private final double[] sums;

  RuizScaling(ScaledProblem problem) {
    this.problem = problem;
    ofColumns = problem.columnScale;
    ofRows = problem.rowScale;
    sums = new double[ofRows.length];
  }

  static void compute(Job<RuizScaling> job) {
    for (int pass = 0; pass < PASSES; pass++) {
      job.then(RuizScaling::sumRows)
          .exchange()
          .then(RuizScaling::scaleRows)
          .exchange()
          .then(RuizScaling::scaleColumns);
    }
  }

  private void sumRows(Mailbox mailbox) {
    SparseMatrix columns = problem.columns;
    Arrays.fill(sums, 0);
    for (int j = 0; j < ofColumns.length; j++) {
      for (int e = columns.start()[j]; e < columns.start()[j + 1]; e++) {
        sums[columns.index()[e]] += columns.value()[e] * columns.value()[e] * ofColumns[j];
      }
    }
    problem.halo.sendPartials(sums, 1, mailbox);
  }

  private void scaleRows(Mailbox mailbox) {
    problem.halo.addPartials(PieceTerm.SQUARED, sums, 1, mailbox);
    for (int i = 0; i < problem.ownRows; i++) {
      ofRows[i] = rescaled(ofRows[i], sums[i]);
    }
    problem.halo.sendToGhosts(ofRows, 1, mailbox);
    problem.halo.sendToProxies(PieceTerm.SQUARED, ofRows, 1, mailbox);
  }

  private void scaleColumns(Mailbox mailbox) {
    SparseMatrix columns = problem.columns;
    problem.halo.receiveCopies(ofRows, 1, mailbox);
    problem.halo.receiveAtProxies(ofRows, 1, mailbox);
    for (int j = 0; j < ofColumns.length; j++) {
      double sum = 0;
      for (int e = columns.start()[j]; e < columns.start()[j + 1]; e++) {
        sum += columns.value()[e] * columns.value()[e] * ofRows[columns.index()[e]];
      }
      ofColumns[j] = rescaled(ofColumns[j], sum);
    }
  }

  private static double rescaled(double square, double sum) {
    return sum > 0 && Double.isFinite(sum) ? Math.sqrt(square / sum) : square;
  }

  /**
   * Turns the squares into scales, and applies them to the problem. A piece takes those of its
   * rows, and its proxy that of its column.
   */
  void apply() {
    Arrays.fill(ofRows, problem.routes.firstProxy(), ofRows.length, 1);
    for (double[] scales : List.of(ofColumns, ofRows)) {
      for (int k = 0; k < scales.length; k++) {
        scales[k] = Math.scalb(1.0, (Math.getExponent(scales[k]) + 1) >> 1);
      }
    }
    for (int j = 0; j < ofColumns.length; j++) {
      double scale = ofColumns[j];
      scaleLine(problem.columns, j, ofRows);
      scaleLine(problem.cross, j, ofColumns);
      problem.lower[j] /= scale;
      problem.upper[j] /= scale;
      problem.linear[j] *= scale;
      problem.quadratic[j] *= scale * scale;
      problem.proximal[j] *= scale * scale;
    }
    SparseMatrix pieces = problem.routes.pieces().columns();
    for (int e = 0; e < pieces.entries(); e++) {
      pieces.value()[e] *= ofRows[pieces.index()[e]];
    }
    for (int i = 0; i < problem.ownRows; i++) {
      problem.lower[ofColumns.length + i] *= ofRows[i];
      problem.upper[ofColumns.length + i] *= ofRows[i];
      problem.softness[i] *= ofRows[i] * ofRows[i];
    }
  }

  private void scaleLine(SparseMatrix matrix, int j, double[] byIndex) {
    for (int e = matrix.start()[j]; e < matrix.start()[j + 1]; e++) {
      matrix.value()[e] *= ofColumns[j] * byIndex[matrix.index()[e]];
    }
  }
}
