package org.dualsplit.internal.bench;

import java.util.Arrays;
import java.util.function.Predicate;
import org.dualsplit.internal.math.SparseMatrix;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * ADMM on splitting 1, the paper's baseline in Table 1. One step keeps the equalities, the other
 * the bounds, and a scaled dual joins the two copies of each bounded variable.
 */
final class AdmmBaseline {
  private final double rho;
  private final boolean[] bounded;

  /** The inverse of the KKT matrix, which the scenarios share. */
  private final DMatrixRMaj inverse;

  AdmmBaseline(FlatQuadraticProgram any, double rho) {
    this.rho = rho;
    int size = any.variables();
    bounded = new boolean[size];
    inverse = new DMatrixRMaj(size + any.rows(), size + any.rows());
    for (int j = 0; j < size; j++) {
      bounded[j] = Double.isFinite(any.lower()[j]) || Double.isFinite(any.upper()[j]);
      inverse.set(j, j, any.quadratic()[j] + (bounded[j] ? rho : 0));
    }
    SparseMatrix matrix = any.matrix();
    for (int i = 0; i < any.rows(); i++) {
      for (int e = matrix.start()[i]; e < matrix.start()[i + 1]; e++) {
        inverse.set(size + i, matrix.index()[e], matrix.value()[e]);
        inverse.set(matrix.index()[e], size + i, matrix.value()[e]);
      }
    }
    if (!CommonOps_DDRM.invert(inverse)) {
      throw new IllegalArgumentException("the KKT matrix is singular");
    }
  }

  /** The iterations from zero until {@code done} accepts the point, or else {@code max}. */
  int iterations(FlatQuadraticProgram problem, Predicate<double[]> done, int max) {
    int size = problem.variables();
    double[] copy = new double[size];
    double[] dual = new double[size];
    DMatrixRMaj side = new DMatrixRMaj(inverse.numRows, 1);
    System.arraycopy(problem.rowLower(), 0, side.data, size, problem.rows());
    for (int iteration = 1; iteration < max; iteration++) {
      for (int j = 0; j < size; j++) {
        side.set(j, rho * (copy[j] - dual[j]) - problem.linear()[j]);
      }
      double[] x = Arrays.copyOf(CommonOps_DDRM.mult(inverse, side, null).data, size);
      if (done.test(x)) {
        return iteration;
      }
      for (int j = 0; j < size; j++) {
        if (bounded[j]) {
          copy[j] = problem.bounded(j, x[j] + dual[j], rho);
          dual[j] += x[j] - copy[j];
        }
      }
    }
    return max;
  }
}
