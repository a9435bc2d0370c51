package org.dualsplit.internal.metric;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.dualsplit.internal.linalg.Symmetric;
import org.dualsplit.internal.model.Settings;
import org.ejml.data.DMatrixRMaj;

/** Section 6.3: a diagonal E that gives every row of E Q E the same 1-norm, or 2-norm. */
record Equilibration(int norm) implements Fit {

  /** Q is formed densely, which at this size takes 32 MB. */
  private static final int MOST_ROWS = 2000;

  /** The result is scaled to dominate Q afterwards, so stopping early costs only rounds. */
  private static final int MOST_PASSES = 200;

  /** The spread of the row norms at which the passes stop. */
  private static final double TOLERANCE = 1e-6;

  @Override
  public Settings.Structure structure(Settings.Structure asked) {
    return Settings.Structure.DIAGONAL;
  }

  @Override
  public int mostWholeRows() {
    return 1000;
  }

  @Override
  public double work(Patch patch) {
    double rows = patch.height();
    return rows > MOST_ROWS || rows * patch.width() > 2e7
        ? Double.POSITIVE_INFINITY
        : rows * rows * (4.0 * patch.width() + 50);
  }

  @Override
  public String limits() {
    return "subsystems that touch up to " + MOST_ROWS + " rows; use --metric jacobi";
  }

  @Override
  public Majorant fit(Patch patch, boolean whole) {
    Patch.Rescaled g = Patch.Rescaled.of(patch);
    double[] t = Symmetric.outer(g.root()).data;
    Arrays.setAll(t, at -> norm == 1 ? Math.abs(t[at]) : t[at] * t[at]);
    int size = patch.height();
    double[] e = new double[size];
    Arrays.fill(e, 1);
    double error = 1;
    for (int pass = 0; pass < MOST_PASSES && error > TOLERANCE; pass++) {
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
            .mapToObj(value -> Symmetric.scalar(1, norm == 1 ? 1 / (value * value) : 1 / value))
            .toList();
    return Majorant.touching(g, blocks, error, false);
  }

  @Override
  public String describe(long patches, long singular, double gap) {
    return String.format(Locale.ROOT, "row norms equal to within %.1e", gap);
  }
}
