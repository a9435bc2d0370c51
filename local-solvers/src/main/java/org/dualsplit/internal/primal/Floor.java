package org.dualsplit.internal.primal;

import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.load.Bounds;
import org.dualsplit.internal.model.Rows;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Sparse;
import org.dualsplit.internal.model.Variables;
import org.dualsplit.internal.part.Job;
import org.dualsplit.internal.part.Norms;
import org.dualsplit.internal.part.Part;
import org.dualsplit.internal.part.Scalar;
import org.dualsplit.internal.part.Shift;

/**
 * The least curvature that the dual method may count on in each variable. A proximal term makes up
 * what the cost lacks. That tames the few stiff columns, and admits zero weights and linear
 * programs. Floors are in proportion to a column's squared norm, with rows scaled to unit length.
 *
 * @param level the floor for a column of unit norm
 */
public record Floor(double level) implements Serializable {
  private static final double OF_MEDIAN = 0.4;
  private static final double OF_LINEAR = 0.1;
  private static final double OF_LOG = 0.1;
  private static final int BINS = 1024;
  private static final double BINS_A_UNIT = 4;

  /** Finds the level from the median weight or, where most costs are linear, the median slope. */
  public static Floor of(Job job) {
    double[] counts = job.sum((part, mail) -> histograms(part));
    double curved = Arrays.stream(counts, 0, BINS).sum();
    double linear = Arrays.stream(counts, BINS, 2 * BINS).sum();
    if (3 * curved > linear) {
      return new Floor(OF_MEDIAN * median(counts, 0, curved));
    }
    return new Floor(linear > 0 ? OF_LINEAR * median(counts, BINS, linear) : 1);
  }

  private static double median(double[] counts, int from, double total) {
    int bin = 0;
    for (double seen = counts[from]; seen < total / 2; seen += counts[from + bin]) {
      bin++;
    }
    return Math.exp((bin - BINS / 2.0) / BINS_A_UNIT);
  }

  private static double[] histograms(Part part) {
    Variables variables = part.share().variables();
    double[] counts = new double[2 * BINS];
    int stride = 1 + variables.home() / 200_000;
    for (int j = 0; j < variables.home(); j += stride) {
      double weight = variables.quadratic()[j];
      double ratio =
          (weight > 0 ? weight : Math.abs(variables.linear()[j]) / size(part.share(), j))
              / reach(part, j);
      if (ratio > 0) {
        int bin =
            (int) Scalar.clip(Math.rint(Math.log(ratio) * BINS_A_UNIT + BINS / 2.0), 0, BINS - 1);
        counts[weight > 0 ? bin : BINS + bin] += stride;
      }
    }
    return counts;
  }

  /** A column's squared norm; 1 for an empty one. */
  public static double reach(Part part, int variable) {
    Share share = part.share();
    double[] norms = part.get(Norms.class).squared();
    double sum = 0;
    for (int lag = 0; lag < 2; lag++) {
      Sparse columns = lag == 0 ? share.current() : share.lagged();
      for (int e = columns.start()[variable]; e < columns.start()[variable + 1]; e++) {
        int row = columns.index()[e];
        // Budget rows are left out, as a replica's copy of one has no norm.
        sum +=
            share.rows().kind()[row] == Rows.BUDGET
                ? 0
                : columns.value()[e] * columns.value()[e] / norms[(row + 1) * share.steps() - 1];
      }
    }
    return sum > 0 ? sum : 1;
  }

  /** A guess at how large a variable can get, from its bounds and those of its rows. */
  private static double size(Share share, int variable) {
    double size = share.variables().upper()[variable] - share.variables().lower()[variable];
    Sparse columns = share.current();
    boolean log = share.variables().log()[variable] > 0;
    // The rows of a variable with an offset have that offset in their bounds.
    boolean offset =
        !log
            && Math.abs(
                    Scalar.clip(
                        0,
                        share.variables().lower()[variable],
                        share.variables().upper()[variable]))
                > Shift.MIN_OFFSET;
    for (int e = columns.start()[variable]; !offset && e < columns.start()[variable + 1]; e++) {
      int row = columns.index()[e];
      double bound =
          Double.isFinite(share.rows().upper()[row])
              ? share.rows().upper()[row]
              : share.rows().lower()[row];
      size = bound == 0 ? size : Math.min(size, Math.abs(bound / columns.value()[e]));
    }
    return size > 0 && size < (log ? Double.POSITIVE_INFINITY : Bounds.FAR) ? size : 1;
  }

  /** The floor of one variable. */
  double under(Part part, int variable) {
    double log = part.share().variables().log()[variable];
    if (log > 0) {
      double size = size(part.share(), variable);
      return OF_LOG * log / (size * size);
    }
    return level * reach(part, variable);
  }
}
