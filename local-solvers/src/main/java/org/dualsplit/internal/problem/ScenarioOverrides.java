package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.jspecify.annotations.Nullable;

/**
 * What the scenarios change in the variables and rows (ghosts aside) of one partition. Scenario s
 * makes changes start[s] to start[s + 1], each of which holds at every step.
 *
 * @param field the ordinal of a {@link Field}
 * @param target a local variable or row, as the field says
 * @param forecast only in a closed loop: all steps, of which {@code steps} has one horizon
 */
public record ScenarioOverrides(
    int[] start,
    byte[] field,
    int[] target,
    double[] value,
    StepOverrides steps,
    CoefficientOverrides coefficients,
    @Nullable Forecast forecast)
    implements Serializable {

  /** From lists whose keys are fields, but for the coefficients, whose keys are rows. */
  public static ScenarioOverrides of(
      ChangeList lines, ChangeList cells, ChangeList terms, @Nullable Forecast forecast) {
    return new ScenarioOverrides(
        lines.start(),
        lines.fields(),
        lines.target(),
        lines.value(),
        new StepOverrides(cells.start(), cells.fields(), cells.target(), cells.value()),
        new CoefficientOverrides(terms.start(), terms.target(), terms.key(), terms.value()),
        forecast);
  }

  /** What a scenario may change. */
  public enum Field {
    LINEAR,
    LOWER,
    UPPER,
    REFERENCE,
    INITIAL,
    QUADRATIC,
    LOG,
    ROW_LOWER,
    ROW_UPPER,
    ROW_PENALTY,

    /** It is rewritten as the costs of slack variables before any method sees it. */
    ROW_LINEAR_PENALTY,

    /** Only in a {@link Forecast}: what really disturbs a state's row. */
    ACTUAL;

    private static final Field[] ALL = values();

    public static Field of(int ordinal) {
      return ALL[ordinal];
    }

    /** True for those that a set-up depends on; see {@link LocalProblem#withCurvatureOf}. */
    public boolean isCurvature() {
      return this == QUADRATIC || this == LOG || this == ROW_PENALTY;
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
   *
   * @param variable −1 − k for piece k of the {@link ColumnPieces}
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
      return apply(base, scenario, false);
    }

    SparseMatrix applyToPieces(SparseMatrix base, int scenario) {
      return apply(base, scenario, true);
    }

    private SparseMatrix apply(SparseMatrix base, int scenario, boolean ofPieces) {
      SparseMatrix changed = start[scenario] == start[scenario + 1] ? base : base.withOwnValues();
      for (int c = start[scenario]; c < start[scenario + 1]; c++) {
        int line = ofPieces ? -1 - variable[c] : variable[c];
        if (line >= 0) {
          changed
                  .value()[
                  Arrays.binarySearch(
                      base.index(), base.start()[line], base.start()[line + 1], row[c])] =
              value[c];
        }
      }
      return changed;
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
    ChangeList none = ChangeList.of(scenarios, visitor -> {});
    return of(none, ChangeList.of(scenarios + 1, visitor -> {}), none, null);
  }

  public int scenarios() {
    return start.length - 1;
  }

  private ChangeList lines() {
    return ChangeList.ofFields(start, field, target, value);
  }

  private ChangeList cells() {
    return ChangeList.ofFields(steps.start, steps.field, steps.cell, steps.value);
  }

  private ChangeList terms() {
    return new ChangeList(
        coefficients.start, coefficients.row, coefficients.variable, coefficients.value);
  }

  /**
   * So many scenarios, each a copy of the one that {@code source} gives, or with no change of its
   * own where that is −1.
   */
  public ScenarioOverrides select(int count, IntUnaryOperator source) {
    return of(
        lines().regrouped(count, source),
        cells()
            .regrouped(count + 1, group -> group == count ? scenarios() : source.applyAsInt(group)),
        terms().regrouped(count, source),
        null);
  }

  /** Takes the place of a change to a variable or row. */
  public interface ChangeRewrite {
    /** The new target's line, or −1 to drop the change. */
    int line(Field field, int line);

    default Field field(Field field, int line) {
      return field;
    }
  }

  /** A copy for a problem whose variables and rows have moved. */
  public ScenarioOverrides rewritten(
      int horizon, ChangeRewrite rewrite, IntPredicate keepsVariable, IntUnaryOperator newRow) {
    ChangeList ahead =
        forecast == null
            ? null
            : ChangeList.of(
                scenarios() + 1,
                out ->
                    forecast
                        .changes()
                        .forEach(
                            (group, key, line, number) -> {
                              int moved = rewrite.line(Forecast.field(key), line);
                              if (moved >= 0) {
                                out.visit(
                                    group,
                                    Forecast.key(
                                        rewrite.field(Forecast.field(key), line),
                                        Forecast.step(key)),
                                    moved,
                                    number);
                              }
                            }));
    return of(
        rewritten(lines(), 1, rewrite),
        rewritten(cells(), horizon, rewrite),
        ChangeList.of(
            scenarios(),
            out ->
                terms()
                    .forEach(
                        (group, row, variable, number) -> {
                          if (keepsVariable.test(variable)) {
                            out.visit(group, newRow.applyAsInt(row), variable, number);
                          }
                        })),
        ahead == null ? null : new Forecast(ahead));
  }

  private static ChangeList rewritten(ChangeList list, int horizon, ChangeRewrite rewrite) {
    return ChangeList.of(
        list.groups(),
        out ->
            list.forEach(
                (group, key, cell, number) -> {
                  int moved = rewrite.line(Field.of(key), cell / horizon);
                  if (moved >= 0) {
                    out.visit(
                        group,
                        rewrite.field(Field.of(key), cell / horizon).ordinal(),
                        moved * horizon + cell % horizon,
                        number);
                  }
                }));
  }

  /**
   * A copy with more changes, to whole lines and to cells, which take precedence over their like.
   */
  public ScenarioOverrides plus(
      Consumer<ChangeList.ChangeVisitor> moreLines, Consumer<ChangeList.ChangeVisitor> moreCells) {
    Consumer<ChangeList.ChangeVisitor> ofLines = lines()::forEach;
    Consumer<ChangeList.ChangeVisitor> ofCells = cells()::forEach;
    return of(
        ChangeList.of(scenarios(), ofLines.andThen(moreLines)),
        ChangeList.of(scenarios() + 1, ofCells.andThen(moreCells)),
        terms(),
        forecast);
  }

  /** A copy with more changes to coefficients, whose keys are rows. */
  public ScenarioOverrides plusCoefficients(Consumer<ChangeList.ChangeVisitor> more) {
    Consumer<ChangeList.ChangeVisitor> ofTerms = terms()::forEach;
    return of(lines(), cells(), ChangeList.of(scenarios(), ofTerms.andThen(more)), forecast);
  }

  /** The same with the horizon that starts at a step of the forecast. */
  public ScenarioOverrides at(int first, int horizon) {
    return of(lines(), Objects.requireNonNull(forecast).window(first, horizon), terms(), null);
  }

  public BitSet curvedScenarios() {
    BitSet curved = new BitSet();
    IntStream.range(0, scenarios())
        .filter(scenario -> changesCurvature(scenario, scenario + 1))
        .forEach(curved::set);
    return curved;
  }

  /** True where some scenario from {@code from} to {@code to}, exclusive, changes a curvature. */
  public boolean changesCurvature(int from, int to) {
    return IntStream.range(start[from], start[to]).anyMatch(e -> Field.of(field[e]).isCurvature());
  }

  long bytes() {
    return 13L * (value.length + steps.value.length)
        + 16L
            * (coefficients.value.length
                + (forecast == null ? 0 : forecast.changes().value().length));
  }
}
