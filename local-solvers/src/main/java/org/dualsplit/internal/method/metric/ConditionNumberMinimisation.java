package org.dualsplit.internal.method.metric;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.factor.SymmetricMatrices;
import org.dualsplit.internal.math.sdp.LinearMatrixInequality;
import org.dualsplit.internal.math.sdp.SdpSolver;
import org.dualsplit.internal.math.sdp.SdpVariables;
import org.dualsplit.internal.problem.Settings;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** Section 6.1: the L that leaves the least ratio between the nonzero eigenvalues of L⁻¹Q. */
record ConditionNumberMinimisation() implements DenseMetricSelection {
  /** The largest program that the interior-point method is given. */
  static final int MAX_ROWS = 200;

  /** Each step of that method factors a dense matrix of this order. */
  static final int MAX_UNKNOWNS = 1000;

  /** Eigenvalues under this fraction of the largest count as zero. */
  private static final double RANK_TOLERANCE = 1e-10;

  /**
   * As printed, (19) lets M = L⁻¹ be singular, and the dual of a dependent row would then never
   * move. So each row keeps at least this fraction of the step that the Jacobi metric gives it.
   */
  private static final double MIN_STEP = 0.1;

  @Override
  public Settings.Structure structure(Settings.Structure asked) {
    return asked == Settings.Structure.AUTO ? Settings.Structure.DIAGONAL : asked;
  }

  @Override
  public int maxWholeRows() {
    return MAX_ROWS;
  }

  @Override
  public double estimatedFlops(DenseCurvatureTerm term) {
    double rows = term.height();
    double unknowns = SdpVariables.count(term.start());
    double rank = Math.min(rows, term.width());
    // Each inequality, however small, has a fixed cost too.
    return rows > MAX_ROWS || unknowns > MAX_UNKNOWNS || rows * term.width() > 2e7
        ? Double.POSITIVE_INFINITY
        : 30 * Math.pow(unknowns, 3) + 4000 * rows * rows * rank + 1e6 * term.pieces();
  }

  @Override
  public String limits() {
    return "programs of up to "
        + MAX_ROWS
        + " rows and "
        + MAX_UNKNOWNS
        + " unknowns; use --metric trace";
  }

  @Override
  public BlockDiagonalMajorant fit(DenseCurvatureTerm term, boolean whole) {
    DenseCurvatureTerm.RowNormalised g = DenseCurvatureTerm.RowNormalised.of(term);
    SymmetricMatrices.Eigendecomposition eigen =
        SymmetricMatrices.eigen(SymmetricMatrices.gramOfColumns(g.root()));
    double[] values = eigen.values();
    double largest = Arrays.stream(values).max().orElseThrow();
    int[] range =
        IntStream.range(0, values.length)
            .filter(i -> values[i] > RANK_TOLERANCE * largest)
            .toArray();
    double smallest = Arrays.stream(range).mapToDouble(i -> values[i]).min().orElseThrow();
    if (range.length == term.height()) {
      return definite(g, term.start(), largest, smallest);
    }
    DMatrixRMaj basis =
        CommonOps_DDRM.extract(
            eigen.vectors(),
            range,
            range.length,
            IntStream.range(0, values.length).toArray(),
            values.length,
            null);
    return singular(
        g, term.start(), CommonOps_DDRM.multTransB(basis, g.root(), null), largest, smallest);
  }

  /** (18): minimise t subject to Q ⪯ L ⪯ t Q. */
  private static BlockDiagonalMajorant definite(
      DenseCurvatureTerm.RowNormalised g, int[] start, double largest, double smallest) {
    DMatrixRMaj q = SymmetricMatrices.gramOfRows(g.root());
    DMatrixRMaj minusQ = q.copy();
    CommonOps_DDRM.changeSign(minusQ);
    DMatrixRMaj identity = CommonOps_DDRM.identity(q.numRows);
    SdpVariables unknowns = new SdpVariables(start);
    SdpSolver.SdpSolution solution =
        SdpSolver.minimise(
            unknowns,
            unknowns.of(i -> 0, 1),
            List.of(
                LinearMatrixInequality.of(minusQ, 1, 0, identity),
                new LinearMatrixInequality(q.createLike(), -1, 0, identity, q)),
            unknowns.of(i -> 2 * largest, 4 * largest / smallest));
    return BlockDiagonalMajorant.scaledToDominate(
        g, BlockDiagonalMajorant.blocks(unknowns, solution.y(), start), solution.gap(), false);
  }

  /** (19): maximise t subject to t I ⪯ R M Rᵀ ⪯ I, where Q = RᵀR and L = M⁻¹. */
  private static BlockDiagonalMajorant singular(
      DenseCurvatureTerm.RowNormalised g,
      int[] start,
      DMatrixRMaj r,
      double largest,
      double smallest) {
    DMatrixRMaj identity = CommonOps_DDRM.identity(r.numRows);
    List<LinearMatrixInequality> inequalities = new ArrayList<>();
    inequalities.add(LinearMatrixInequality.of(identity, -1, 0, r));
    inequalities.add(
        new LinearMatrixInequality(
            identity.createLike(), 1, 0, r, SymmetricMatrices.scaledIdentity(r.numRows, -1)));
    for (int p = 1; p < start.length; p++) {
      int size = start[p] - start[p - 1];
      inequalities.add(
          LinearMatrixInequality.of(
              SymmetricMatrices.scaledIdentity(size, -MIN_STEP / largest),
              1,
              start[p - 1],
              CommonOps_DDRM.identity(size)));
      // A block's directions that R does not see would otherwise grow without end.
      if (size > 1) {
        inequalities.add(
            LinearMatrixInequality.of(
                SymmetricMatrices.scaledIdentity(size, 2 / smallest),
                -1,
                start[p - 1],
                CommonOps_DDRM.identity(size)));
      }
    }
    SdpVariables unknowns = new SdpVariables(start);
    SdpSolver.SdpSolution solution =
        SdpSolver.minimise(
            unknowns,
            unknowns.of(i -> 0, -1),
            inequalities,
            unknowns.of(i -> (1 + MIN_STEP) / 2 / largest, smallest / largest / 4));
    List<DMatrixRMaj> blocks =
        BlockDiagonalMajorant.blocks(unknowns, solution.y(), start).stream()
            .map(
                block ->
                    SymmetricMatrices.gramOfColumns(
                        Objects.requireNonNull(SymmetricMatrices.inverseCholeskyFactor(block))))
            .toList();
    return BlockDiagonalMajorant.scaledToDominate(g, blocks, solution.gap(), true);
  }

  @Override
  public String describe(long termCount, long singular, double gap) {
    String programs =
        termCount == 1
            ? singular == 0 ? "program (18)" : "program (19), as Q is singular"
            : (termCount - singular) + " programs (18) and " + singular + " programs (19)";
    return String.format(Locale.ROOT, "%s, optimality gap %.1e", programs, gap);
  }
}
