package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.Arrays;

/**
 * A primal and dual point on one partition, step innermost. In a warm start NaN means unknown.
 *
 * @param values one for each variable held, replicas too, and step
 * @param prices one for each own row and step: the change in the minimised objective per unit rise
 *     of the binding bound
 */
public record PrimalDualPoint(double[] values, double[] prices) implements Serializable {
  /**
   * Fills the unknown steps that a moving horizon has gained. The last known step stays the last,
   * since it has the terminal weight and nothing follows it; the one before it is repeated.
   */
  public static void extendToHorizon(double[] vector, int steps) {
    for (int first = 0; first < vector.length; first += steps) {
      int end = first + steps - 1;
      int known = end;
      while (known > first && Double.isNaN(vector[known])) {
        known--;
      }
      vector[end] = vector[known];
      Arrays.fill(vector, known, end, vector[Math.max(first, known - 1)]);
    }
  }
}
