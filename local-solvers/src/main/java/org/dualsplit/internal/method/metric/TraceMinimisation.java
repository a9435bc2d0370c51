package org.dualsplit.internal.method.metric;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.dualsplit.internal.math.factor.SymmetricMatrices;
import org.dualsplit.internal.math.sdp.LinearMatrixInequality;
import org.dualsplit.internal.math.sdp.SdpSolver;
import org.dualsplit.internal.math.sdp.SdpVariables;
import org.dualsplit.internal.problem.Settings;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** Section 6.2: minimise trace L subject to Q ⪯ L. */
record TraceMinimisation() implements DenseMetricSelection {

  /** Each iteration finds the eigenvalues of matrices of this order. */
  private static final int MAX_RANK = 400;

  /** Summing local metrics loses far more than this gap does. */
  private static final double LOCAL_GAP = 1e-4;

  /** The gap for a whole problem, whose metric is then optimal in effect. */
  private static final double WHOLE_GAP = 1e-6;

  @Override
  public Settings.Structure structure(Settings.Structure asked) {
    return asked == Settings.Structure.AUTO ? Settings.Structure.BLOCK : asked;
  }

  @Override
  public int maxWholeRows() {
    return ConditionNumberMinimisation.MAX_ROWS;
  }

  @Override
  public double estimatedFlops(DenseCurvatureTerm term) {
    double rank = Math.min(term.height(), term.width());
    double entries = (double) term.height() * term.width();
    return rank > MAX_RANK || entries > 2e7 ? Double.POSITIVE_INFINITY : 200 * entries * rank;
  }

  @Override
  public String limits() {
    return "subsystems with up to " + MAX_RANK + " variables or rows; use --metric block";
  }

  @Override
  public BlockDiagonalMajorant fit(DenseCurvatureTerm term, boolean whole) {
    if (!whole || SdpVariables.count(term.start()) > ConditionNumberMinimisation.MAX_UNKNOWNS) {
      return new TraceFixedPoint(term).run(whole ? WHOLE_GAP : LOCAL_GAP);
    }
    DenseCurvatureTerm.RowNormalised g = DenseCurvatureTerm.RowNormalised.of(term);
    DMatrixRMaj minusQ = SymmetricMatrices.gramOfRows(g.root());
    CommonOps_DDRM.changeSign(minusQ);
    double total = Arrays.stream(g.norms()).map(norm -> norm * norm).sum();
    double above = 2 * SymmetricMatrices.squaredNorm(g.root());
    SdpVariables unknowns = new SdpVariables(term.start());
    SdpSolver.SdpSolution solution =
        SdpSolver.minimise(
            unknowns,
            unknowns.of(i -> g.norms()[i] * g.norms()[i] / total, 0),
            List.of(
                LinearMatrixInequality.of(minusQ, 1, 0, CommonOps_DDRM.identity(term.height()))),
            unknowns.of(i -> above, 0));
    return BlockDiagonalMajorant.scaledToDominate(
        g,
        BlockDiagonalMajorant.blocks(unknowns, solution.y(), term.start()),
        solution.gap(),
        false);
  }

  @Override
  public String describe(long termCount, long singular, double gap) {
    return String.format(
        Locale.ROOT,
        "%d trace program%s, optimality gap %.1e",
        termCount,
        termCount == 1 ? "" : "s",
        gap);
  }
}
