package org.dualsplit.internal.problem;

import java.io.Serializable;

/**
 * What the scenarios change in the variables and rows (ghosts aside) of one partition. Scenario s
 * makes changes start[s] to start[s + 1].
 *
 * @param field the ordinal of a {@link Field}
 * @param target a local variable or row, as the field says
 */
public record ScenarioOverrides(int[] start, byte[] field, int[] target, double[] value)
    implements Serializable {

  /** What a scenario may change. */
  public enum Field {
    LINEAR,
    LOWER,
    UPPER,
    REFERENCE,
    INITIAL,
    ROW_LOWER,
    ROW_UPPER
  }

  public static ScenarioOverrides none(int scenarios) {
    return new ScenarioOverrides(new int[scenarios + 1], new byte[0], new int[0], new double[0]);
  }
}
