package org.dualsplit.internal.math.factor;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Random;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.RandomMatrices_DDRM;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ThinQrTest {
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 3, 5})
  void itReproducesEachColumnOfAMatrixOfAnyRankAndScale(int rank) {
    Random random = new Random(rank);
    DMatrixRMaj matrix =
        CommonOps_DDRM.mult(
            RandomMatrices_DDRM.rectangle(9, rank, -1, 1, random),
            RandomMatrices_DDRM.rectangle(rank, 5, -1, 1, random),
            null);
    double[] sizes = {1, 1e-20, 1e12, 3, 1e-3};
    DMatrixRMaj scaled = matrix.copy();
    CommonOps_DDRM.multCols(scaled, sizes);
    ThinQr qr = ThinQr.of(scaled);
    assertEquals(rank, qr.basis().numCols);
    DMatrixRMaj product = CommonOps_DDRM.mult(qr.basis(), qr.triangle(), null);
    CommonOps_DDRM.divideCols(product, sizes);
    assertArrayEquals(matrix.data, product.data, 1e-12);
    assertArrayEquals(
        CommonOps_DDRM.identity(rank).data,
        CommonOps_DDRM.multTransA(qr.basis(), qr.basis(), null).data,
        1e-12);
  }
}
