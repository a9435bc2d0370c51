package org.dualsplit.internal.problem;

import java.io.Serializable;

/**
 * A primal and dual point on one partition, step innermost. In a warm start NaN means unknown.
 *
 * @param values one for each variable held, replicas too, and step
 * @param prices one for each own row and step: the change in the minimised objective per unit rise
 *     of the binding bound
 */
public record PrimalDualPoint(double[] values, double[] prices) implements Serializable {
  /**
   * Gives each unknown step the number before it, for the steps that a moving horizon has gained.
   */
  public static void holdLastStep(double[] vector, int steps) {
    for (int cell = 0; cell < vector.length; cell++) {
      if (cell % steps > 0 && Double.isNaN(vector[cell])) {
        vector[cell] = vector[cell - 1];
      }
    }
  }
}
