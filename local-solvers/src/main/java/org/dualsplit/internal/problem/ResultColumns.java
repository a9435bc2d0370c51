package org.dualsplit.internal.problem;

import java.util.List;

/** Outcomes as users see them. */
public final class ResultColumns {
  public static final List<String> COLUMNS =
      List.of(
          "scenario",
          "status",
          "objective",
          "dual_bound",
          "violation",
          "worst_constraint",
          "rounds");

  private ResultColumns() {}

  /** A row of the results. */
  public static Object[] cells(ProblemSummary summary, ScenarioResult outcome) {
    return new Object[] {
      summary.scenarios().get(outcome.scenario()),
      outcome.status().label(),
      signed(summary, outcome.objective()),
      signed(summary, outcome.dualBound()),
      outcome.violation(),
      outcome.worstConstraint(),
      outcome.rounds()
    };
  }

  /** A minimised objective with the user's sign. */
  public static double signed(ProblemSummary summary, double objective) {
    return summary.maximises() ? 0 - objective : objective;
  }
}
