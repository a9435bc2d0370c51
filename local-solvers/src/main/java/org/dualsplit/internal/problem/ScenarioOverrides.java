package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.math.SparseMatrix;

/**
 * What the scenarios change in the variables and rows (ghosts aside) of one partition. Scenario s
 * makes changes start[s] to start[s + 1], each of which holds at every step.
 *
 * @param field the ordinal of a {@link Field}
 * @param target a local variable or row, as the field says
 */
public record ScenarioOverrides(
    int[] start,
    byte[] field,
    int[] target,
    double[] value,
    StepOverrides steps,
    CoefficientOverrides coefficients)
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

  /**
   * Changes to single steps, which take precedence. Scenario s makes changes start[s] to start[s +
   * 1]. One more group holds those of every scenario, so that a forecast is stored once.
   *
   * @param cell a local variable or row, times the steps, plus the step
   */
  public record StepOverrides(int[] start, byte[] field, int[] cell, double[] value)
      implements Serializable {
    /** The groups that hold in a scenario, in the order in which to apply them. */
    public int[] groups(int scenario) {
      return new int[] {start.length - 2, scenario};
    }
  }

  /**
   * Changes to entries of the matrix, whose pattern has them all. Scenario s makes changes start[s]
   * to start[s + 1], in an order that depends only on their places.
   */
  public record CoefficientOverrides(int[] start, int[] variable, int[] row, double[] value)
      implements Serializable {
    public boolean isEmpty() {
      return value.length == 0;
    }

    /** True where two scenarios make the same changes. */
    public boolean agree(int first, int second) {
      int from = start[first];
      int to = start[first + 1];
      int otherFrom = start[second];
      int otherTo = start[second + 1];
      return Arrays.equals(variable, from, to, variable, otherFrom, otherTo)
          && Arrays.equals(row, from, to, row, otherFrom, otherTo)
          && Arrays.equals(value, from, to, value, otherFrom, otherTo);
    }

    /** The matrix by variable as a scenario has it. */
    public SparseMatrix applyTo(SparseMatrix base, int scenario) {
      double[] values =
          start[scenario] == start[scenario + 1] ? base.value() : base.value().clone();
      for (int c = start[scenario]; c < start[scenario + 1]; c++) {
        int from = base.start()[variable[c]];
        values[Arrays.binarySearch(base.index(), from, from + base.length(variable[c]), row[c])] =
            value[c];
      }
      return new SparseMatrix(base.start(), base.index(), values);
    }
  }

  /**
   * One field of the variables or rows in a scenario, by line and step, from its base values by
   * line.
   */
  public double[] byStep(double[] base, Field wanted, int scenario, int horizon) {
    double[] values = new double[base.length * horizon];
    for (int line = 0; line < base.length; line++) {
      Arrays.fill(values, line * horizon, (line + 1) * horizon, base[line]);
    }
    for (int e = start[scenario]; e < start[scenario + 1]; e++) {
      if (field[e] == wanted.ordinal()) {
        Arrays.fill(values, target[e] * horizon, (target[e] + 1) * horizon, value[e]);
      }
    }
    for (int group : steps.groups(scenario)) {
      for (int e = steps.start[group]; e < steps.start[group + 1]; e++) {
        if (steps.field[e] == wanted.ordinal()) {
          values[steps.cell[e]] = steps.value[e];
        }
      }
    }
    return values;
  }

  long bytes() {
    return 13L * (value.length + steps.value.length) + 16L * coefficients.value.length;
  }
}
