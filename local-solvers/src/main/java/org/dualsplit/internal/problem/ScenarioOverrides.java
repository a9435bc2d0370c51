package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.util.PrimitiveArrays;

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
    ROW_UPPER;

    private static final Field[] ALL = values();

    public static Field of(int ordinal) {
      return ALL[ordinal];
    }

    public boolean isOfRow() {
      return compareTo(ROW_LOWER) >= 0;
    }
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

  /** No change, in any of so many scenarios. */
  public static ScenarioOverrides none(int scenarios) {
    int[] start = new int[scenarios + 1];
    return new ScenarioOverrides(
        start,
        new byte[0],
        new int[0],
        new double[0],
        new StepOverrides(new int[scenarios + 2], new byte[0], new int[0], new double[0]),
        new CoefficientOverrides(start, new int[0], new int[0], new double[0]));
  }

  /** A copy in which only scenarios {@code from} to {@code to} have changes of their own. */
  ScenarioOverrides only(int from, int to) {
    IntPredicate isKept = group -> (group >= from && group < to) || group == start.length - 1;
    int[] lines = entries(start, isKept);
    int[] cells = entries(steps.start, isKept);
    int[] terms = entries(coefficients.start, isKept);
    return new ScenarioOverrides(
        starts(start, isKept),
        PrimitiveArrays.select(field, lines),
        PrimitiveArrays.select(target, lines),
        PrimitiveArrays.select(value, lines),
        new StepOverrides(
            starts(steps.start, isKept),
            PrimitiveArrays.select(steps.field, cells),
            PrimitiveArrays.select(steps.cell, cells),
            PrimitiveArrays.select(steps.value, cells)),
        new CoefficientOverrides(
            starts(coefficients.start, isKept),
            PrimitiveArrays.select(coefficients.variable, terms),
            PrimitiveArrays.select(coefficients.row, terms),
            PrimitiveArrays.select(coefficients.value, terms)));
  }

  private static int[] entries(int[] start, IntPredicate isKept) {
    return IntStream.range(0, start.length - 1)
        .filter(isKept)
        .flatMap(group -> IntStream.range(start[group], start[group + 1]))
        .toArray();
  }

  private static int[] starts(int[] start, IntPredicate isKept) {
    int[] kept = new int[start.length];
    for (int group = 0; group + 1 < start.length; group++) {
      kept[group + 1] = kept[group] + (isKept.test(group) ? start[group + 1] - start[group] : 0);
    }
    return kept;
  }

  long bytes() {
    return 13L * (value.length + steps.value.length) + 16L * coefficients.value.length;
  }
}
