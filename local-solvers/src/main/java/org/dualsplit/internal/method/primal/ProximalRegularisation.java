package org.dualsplit.internal.method.primal;

import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.VariableShift;
import org.dualsplit.internal.problem.BoundRules;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.runtime.Job;

/**
 * The least curvature that the dual method may assume in each variable. A proximal term ½ρ(x −
 * centre)² adds what the cost lacks. Without it, a few tiny weights would make L large and every
 * step short, and a zero weight would make it infinite. The minimum is in proportion to a column's
 * squared norm, with rows scaled to unit length.
 *
 * @param level the minimum curvature of a column of unit norm
 */
public record ProximalRegularisation(double level) implements Serializable {

  /** The median is read from a histogram of logarithms, which workers can add up. */
  private static final int BINS = 1024;

  private static final double BINS_A_UNIT = 4;

  /** Finds the level from the median weight or, where most costs are linear, the median slope. */
  public static ProximalRegularisation of(Job<CommonWorkerState> job) {
    double[] counts = job.sum((worker, mailbox) -> histograms(worker));
    double curved = Arrays.stream(counts, 0, BINS).sum();
    double linear = Arrays.stream(counts, BINS, 2 * BINS).sum();
    if (3 * curved > linear) {
      return new ProximalRegularisation(
          ProximalTuning.FRACTION_OF_MEDIAN_WEIGHT * median(counts, 0, curved));
    }
    return new ProximalRegularisation(
        linear > 0 ? ProximalTuning.FRACTION_OF_MEDIAN_SLOPE * median(counts, BINS, linear) : 1);
  }

  private static double median(double[] counts, int from, double total) {
    int bin = 0;
    for (double seen = counts[from]; seen < total / 2; seen += counts[from + bin]) {
      bin++;
    }
    return Math.exp((bin - BINS / 2.0) / BINS_A_UNIT);
  }

  private static double[] histograms(CommonWorkerState worker) {
    LocalVariables variables = worker.problem().variables();
    double[] counts = new double[2 * BINS];
    double[] slopes = slopes(worker);
    int stride = 1 + variables.home() / 200_000;
    for (int j = 0; j < variables.home(); j += stride) {
      double weight = variables.quadratic()[j];
      double ratio =
          (weight > 0 ? weight : Math.abs(slopes[j]) / size(worker.problem(), j))
              / squaredColumnNorm(worker, j);
      if (ratio > 0) {
        int bin =
            (int)
                ScalarFunctions.clip(
                    Math.rint(Math.log(ratio) * BINS_A_UNIT + BINS / 2.0), 0, BINS - 1);
        counts[weight > 0 ? bin : BINS + bin] += stride;
      }
    }
    return counts;
  }

  /** The linear costs. One that is given by steps counts with its largest size. */
  private static double[] slopes(CommonWorkerState worker) {
    ScenarioOverrides.StepOverrides single = worker.overrides().steps();
    double[] written = worker.problem().variables().linear();
    double[] slopes = single.value().length == 0 ? written : written.clone();
    for (int e = 0; e < single.value().length; e++) {
      if (single.field()[e] == ScenarioOverrides.Field.LINEAR.ordinal()) {
        int j = single.cell()[e] / worker.problem().steps();
        slopes[j] = Math.max(Math.abs(slopes[j]), Math.abs(single.value()[e]));
      }
    }
    return slopes;
  }

  /** A column's squared norm; 1 for an empty one. */
  public static double squaredColumnNorm(CommonWorkerState worker, int variable) {
    LocalProblem problem = worker.problem();
    double[] norms = worker.squaredRowNorms();
    double sum = 0;
    for (int lag = 0; lag < 2; lag++) {
      SparseMatrix columns = lag == 0 ? problem.current() : problem.lagged();
      for (int e = columns.start()[variable]; e < columns.start()[variable + 1]; e++) {
        int row = columns.index()[e];
        // Budget rows are left out, as a replica's copy of one has no norm.
        sum +=
            problem.rows().kind()[row] == LocalRows.BUDGET
                ? 0
                : columns.value()[e] * columns.value()[e] / norms[(row + 1) * problem.steps() - 1];
      }
    }
    return sum > 0 ? sum : 1;
  }

  /** A guess at how large a variable can get, from its bounds and those of its rows. */
  private static double size(LocalProblem problem, int variable) {
    double size = problem.variables().upper()[variable] - problem.variables().lower()[variable];
    SparseMatrix columns = problem.current();
    boolean log = problem.variables().log()[variable] > 0;
    // The rows of a variable with an offset have that offset in their bounds.
    boolean offset =
        !log
            && Math.abs(
                    ScalarFunctions.clip(
                        0,
                        problem.variables().lower()[variable],
                        problem.variables().upper()[variable]))
                > VariableShift.MIN_OFFSET;
    for (int e = columns.start()[variable]; !offset && e < columns.start()[variable + 1]; e++) {
      int row = columns.index()[e];
      double bound =
          Double.isFinite(problem.rows().upper()[row])
              ? problem.rows().upper()[row]
              : problem.rows().lower()[row];
      size = bound == 0 ? size : Math.min(size, Math.abs(bound / columns.value()[e]));
    }
    return size > 0 && size < (log ? Double.POSITIVE_INFINITY : BoundRules.FAR) ? size : 1;
  }

  /** The minimum curvature of one variable. */
  double minCurvature(CommonWorkerState worker, int variable) {
    double log = worker.problem().variables().log()[variable];
    if (log > 0) {
      double size = size(worker.problem(), variable);
      return ProximalTuning.FRACTION_OF_LOG_CURVATURE * log / (size * size);
    }
    return level * squaredColumnNorm(worker, variable);
  }
}
