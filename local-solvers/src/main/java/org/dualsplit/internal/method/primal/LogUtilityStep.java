package org.dualsplit.internal.method.primal;

import java.util.stream.IntStream;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.method.LoadedScenarios;
import org.dualsplit.internal.problem.LocalVariables;

/** Variables with a logarithmic utility: the positive root of a quadratic, clipped. */
record LogUtilityStep(LocalVariables variables, int[] members) implements PrimalStep {
  static LogUtilityStep of(LocalVariables variables) {
    return new LogUtilityStep(
        variables,
        IntStream.range(0, variables.count()).filter(j -> variables.log()[j] > 0).toArray());
  }

  @Override
  public void minimise(LagrangianMinimiser primal, int lanes) {
    LoadedScenarios data = primal.data;
    for (int j : members) {
      double log = variables.log()[j];
      for (int i = j * lanes; i < (j + 1) * lanes; i++) {
        double free =
            ScalarFunctions.withLog(
                primal.curvature[i], primal.dualSlope[i] - primal.offset[i], log);
        primal.x[i] = ScalarFunctions.clip(free, data.lower[i], data.upper[i]);
      }
    }
  }

  @Override
  public void addCost(LagrangianMinimiser primal, int lanes, double[] cost) {
    for (int j : members) {
      for (int k = 0; k < lanes && j < variables.home(); k++) {
        cost[k] -= variables.log()[j] * Math.log(primal.x[j * lanes + k]);
      }
    }
  }
}
