package org.dualsplit.internal.problem;

import java.util.Locale;

/** The verdict on one scenario. */
public enum SolveStatus {
  OPTIMAL,
  INFEASIBLE,
  UNBOUNDED,
  ROUND_LIMIT,
  TIME_LIMIT,
  NUMERICAL_ERROR,

  /** Of a problem by key, whose data are bad. No solver gives it. */
  INVALID;

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
