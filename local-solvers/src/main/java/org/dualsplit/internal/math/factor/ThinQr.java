package org.dualsplit.internal.math.factor;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.QRPDecomposition_F64;

/**
 * A = U R for a matrix that may be rank deficient: U has orthonormal columns, one for each row of
 * R. R is triangular but for the order of its columns.
 */
public record ThinQr(DMatrixRMaj basis, DMatrixRMaj triangle) {
  /** A column is dependent if this fraction of it remains: some hundreds of roundings. */
  private static final double DEPENDENCE_TOLERANCE = 1e-13;

  /** The columns are scaled first, so that a small one is not taken for a dependent one. */
  public static ThinQr of(DMatrixRMaj matrix) {
    double[] sizes =
        Arrays.stream(CommonOps_DDRM.maxCols(absolute(matrix), null).data)
            .map(size -> size > 0 ? size : 1)
            .toArray();
    DMatrixRMaj scaled = matrix.copy();
    CommonOps_DDRM.divideCols(scaled, sizes);
    QRPDecomposition_F64<DMatrixRMaj> qr =
        DecompositionFactory_DDRM.qrp(matrix.numRows, matrix.numCols);
    qr.setSingularThreshold(DEPENDENCE_TOLERANCE);
    qr.decompose(scaled);
    DMatrixRMaj triangle =
        CommonOps_DDRM.multTransB(qr.getR(null, true), qr.getColPivotMatrix(null), null);
    CommonOps_DDRM.multCols(triangle, sizes);
    triangle.reshape(qr.getRank(), matrix.numCols, true);
    DMatrixRMaj basis = CommonOps_DDRM.transpose(qr.getQ(null, true), null);
    basis.reshape(qr.getRank(), matrix.numRows, true);
    return new ThinQr(CommonOps_DDRM.transpose(basis, null), triangle);
  }

  private static DMatrixRMaj absolute(DMatrixRMaj matrix) {
    return CommonOps_DDRM.apply(matrix, Math::abs, null);
  }
}
