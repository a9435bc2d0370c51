package org.dualsplit.internal.problem;

import java.io.Serializable;

/**
 * One row of the results, for the minimised objective.
 *
 * @param objective NaN, like the dual bound, where the verdict is infeasible or unbounded
 * @param violation the largest violation of a hard row or bound, over 1 + Σ|value · x|
 * @param worstConstraint the row or variable where that is; empty where nothing is violated
 */
public record ScenarioResult(
    int scenario,
    SolveStatus status,
    double objective,
    double dualBound,
    double violation,
    String worstConstraint,
    int rounds,
    Diagnosis diagnosis)
    implements Serializable {
  /** An outcome with no diagnosis. */
  public ScenarioResult(
      int scenario,
      SolveStatus status,
      double objective,
      double dualBound,
      double violation,
      String worstConstraint,
      int rounds) {
    this(
        scenario, status, objective, dualBound, violation, worstConstraint, rounds, Diagnosis.NONE);
  }

  public double relativeGap() {
    return Math.abs(objective - dualBound) / (1 + Math.abs(objective) + Math.abs(dualBound));
  }
}
