package org.dualsplit.internal.method.simplex;

import java.io.Serializable;
import org.dualsplit.internal.problem.BoundRules;

/** The bounds and costs of a linear problem, by entity. See {@link SimplexMatrix}. */
record EntityData(double[] lower, double[] upper, double[] costs) implements Serializable {
  /** A large bound is taken to stand for none only where it is so many times a typical row's. */
  private static final double FAR_MULTIPLE = 1e4;

  EntityData(int entities) {
    this(new double[entities], new double[entities], new double[entities]);
  }

  /**
   * The same in a matrix's units. A bound that stands for none is left out, as an entity on it
   * would cost the others their digits.
   */
  EntityData scaledFor(SimplexMatrix matrix) {
    double far =
        Math.max(BoundRules.FAR, FAR_MULTIPLE * typicalSize(matrix.variables(), lower, upper));
    double[] scale = matrix.scale();
    EntityData scaled = new EntityData(scale.length);
    for (int e = 0; e < scale.length; e++) {
      boolean isFixed = lower[e] == upper[e];
      scaled.lower[e] = isFixed || lower[e] > -far ? lower[e] / scale[e] : Double.NEGATIVE_INFINITY;
      scaled.upper[e] = isFixed || upper[e] < far ? upper[e] / scale[e] : Double.POSITIVE_INFINITY;
      scaled.costs[e] = costs[e] * scale[e];
    }
    return scaled;
  }

  /** About the geometric mean of the numbers, from an entity on, that are finite and not zero. */
  static double typicalSize(int first, double[]... arrays) {
    long exponents = 0;
    int count = 0;
    for (double[] numbers : arrays) {
      for (int e = first; e < numbers.length; e++) {
        if (numbers[e] != 0 && Double.isFinite(numbers[e])) {
          exponents += Math.getExponent(numbers[e]);
          count++;
        }
      }
    }
    return Math.scalb(1.0, (int) (exponents / Math.max(1, count)));
  }
}
