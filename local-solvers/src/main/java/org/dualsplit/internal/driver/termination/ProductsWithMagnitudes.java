package org.dualsplit.internal.driver.termination;

import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.kernel.BlockSparseMatrix;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.HaloExchange;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.runtime.Mailbox;

/** Products with the problem's matrices, each beside the sum of its terms' sizes. */
final class ProductsWithMagnitudes {
  private ProductsWithMagnitudes() {}

  /** Panels of sums, by row or variable and step. */
  record SumsWithMagnitudes(double[] value, double[] size) implements Serializable {
    static SumsWithMagnitudes allocate(CommonWorkerState worker, int lines) {
      int cells = lines * worker.problem().steps();
      return new SumsWithMagnitudes(
          worker.panels().allocate(cells), worker.panels().allocate(cells));
    }

    void release(CommonWorkerState worker) {
      worker.panels().release(value);
      worker.panels().release(size);
    }
  }

  /** Starts A x. The owners finish it with {@link #addPartials} after an exchange. */
  static void sendActivities(
      CommonWorkerState worker, double[] x, SumsWithMagnitudes out, Mailbox mailbox) {
    multiplyHome(worker, x, x, out);
    sendPartials(worker, mailbox, out.value, out.size);
  }

  /** A x over the home variables, and |A| |sized|. For a single vector that is one pass over A. */
  static void multiplyHome(
      CommonWorkerState worker, double[] x, double[] sized, SumsWithMagnitudes out) {
    LocalProblem problem = worker.problem();
    if (problem.steps() * worker.lanes() > 1) {
      double[] sizes = absolute(worker, sized, problem.variables().count() * problem.steps());
      worker
          .matrix()
          .multiplyHome(BlockSparseMatrix.CoefficientForm.SIGNED, x, out.value, worker.lanes());
      worker
          .matrix()
          .multiplyHome(
              BlockSparseMatrix.CoefficientForm.ABSOLUTE, sizes, out.size, worker.lanes());
      worker.panels().release(sizes);
      return;
    }
    Arrays.fill(out.value, 0, problem.rows().count(), 0);
    Arrays.fill(out.size, 0, problem.rows().count(), 0);
    SparseMatrix columns = problem.current();
    for (int j = 0, e = 0; j < problem.variables().home(); j++) {
      for (int end = columns.start()[j + 1]; e < end; e++) {
        out.value[columns.index()[e]] += columns.value()[e] * x[j];
        out.size[columns.index()[e]] += Math.abs(columns.value()[e] * sized[j]);
      }
    }
  }

  static void sendPartials(CommonWorkerState worker, Mailbox mailbox, double[]... panels) {
    int width = worker.problem().steps() * worker.lanes();
    for (int tag = 0; tag < panels.length; tag++) {
      worker.halo().sendPartials(HaloExchange.RowSet.ALL_ROWS, tag, panels[tag], width, mailbox);
    }
  }

  /** Completes two panels: one of sums of such terms, and one of their sizes. */
  static void addPartials(
      CommonWorkerState worker, PieceTerm term, SumsWithMagnitudes sums, Mailbox mailbox) {
    int width = worker.problem().steps() * worker.lanes();
    worker.halo().addPartials(HaloExchange.RowSet.ALL_ROWS, 0, term, sums.value, width, mailbox);
    worker
        .halo()
        .addPartials(
            HaloExchange.RowSet.ALL_ROWS, 1, PieceTerm.ABSOLUTE, sums.size, width, mailbox);
  }

  /** Starts Aᵀy, which {@link #multiplyTransposed} ends after an exchange. */
  static void sendMultipliers(CommonWorkerState worker, double[] y, Mailbox mailbox) {
    int width = worker.problem().steps() * worker.lanes();
    worker.halo().sendCopies(y, width, mailbox);
    worker.halo().sendToProxies(PieceTerm.ABSOLUTE, y, width, mailbox);
  }

  /** Aᵀy. It receives the ghosts of {@code y} first. */
  static void multiplyTransposed(
      CommonWorkerState worker, double[] y, SumsWithMagnitudes out, Mailbox mailbox) {
    int steps = worker.problem().steps();
    worker.halo().receiveCopies(y, steps * worker.lanes(), mailbox);
    if (steps * worker.lanes() == 1 && worker.problem().routes().pieces().proxies() == 0) {
      multiplyTransposed(worker.problem().current(), y, out);
      return;
    }
    double[] sizes = absolute(worker, y, worker.problem().rows().count() * steps);
    worker.halo().receiveAtProxies(sizes, steps * worker.lanes(), mailbox);
    worker
        .matrix()
        .multiplyTransposed(BlockSparseMatrix.CoefficientForm.SIGNED, y, out.value, worker.lanes());
    worker
        .matrix()
        .multiplyTransposed(
            BlockSparseMatrix.CoefficientForm.ABSOLUTE, sizes, out.size, worker.lanes());
    worker.panels().release(sizes);
  }

  private static void multiplyTransposed(SparseMatrix columns, double[] y, SumsWithMagnitudes out) {
    for (int j = 0, e = 0; j < columns.lines(); j++) {
      double sum = 0;
      double size = 0;
      for (int end = columns.start()[j + 1]; e < end; e++) {
        double term = columns.value()[e] * y[columns.index()[e]];
        sum += term;
        size += Math.abs(term);
      }
      out.value[j] = sum;
      out.size[j] = size;
    }
  }

  /** H x on the home variables. */
  static void curvature(CommonWorkerState worker, double[] x, SumsWithMagnitudes out) {
    LocalProblem problem = worker.problem();
    SparseMatrix cross = problem.cross();
    int lanes = worker.lanes();
    int width = problem.steps() * lanes;
    for (int at = 0; at < problem.variables().home() * width; at++) {
      int j = at / width;
      out.value[at] = problem.quadratic(j, at % width / lanes) * x[at];
      out.size[at] = Math.abs(out.value[at]);
      for (int e = cross.start()[j]; e < cross.start()[j + 1]; e++) {
        double term = cross.value()[e] * x[cross.index()[e] * lanes + at % lanes];
        out.value[at] += term;
        out.size[at] += Math.abs(term);
      }
    }
  }

  /** A borrowed panel. */
  static double[] absolute(CommonWorkerState worker, double[] panel, int rows) {
    double[] sizes = worker.panels().allocate(rows);
    for (int i = 0, length = rows * worker.lanes(); i < length; i++) {
      sizes[i] = Math.abs(panel[i]);
    }
    return sizes;
  }
}
