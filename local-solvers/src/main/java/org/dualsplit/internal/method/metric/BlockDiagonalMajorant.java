package org.dualsplit.internal.method.metric;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.factor.SymmetricMatrices;
import org.dualsplit.internal.math.sdp.SdpVariables;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * A block-diagonal L ⪰ G Gᵀ for one term of Q.
 *
 * @param roots for each block, an F such that the block is F Fᵀ
 * @param gap the relative optimality gap of the program that gave it
 * @param singular true where that program was (19)
 */
record BlockDiagonalMajorant(List<DMatrixRMaj> roots, double gap, boolean singular) {
  /** Scales definite blocks, given for G's rows over {@code norms}, until they just dominate. */
  static BlockDiagonalMajorant scaledToDominate(
      DenseCurvatureTerm.RowNormalised g, List<DMatrixRMaj> blocks, double gap, boolean singular) {
    List<DMatrixRMaj> roots = new ArrayList<>();
    DMatrixRMaj whitened = g.root().createLike();
    int first = 0;
    for (DMatrixRMaj block : blocks) {
      int end = first + block.numRows;
      DMatrixRMaj rows = CommonOps_DDRM.extract(g.root(), first, end, 0, whitened.numCols);
      CommonOps_DDRM.insert(
          CommonOps_DDRM.mult(
              Objects.requireNonNull(SymmetricMatrices.inverseCholeskyFactor(block)), rows, null),
          whitened,
          first,
          0);
      DMatrixRMaj root = Objects.requireNonNull(SymmetricMatrices.choleskyFactor(block));
      CommonOps_DDRM.multRows(Arrays.copyOfRange(g.norms(), first, end), root);
      roots.add(root);
      first = end;
    }
    double scale = Math.sqrt(SymmetricMatrices.squaredNorm(whitened));
    roots.forEach(root -> CommonOps_DDRM.scale(scale, root));
    return new BlockDiagonalMajorant(roots, gap, singular);
  }

  /** The blocks of X in a program's solution. */
  static List<DMatrixRMaj> blocks(SdpVariables unknowns, double[] y, int[] start) {
    return IntStream.range(1, start.length)
        .mapToObj(p -> unknowns.matrix(y, start[p - 1], start[p]))
        .toList();
  }
}
