package org.dualsplit.internal.method.primal;

import java.util.stream.IntStream;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.method.LoadedScenarios;
import org.dualsplit.internal.problem.LocalVariables;

/** Variables whose bounds may be passed at a quadratic penalty. */
record SoftBoundStep(LocalVariables variables, int steps, int[] members) implements PrimalStep {
  static SoftBoundStep of(LocalVariables variables, int steps) {
    return new SoftBoundStep(
        variables,
        steps,
        IntStream.range(0, variables.count()).filter(j -> variables.penalty()[j] > 0).toArray());
  }

  @Override
  public void minimise(LagrangianMinimiser primal, int lanes) {
    LoadedScenarios data = primal.data;
    for (int j : members) {
      for (int i = j * steps * lanes; i < (j + 1) * steps * lanes; i++) {
        if (primal.x[i] == data.lower[i] || primal.x[i] == data.upper[i]) {
          double slope = primal.dualSlope[i] - primal.offset[i];
          primal.x[i] =
              ScalarFunctions.soften(
                  -slope / primal.curvature[i],
                  primal.curvature[i],
                  slope,
                  data.lower[i],
                  data.upper[i],
                  variables.penalty()[j]);
        }
      }
    }
  }

  @Override
  public void addCost(LagrangianMinimiser primal, int lanes, double[] cost) {
    for (int j : members) {
      for (int t = 0; t < steps && j < variables.home(); t++) {
        for (int k = 0, i = (j * steps + t) * lanes; k < lanes; k++, i++) {
          double excess =
              ScalarFunctions.excess(primal.x[i], primal.data.lower[i], primal.data.upper[i]);
          cost[k] += 0.5 * variables.penalty()[j] * excess * excess;
        }
      }
    }
  }
}
