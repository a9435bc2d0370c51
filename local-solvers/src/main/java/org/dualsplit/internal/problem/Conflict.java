package org.dualsplit.internal.problem;

import java.io.Serializable;

/**
 * One of several bounds that cannot all hold.
 *
 * @param cell an own row or home variable, times the steps, plus the step
 * @param change how far outwards this bound alone must move to end the conflict
 */
public record Conflict(boolean ofRow, int cell, boolean upper, double change)
    implements Serializable {
  public String kind() {
    return ofRow ? "constraint" : "variable";
  }

  public String side() {
    return upper ? "upper" : "lower";
  }

  public String name(LocalProblem problem) {
    return (ofRow ? problem.rows().names() : problem.variables().names())
        .get(cell / problem.steps());
  }

  /** The step of a control problem, as users count it. */
  public int step(LocalProblem problem) {
    return cell % problem.steps()
        + (ofRow || problem.variables().state()[cell / problem.steps()] ? 1 : 0);
  }
}
