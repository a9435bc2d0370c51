package org.dualsplit.internal.method.dual;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.kkt.ElementIterator;
import org.dualsplit.internal.method.primal.DualisedRows;
import org.dualsplit.internal.method.primal.LagrangianMinimiser;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;

/**
 * Cancels the proximal gradients of the stiff variables by moving the duals of own equalities. Each
 * worker corrects its home variables and keeps Aᵀy unchanged on its replicas, so the workers' moves
 * add up without an exchange. Stiff columns are few and nearly orthogonal, so a few sweeps of
 * Kaczmarz's method suffice.
 */
final class ProximalGradientCorrection implements Serializable {
  private static final long serialVersionUID = 1;

  /** The stiff variables, as variable · steps + step. */
  private final int[] cells;

  /** Their columns on the rows that may move. */
  private final SparseMatrix columns;

  private final Kernels kernels;
  private final int home;

  ProximalGradientCorrection(
      CommonWorkerState worker, DualisedRows rows, LagrangianMinimiser primal) {
    LocalProblem problem = rows.problem();
    int steps = problem.steps();
    kernels = worker.kernels();
    home = problem.variables().home() * steps;
    int[] stiff =
        IntStream.range(0, problem.variables().count() * steps).filter(primal::isStiff).toArray();
    cells =
        stiff.length < QuasiNewtonTuning.MAX_STIFF_COLUMNS_PER_ROW * rows.own()
            ? stiff
            : new int[0];
    IntArrayList start = new IntArrayList();
    IntArrayList index = new IntArrayList();
    DoubleArrayList value = new DoubleArrayList();
    start.add(0);
    for (int cell : cells) {
      ElementIterator.forEachEntry(
          problem,
          cell,
          (at, coefficient) -> {
            int row = at / steps;
            if (at < rows.own()
                && rows.isHardEquality(row)
                && problem.rows().kind()[row] != LocalRows.SUMMED) {
              index.add(at);
              value.add(coefficient);
            }
          });
      start.add(index.size());
    }
    columns = new SparseMatrix(start.toIntArray(), index.toIntArray(), value.toDoubleArray());
  }

  void cancel(LagrangianMinimiser primal, double[] duals, int lanes) {
    double[] goals = new double[cells.length * lanes];
    double[] dualSlopes = new double[lanes];
    for (int c = 0; c < cells.length; c++) {
      columnDotDuals(c, duals, dualSlopes);
      for (int k = 0; k < lanes; k++) {
        goals[c * lanes + k] =
            dualSlopes[k] + (cells[c] < home ? primal.proximalSlope(cells[c] * lanes + k) : 0);
      }
    }
    for (int sweep = 0; sweep < QuasiNewtonTuning.POLISHING_SWEEPS; sweep++) {
      for (int c = 0; c < cells.length; c++) {
        columnDotDuals(c, duals, dualSlopes);
        for (int k = 0; k < lanes; k++) {
          dualSlopes[k] = goals[c * lanes + k] - dualSlopes[k];
        }
        project(c, dualSlopes, duals);
      }
    }
  }

  private void columnDotDuals(int c, double[] duals, double[] out) {
    int lanes = out.length;
    if (lanes == 1) {
      out[0] = columns.dot(c, duals, 1, 0);
      return;
    }
    Arrays.fill(out, 0);
    for (int e = columns.start()[c]; e < columns.start()[c + 1]; e++) {
      kernels.add(lanes, columns.value()[e], duals, columns.index()[e] * lanes, out, 0);
    }
  }

  /** Moves the duals by the least that adds the given amounts to one column's Aᵀy. */
  private void project(int c, double[] lacking, double[] duals) {
    int lanes = lacking.length;
    double square = 0;
    for (int e = columns.start()[c]; e < columns.start()[c + 1]; e++) {
      square += columns.value()[e] * columns.value()[e];
    }
    double inverse = square > 0 ? 1 / square : 0;
    for (int e = columns.start()[c]; e < columns.start()[c + 1]; e++) {
      double factor = inverse * columns.value()[e];
      if (lanes == 1) {
        duals[columns.index()[e]] += factor * lacking[0];
      } else {
        kernels.add(lanes, factor, lacking, 0, duals, columns.index()[e] * lanes);
      }
    }
  }
}
