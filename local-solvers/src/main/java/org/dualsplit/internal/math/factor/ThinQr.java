package org.dualsplit.internal.math.factor;

import org.dualsplit.internal.math.kernel.Kernels;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * A thin QR factorisation A = U R of a matrix that may be rank deficient: U has orthonormal
 * columns, one for each row of R. EJML's plain QR fails at a dependent column.
 */
public record ThinQr(DMatrixRMaj basis, DMatrixRMaj triangle) {
  /** A column is dependent if this fraction of its norm remains: some hundreds of roundings. */
  private static final double DEPENDENCE_TOLERANCE = 1e-13;

  /**
   * Modified Gram–Schmidt with reorthogonalisation. A dependent column adds nothing to the basis.
   */
  public static ThinQr of(DMatrixRMaj matrix) {
    int height = matrix.numRows;
    int width = matrix.numCols;
    DMatrixRMaj basis = new DMatrixRMaj(width, height);
    DMatrixRMaj triangle = new DMatrixRMaj(width, width);
    double[] column = new double[height];
    int rank = 0;
    for (int c = 0; c < width; c++) {
      for (int i = 0; i < height; i++) {
        column[i] = matrix.get(i, c);
      }
      double before = Math.sqrt(dot(column, column, 0));
      for (int pass = 0; pass < 2 * rank; pass++) {
        int b = pass % rank;
        double along = dot(column, basis.data, b * height);
        triangle.add(b, c, along);
        Kernels.scalar().add(height, -along, basis.data, b * height, column, 0);
      }
      double left = Math.sqrt(dot(column, column, 0));
      if (left > DEPENDENCE_TOLERANCE * before) {
        Kernels.scalar().add(height, 1 / left, column, 0, basis.data, rank * height);
        triangle.set(rank++, c, left);
      }
    }
    basis.reshape(rank, height, true);
    triangle.reshape(rank, width, true);
    return new ThinQr(CommonOps_DDRM.transpose(basis, null), triangle);
  }

  private static double dot(double[] column, double[] other, int at) {
    double sum = 0;
    for (int i = 0; i < column.length; i++) {
      sum += column[i] * other[at + i];
    }
    return sum;
  }
}
