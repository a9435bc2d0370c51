package org.dualsplit.internal.method.simplex;

import java.io.Serializable;
import org.dualsplit.internal.problem.BoundRules;

/** The bounds and costs of a linear problem, by entity. See {@link SimplexMatrix}. */
record EntityData(double[] lower, double[] upper, double[] costs) implements Serializable {
  EntityData(int entities) {
    this(new double[entities], new double[entities], new double[entities]);
  }

  /**
   * The same in a matrix's units. A bound that stands for none is left out, as an entity on it
   * would cost the others their digits.
   */
  EntityData scaledFor(SimplexMatrix matrix) {
    double[] scale = matrix.scale();
    EntityData scaled = new EntityData(scale.length);
    for (int e = 0; e < scale.length; e++) {
      boolean isFixed = lower[e] == upper[e];
      scaled.lower[e] =
          isFixed || lower[e] > -BoundRules.FAR ? lower[e] / scale[e] : Double.NEGATIVE_INFINITY;
      scaled.upper[e] =
          isFixed || upper[e] < BoundRules.FAR ? upper[e] / scale[e] : Double.POSITIVE_INFINITY;
      scaled.costs[e] = costs[e] * scale[e];
    }
    return scaled;
  }
}
