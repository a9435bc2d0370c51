package org.dualsplit.internal.problem;

import java.util.Map;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.runtime.SizedState;

/**
 * One partition's part of a problem. Nothing in it changes once it is made. Coefficients are held
 * once, not once a step; a general problem has one step.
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
    Map<Integer, PrimalDualPoint> starts)
    implements SizedState {

  /** A variable's own curvature at one step. */
  public double quadratic(int variable, int step) {
    return step == steps - 1 ? variables.terminal()[variable] : variables.quadratic()[variable];
  }

  /** The same problem, with other rows known to be equalities in every scenario. */
  public LocalProblem withEqualities(boolean[] equality) {
    LocalRows marked =
        new LocalRows(
            rows.own(),
            rows.firstGhost(),
            rows.names(),
            rows.subsystem(),
            rows.kind(),
            equality,
            rows.lower(),
            rows.upper(),
            rows.penalty());
    return new LocalProblem(
        steps, variables, marked, current, lagged, cross, routes, overrides, starts);
  }

  @Override
  public long bytes() {
    return 110L * variables.count()
        + 50L * rows.count()
        + current.bytes()
        + lagged.bytes()
        + cross.bytes()
        + 13L * overrides.value().length
        + 8L * steps * starts.size() * (variables.count() + rows.own());
  }
}
