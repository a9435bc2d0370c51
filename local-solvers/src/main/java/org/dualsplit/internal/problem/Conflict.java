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
    int line = cell / problem.steps();
    return ofRow ? problem.rows().names().get(line) : problem.variables().names().get(line);
  }

  /** The step of a control problem, as users count it. */
  public int step(LocalProblem problem) {
    return cell % problem.steps() + role(problem).firstStep();
  }

  /** The role of the variable, or of the one that the row defines. */
  public VariableRole role(LocalProblem problem) {
    int line = cell / problem.steps();
    return ofRow ? problem.roleOfRow(line) : problem.variables().role(line);
  }
}
