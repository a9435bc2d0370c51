package org.dualsplit.internal.method.metric;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.math.factor.SymmetricMatrices;
import org.dualsplit.internal.math.factor.ThinQr;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The trace program by a fixed point of its dual, for blocks too large or too many for an
 * interior-point method. With G_p the rows of piece p, it repeats
 *
 * <pre>L_p = (G_p W G_pᵀ)^½,   T = Σ G_pᵀ L_p⁻¹ G_p,   W ← T W T.</pre>
 *
 * Any W ⪰ 0 bounds the optimum from both sides: λmax(T) L is feasible, and no feasible trace is
 * under (trace L)² / trace W.
 */
final class TraceFixedPoint {

  /** Every iterate gives a valid metric, so stopping early costs only rounds. */
  private static final int MAX_ITERATIONS = 100;

  /** The square root halves the digits: a block's smaller eigenvalues than this are noise. */
  private static final double MIN_EIGENVALUE = 1e-7;

  /** Each G_p, in a basis of its range. */
  private final List<ThinQr> pieces = new ArrayList<>();

  private DMatrixRMaj weight;

  TraceFixedPoint(DenseCurvatureTerm term) {
    DMatrixRMaj root = term.root();
    double[] sums = new double[root.numCols];
    for (int p = 0; p < term.pieces(); p++) {
      DMatrixRMaj rows =
          CommonOps_DDRM.extract(root, term.start()[p], term.start()[p + 1], 0, root.numCols);
      pieces.add(
          rows.numRows > rows.numCols
              ? ThinQr.of(rows)
              : new ThinQr(CommonOps_DDRM.identity(rows.numRows), rows));
      DMatrixRMaj squares =
          CommonOps_DDRM.sumCols(CommonOps_DDRM.elementMult(rows, rows, null), null);
      Arrays.setAll(sums, c -> sums[c] + Math.sqrt(squares.get(c)));
    }
    // The optimum where the columns do not overlap.
    weight = CommonOps_DDRM.diag(Arrays.stream(sums).map(sum -> sum * sum).toArray());
  }

  BlockDiagonalMajorant run(double targetGap) {
    double lower = 0;
    double upper = Double.POSITIVE_INFINITY;
    double bestScale = 1;
    List<SymmetricMatrices.Eigendecomposition> best = List.of();
    for (int iteration = 0;
        iteration < MAX_ITERATIONS && lower < (1 - targetGap) * upper;
        iteration++) {
      List<SymmetricMatrices.Eigendecomposition> blocks = new ArrayList<>();
      DMatrixRMaj t = weight.createLike();
      double exactTrace = 0;
      double trace = 0;
      for (ThinQr piece : pieces) {
        SymmetricMatrices.Eigendecomposition block =
            SymmetricMatrices.eigen(SymmetricMatrices.congruent(piece.triangle(), weight));
        double[] values = block.values();
        Arrays.setAll(values, i -> Math.sqrt(Math.max(0, values[i])));
        exactTrace += Arrays.stream(values).sum();
        double least = MIN_EIGENVALUE * Arrays.stream(values).max().orElse(0);
        Arrays.setAll(values, i -> Math.max(least, values[i]));
        trace += Arrays.stream(values).sum();
        DMatrixRMaj whitened = CommonOps_DDRM.mult(block.vectors(), piece.triangle(), null);
        CommonOps_DDRM.divideRows(Arrays.stream(values).map(Math::sqrt).toArray(), whitened);
        CommonOps_DDRM.multAddTransA(whitened, whitened, t);
        blocks.add(block);
      }
      double scale = SymmetricMatrices.largestEigenvalue(t);
      lower = Math.max(lower, exactTrace * exactTrace / CommonOps_DDRM.trace(weight));
      if (scale * trace < upper) {
        upper = scale * trace;
        bestScale = scale;
        best = blocks;
      }
      weight = SymmetricMatrices.congruent(t, weight);
    }
    return new BlockDiagonalMajorant(roots(best, bestScale), Math.max(0, 1 - lower / upper), false);
  }

  private List<DMatrixRMaj> roots(List<SymmetricMatrices.Eigendecomposition> blocks, double scale) {
    List<DMatrixRMaj> roots = new ArrayList<>();
    for (int p = 0; p < blocks.size(); p++) {
      DMatrixRMaj root =
          CommonOps_DDRM.multTransB(pieces.get(p).basis(), blocks.get(p).vectors(), null);
      CommonOps_DDRM.multCols(
          root,
          Arrays.stream(blocks.get(p).values()).map(value -> Math.sqrt(scale * value)).toArray());
      roots.add(root);
    }
    return roots;
  }
}
