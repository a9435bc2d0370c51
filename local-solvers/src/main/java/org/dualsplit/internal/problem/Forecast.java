package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.List;
import java.util.function.Consumer;
import org.dualsplit.internal.problem.ScenarioOverrides.Field;

/**
 * A partition's part of the tables {@code steps} and {@code actual}, over any number of steps. Its
 * groups are the scenarios, and last what holds in all. A change's target is a variable or row.
 * Steps count as the horizon's index does, from 0.
 */
public record Forecast(ChangeList changes) implements Serializable {
  /** The step of a change to the last step of every horizon. */
  public static final int TERMINAL = -1;

  private static final int FIELDS = Field.values().length;

  /** {@code source} gives each change with its {@link #key}. */
  public static Forecast of(int scenarios, Consumer<ChangeList.ChangeVisitor> source) {
    return new Forecast(ChangeList.of(scenarios + 1, source).sortedByKey());
  }

  public static int key(Field field, int step) {
    return (step + 1) * FIELDS + field.ordinal();
  }

  static Field field(int key) {
    return Field.of(key % FIELDS);
  }

  static int step(int key) {
    return key / FIELDS - 1;
  }

  /** Visits a group's changes to steps {@code from} to {@code to}, exclusive. */
  private void visit(int group, int from, int to, ChangeList.ChangeVisitor visitor) {
    int low = changes.start()[group];
    for (int high = changes.start()[group + 1]; low < high; ) {
      int middle = (low + high) >>> 1;
      if (step(changes.key()[middle]) < from) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    for (int e = low; e < changes.start()[group + 1] && step(changes.key()[e]) < to; e++) {
      visitor.visit(group, changes.key()[e], changes.target()[e], changes.value()[e]);
    }
  }

  /**
   * What the controller sees of a horizon that starts at {@code first}, keyed by field and by cell.
   */
  public ChangeList window(int first, int horizon) {
    return ChangeList.of(
        changes.groups(),
        out -> {
          ChangeList.ChangeVisitor toCell =
              (group, key, line, value) -> {
                if (field(key) != Field.ACTUAL) {
                  out.visit(
                      group,
                      field(key).ordinal(),
                      line * horizon + (step(key) == TERMINAL ? horizon - 1 : step(key) - first),
                      value);
                }
              };
          for (int group = 0; group < changes.groups(); group++) {
            visit(group, TERMINAL, 0, toCell);
            visit(group, first, first + horizon, toCell);
          }
        });
  }

  /**
   * What really disturbs each row at a step of a scenario: as forecast, unless the table {@code
   * actual} says otherwise.
   */
  public double[] disturbances(int scenario, int step, int rows) {
    double[] byRow = new double[rows];
    for (Field wanted : List.of(Field.ROW_LOWER, Field.ACTUAL)) {
      for (int group : new int[] {changes.groups() - 1, scenario}) {
        visit(
            group,
            step,
            step + 1,
            (same, key, row, value) -> {
              if (field(key) == wanted) {
                byRow[row] = value;
              }
            });
      }
    }
    return byRow;
  }
}
