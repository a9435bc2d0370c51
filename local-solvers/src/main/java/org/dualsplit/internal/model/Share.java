package org.dualsplit.internal.model;

import java.util.Map;
import org.dualsplit.internal.engine.Resident;

/**
 * One partition's share of a problem. Nothing in it changes once it is made. Coefficients are held
 * once, not once a step; a general problem has one step.
 *
 * @param current by variable, its whole column: the coefficient of its step t in a row's step t
 * @param lagged by variable: the coefficient of its step t − 1 in a row's step t, where step −1 is
 *     the initial value
 * @param cross by variable, the Hessian's entries off the diagonal, both triangles; they never join
 *     two subsystems
 * @param starts by scenario, a warm start where there is one
 */
public record Share(
    int steps,
    Variables variables,
    Rows rows,
    Sparse current,
    Sparse lagged,
    Sparse cross,
    Routes routes,
    Overrides overrides,
    Map<Integer, Point> starts)
    implements Resident {

  /** A variable's own curvature at one step. */
  public double quadratic(int variable, int step) {
    return step == steps - 1 ? variables.terminal()[variable] : variables.quadratic()[variable];
  }

  /** The same share, with other rows known to be equalities in every scenario. */
  public Share withEqualities(boolean[] equality) {
    Rows marked =
        new Rows(
            rows.own(),
            rows.firstGhost(),
            rows.names(),
            rows.subsystem(),
            rows.kind(),
            equality,
            rows.lower(),
            rows.upper(),
            rows.penalty());
    return new Share(steps, variables, marked, current, lagged, cross, routes, overrides, starts);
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
