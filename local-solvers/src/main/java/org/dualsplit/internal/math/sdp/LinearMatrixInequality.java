package org.dualsplit.internal.math.sdp;

import org.dualsplit.internal.math.factor.SymmetricMatrices;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The constraint {@code constant + sign · R X Rᵀ + t · slope ⪰ 0}, over some whole blocks of X.
 *
 * @param first the first row of X that it involves
 * @param map R, with a column for each row of X involved
 */
public record LinearMatrixInequality(
    DMatrixRMaj constant, double sign, int first, DMatrixRMaj map, DMatrixRMaj slope) {
  /** An inequality that does not involve t. */
  public static LinearMatrixInequality of(
      DMatrixRMaj constant, double sign, int first, DMatrixRMaj map) {
    return new LinearMatrixInequality(constant, sign, first, map, constant.createLike());
  }

  int order() {
    return map.numRows;
  }

  int end() {
    return first + map.numCols;
  }

  /** The part that varies, at the unknowns y. */
  DMatrixRMaj apply(SdpVariables unknowns, double[] y) {
    DMatrixRMaj out = SymmetricMatrices.congruent(map, unknowns.matrix(y, first, end()));
    CommonOps_DDRM.add(sign, out, y[unknowns.scalar()], slope, out);
    return out;
  }

  /** Rᵀ Z R. */
  DMatrixRMaj adjointCongruence(DMatrixRMaj symmetric) {
    return SymmetricMatrices.congruent(CommonOps_DDRM.transpose(map, null), symmetric);
  }

  /** Adds the adjoint of {@link #apply}. */
  void addAdjoint(SdpVariables unknowns, DMatrixRMaj symmetric, double[] out) {
    DMatrixRMaj adjointCongruence = adjointCongruence(symmetric);
    for (int a = unknowns.firstOf(first); a < unknowns.firstOf(end()); a++) {
      out[a] +=
          sign
              * unknowns.copies(a)
              * adjointCongruence.get(unknowns.row(a) - first, unknowns.column(a) - first);
    }
    out[unknowns.scalar()] +=
        CommonOps_DDRM.elementSum(CommonOps_DDRM.elementMult(slope, symmetric, null));
  }

  /** Adds the map from y to the adjoint of S⁻¹ apply(y) Z, in the lower triangle. */
  void addSchur(
      SdpVariables unknowns, DMatrixRMaj inverseSlack, DMatrixRMaj dual, DMatrixRMaj schur) {
    double[] u = adjointCongruence(inverseSlack).data;
    double[] v = adjointCongruence(dual).data;
    int size = map.numCols;
    for (int from = unknowns.firstOf(first), a = from; a < unknowns.firstOf(end()); a++) {
      int i = (unknowns.row(a) - first) * size;
      int j = (unknowns.column(a) - first) * size;
      for (int b = from; b <= a; b++) {
        int k = unknowns.row(b) - first;
        int l = unknowns.column(b) - first;
        double sum =
            u[j + k] * v[i + l] + u[j + l] * v[i + k] + u[i + k] * v[j + l] + u[i + l] * v[j + k];
        schur.data[a * schur.numCols + b] += 0.25 * unknowns.copies(a) * unknowns.copies(b) * sum;
      }
    }
    if (CommonOps_DDRM.elementMaxAbs(slope) > 0) {
      double[] last = new double[schur.numCols];
      addAdjoint(unknowns, product(inverseSlack, slope, dual), last);
      for (int a = 0; a < last.length; a++) {
        schur.add(unknowns.scalar(), a, last[a]);
      }
    }
  }

  /** The symmetric part of A B C. */
  static DMatrixRMaj product(DMatrixRMaj a, DMatrixRMaj b, DMatrixRMaj c) {
    return SymmetricMatrices.symmetrised(
        CommonOps_DDRM.mult(CommonOps_DDRM.mult(a, b, null), c, null));
  }
}
