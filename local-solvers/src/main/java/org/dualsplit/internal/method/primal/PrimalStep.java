package org.dualsplit.internal.method.primal;

import java.io.Serializable;

/**
 * Minimises over the variables that a plain clip cannot serve. It runs after the clip and replaces
 * their values in {@link LagrangianMinimiser#x}. A new kind is one class and one line in {@link
 * LagrangianRelaxation}.
 */
interface PrimalStep extends Serializable {
  void minimise(LagrangianMinimiser primal, int lanes);

  /** Adds, by lane, the home variables' costs beyond the diagonal quadratic. */
  default void addCost(LagrangianMinimiser primal, int lanes, double[] cost) {}
}
