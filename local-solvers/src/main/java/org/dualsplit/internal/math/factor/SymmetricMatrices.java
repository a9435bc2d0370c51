package org.dualsplit.internal.math.factor;

import java.util.Objects;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;
import org.jspecify.annotations.Nullable;

/** Small dense symmetric matrices, on EJML. No argument is changed. */
public final class SymmetricMatrices {
  private SymmetricMatrices() {}

  /** A = Vᵀ diag(values) V: the eigenvectors are the rows of {@code vectors}. */
  public record Eigendecomposition(double[] values, DMatrixRMaj vectors) {}

  public static Eigendecomposition eigen(DMatrixRMaj matrix) {
    int size = matrix.numRows;
    DMatrixRMaj vectors = CommonOps_DDRM.identity(size);
    if (size == 1) {
      return new Eigendecomposition(new double[] {matrix.get(0)}, vectors);
    }
    EigenDecomposition_F64<DMatrixRMaj> eigen = decompose(matrix, true);
    double[] values = new double[size];
    for (int i = 0; i < size; i++) {
      values[i] = eigen.getEigenvalue(i).real;
      System.arraycopy(
          Objects.requireNonNull(eigen.getEigenVector(i)).data, 0, vectors.data, i * size, size);
    }
    return new Eigendecomposition(values, vectors);
  }

  public static double largestEigenvalue(DMatrixRMaj matrix) {
    if (matrix.numRows == 1) {
      return matrix.get(0);
    }
    EigenDecomposition_F64<DMatrixRMaj> eigen = decompose(matrix, false);
    double largest = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < matrix.numRows; i++) {
      largest = Math.max(largest, eigen.getEigenvalue(i).real);
    }
    return largest;
  }

  /** ‖A‖₂², for A of any shape. */
  public static double squaredNorm(DMatrixRMaj matrix) {
    return largestEigenvalue(
        matrix.numRows < matrix.numCols ? gramOfRows(matrix) : gramOfColumns(matrix));
  }

  private static EigenDecomposition_F64<DMatrixRMaj> decompose(
      DMatrixRMaj matrix, boolean vectors) {
    EigenDecomposition_F64<DMatrixRMaj> eigen =
        DecompositionFactory_DDRM.eig(matrix.numRows, vectors, true);
    if (!eigen.decompose(matrix.copy())) {
      throw new IllegalStateException("the eigenvalues of a metric's block did not converge");
    }
    return eigen;
  }

  /** The lower Cholesky factor, or null unless the matrix is definite. */
  public static @Nullable DMatrixRMaj choleskyFactor(DMatrixRMaj matrix) {
    var cholesky = DecompositionFactory_DDRM.chol(matrix.numRows, true);
    if (!cholesky.decompose(matrix.copy())) {
      return null;
    }
    DMatrixRMaj lower = cholesky.getT(null);
    // EJML lets a NaN pivot through.
    return Double.isFinite(CommonOps_DDRM.trace(lower)) ? lower : null;
  }

  /** The inverse of {@link #choleskyFactor}. */
  public static @Nullable DMatrixRMaj inverseCholeskyFactor(DMatrixRMaj matrix) {
    DMatrixRMaj lower = choleskyFactor(matrix);
    if (lower != null) {
      TriangularSolver_DDRM.invertLower(lower.data, lower.numRows);
    }
    return lower;
  }

  /** A Aᵀ. */
  public static DMatrixRMaj gramOfRows(DMatrixRMaj matrix) {
    return gramOfColumns(CommonOps_DDRM.transpose(matrix, null));
  }

  /** Aᵀ A. It skips zeros, of which a patch of a sparse problem has many. */
  public static DMatrixRMaj gramOfColumns(DMatrixRMaj matrix) {
    int size = matrix.numCols;
    DMatrixRMaj product = new DMatrixRMaj(size, size);
    for (int at = 0; at < matrix.getNumElements(); at += size) {
      for (int i = 0; i < size; i++) {
        double value = matrix.data[at + i];
        for (int j = 0; value != 0 && j <= i; j++) {
          product.data[i * size + j] += value * matrix.data[at + j];
        }
      }
    }
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < i; j++) {
        product.data[j * size + i] = product.data[i * size + j];
      }
    }
    return product;
  }

  /** R X Rᵀ. */
  public static DMatrixRMaj congruent(DMatrixRMaj map, DMatrixRMaj matrix) {
    return symmetrised(
        CommonOps_DDRM.multTransB(CommonOps_DDRM.mult(map, matrix, null), map, null));
  }

  /** (A + Aᵀ) / 2. */
  public static DMatrixRMaj symmetrised(DMatrixRMaj matrix) {
    DMatrixRMaj mean = CommonOps_DDRM.transpose(matrix, null);
    CommonOps_DDRM.add(0.5, matrix, 0.5, mean, mean);
    return mean;
  }

  /** A multiple of the identity. */
  public static DMatrixRMaj scaledIdentity(int size, double value) {
    DMatrixRMaj matrix = CommonOps_DDRM.identity(size);
    CommonOps_DDRM.scale(value, matrix);
    return matrix;
  }
}
