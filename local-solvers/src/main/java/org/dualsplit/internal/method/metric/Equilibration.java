package org.dualsplit.internal.method.metric;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.dualsplit.internal.math.factor.SymmetricMatrices;
import org.dualsplit.internal.problem.Settings;
import org.ejml.data.DMatrixRMaj;

/** Section 6.3: a diagonal E that gives every row of E Q E the same 1-norm, or 2-norm. */
record Equilibration(int norm) implements DenseMetricSelection {

  /** Q is formed densely, which at this size takes 32 MB. */
  private static final int MAX_ROWS = 2000;

  /** The result is scaled to dominate Q afterwards, so stopping early costs only rounds. */
  private static final int MAX_PASSES = 200;

  /** The spread of the row norms at which the passes stop. */
  private static final double TOLERANCE = 1e-6;

  @Override
  public Settings.Structure structure(Settings.Structure asked) {
    return Settings.Structure.DIAGONAL;
  }

  @Override
  public int maxWholeRows() {
    return 1000;
  }

  @Override
  public double estimatedFlops(DenseCurvatureTerm term) {
    double rows = term.height();
    return rows > MAX_ROWS || rows * term.width() > 2e7
        ? Double.POSITIVE_INFINITY
        : rows * rows * (4.0 * term.width() + 50);
  }

  @Override
  public String limits() {
    return "subsystems that touch up to " + MAX_ROWS + " rows; use --metric jacobi";
  }

  @Override
  public BlockDiagonalMajorant fit(DenseCurvatureTerm term, boolean whole) {
    DenseCurvatureTerm.RowNormalised g = DenseCurvatureTerm.RowNormalised.of(term);
    double[] t = SymmetricMatrices.gramOfRows(g.root()).data;
    Arrays.setAll(t, at -> norm == 1 ? Math.abs(t[at]) : t[at] * t[at]);
    int size = term.height();
    double[] e = new double[size];
    Arrays.fill(e, 1);
    double error = 1;
    for (int pass = 0; pass < MAX_PASSES && error > TOLERANCE; pass++) {
      error = 0;
      // Minimises (22) exactly in one coordinate after another.
      for (int i = 0; i < size; i++) {
        double own = t[i * size + i];
        double others = -own * e[i];
        for (int j = 0; j < size; j++) {
          others += t[i * size + j] * e[j];
        }
        error = Math.max(error, Math.abs(e[i] * (others + own * e[i]) - 1));
        e[i] = 2 / (others + Math.sqrt(others * others + 4 * own));
      }
    }
    List<DMatrixRMaj> blocks =
        Arrays.stream(e)
            .mapToObj(
                value ->
                    SymmetricMatrices.scaledIdentity(
                        1, norm == 1 ? 1 / (value * value) : 1 / value))
            .toList();
    return BlockDiagonalMajorant.scaledToDominate(g, blocks, error, false);
  }

  @Override
  public String describe(long termCount, long singular, double gap) {
    return String.format(Locale.ROOT, "row norms equal to within %.1e", gap);
  }
}
