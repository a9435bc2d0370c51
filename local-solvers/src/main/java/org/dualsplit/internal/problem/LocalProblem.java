package org.dualsplit.internal.problem;

import java.util.Map;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.runtime.SizedState;

/**
 * One partition's part of a problem. Nothing in it changes once it is made, except in a copy from
 * {@link #withOwnCoefficients}. Coefficients are held once, not once a step; a general problem has
 * one step.
 *
 * @param current by variable, its whole column: the coefficient of its step t in a row's step t
 * @param lagged by variable: the coefficient of its step t − 1 in a row's step t, where step −1 is
 *     the initial value
 * @param cross by variable, the Hessian's entries off the diagonal, both triangles; they never join
 *     two subsystems
 * @param starts by scenario, a warm start where there is one
 */
public record LocalProblem(
    int steps,
    LocalVariables variables,
    LocalRows rows,
    SparseMatrix current,
    SparseMatrix lagged,
    SparseMatrix cross,
    GhostRouting routes,
    ScenarioOverrides overrides,
    Map<Integer, PrimalDualPoint> starts,
    ResultLabels labels)
    implements SizedState {

  /** A variable's own curvature at one step. */
  public double quadratic(int variable, int step) {
    return step == steps - 1 ? variables.terminal()[variable] : variables.quadratic()[variable];
  }

  /** The role of the variable that an own row defines. */
  public VariableRole roleOfRow(int row) {
    return rows.defined().length == 0 || rows.defined()[row] < 0
        ? VariableRole.GENERAL
        : variables.role(rows.defined()[row]);
  }

  /** A copy whose values of {@code current} its owner may overwrite with those of a scenario. */
  public LocalProblem withOwnCoefficients() {
    SparseMatrix copy = new SparseMatrix(current.start(), current.index(), current.value().clone());
    return new LocalProblem(
        steps, variables, rows, copy, lagged, cross, routes, overrides, starts, labels);
  }

  @Override
  public long bytes() {
    return 110L * variables.count()
        + 50L * rows.count()
        + current.bytes()
        + lagged.bytes()
        + cross.bytes()
        + overrides.bytes()
        + labels.bytes()
        + 8L * steps * starts.size() * (variables.count() + rows.own());
  }
}
