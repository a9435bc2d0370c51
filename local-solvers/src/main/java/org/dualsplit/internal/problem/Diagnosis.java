package org.dualsplit.internal.problem;

/** What is known of a scenario besides its status. */
public enum Diagnosis {
  NONE(""),
  IRREDUCIBLE("the conflict is irreducible: without any one of its bounds, the rest can be met"),
  MAYBE_REDUCIBLE("the conflict is not known to be irreducible: fewer of its bounds may clash"),
  MAYBE_INFEASIBLE(
      "suspected infeasible, or feasible only at very large values; there is no proof"),
  MAYBE_UNBOUNDED("suspected unbounded, or optimal only at very large values; there is no proof"),
  NO_REPAIR("no repair exists: the bounds that have no repair_cost cannot all hold"),
  REPAIR_FAILED("no repaired plan was found: it is unbounded, or a limit was reached"),
  STALLED("stopped early: no method that fits was on course to finish within the round limit");

  private final String text;

  Diagnosis(String text) {
    this.text = text;
  }

  public String text() {
    return text;
  }
}
