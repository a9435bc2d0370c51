package org.dualsplit.internal.prepare.load;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.dualsplit.internal.problem.BoundRules;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.InputError;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;

/** Validates the numbers in a single table row, and words the subject of an error message. */
final class CellValidator {

  private static final Set<Column> NEVER_NEGATIVE =
      EnumSet.of(
          Column.QUADRATIC,
          Column.LOG,
          Column.PENALTY,
          Column.WEIGHT,
          Column.TERMINAL_WEIGHT,
          Column.RATE_WEIGHT,
          Column.LINEAR_PENALTY,
          Column.PROBABILITY);

  private static final Set<Column> BOUNDS =
      EnumSet.of(Column.LOWER, Column.UPPER, Column.RATE_LOWER, Column.RATE_UPPER);

  private static final Set<Column> COSTS =
      EnumSet.of(Column.QUADRATIC, Column.LINEAR, Column.CONSTANT, Column.LOG);

  private static final Pattern UNMARKED =
      Pattern.compile("(?i)|0([.,]0*)?|f(alse)?|falsch|faux|no?|-");

  private CellValidator() {}

  /** The batch's numbers, checked, with huge bounds made infinite. */
  static Map<Column, double[]> checked(RowBatch batch, InputErrorCollector errors) {
    Map<Column, double[]> numbers = new EnumMap<>(Column.class);
    for (Column column : batch.table().columns()) {
      double[] values = batch.numbers().get(column);
      if (values == null) {
        continue;
      }
      if (BOUNDS.contains(column)) {
        numbers.put(column, bounds(values));
      } else if (column == Column.STEP) {
        checkSteps(batch, values, errors);
        numbers.put(column, values);
      } else {
        checkNumbers(batch, column, values, errors);
        numbers.put(column, values);
      }
    }
    return numbers;
  }

  private static double[] bounds(double[] given) {
    double[] bounds = given;
    for (int row = 0; row < given.length; row++) {
      if (Double.isFinite(given[row]) && Double.isInfinite(BoundRules.of(given[row]))) {
        bounds = bounds == given ? given.clone() : bounds;
        bounds[row] = BoundRules.of(given[row]);
      }
    }
    return bounds;
  }

  static boolean isStep(double value) {
    return value >= 0 && value == Math.rint(value) && Double.isFinite(value);
  }

  private static void checkSteps(RowBatch batch, double[] steps, InputErrorCollector errors) {
    for (int row = 0; row < steps.length; row++) {
      if (Double.isNaN(steps[row])) {
        errors.add(new InputError(batch.origin(), batch.lines()[row], "the step is blank"));
      } else if (!isStep(steps[row])) {
        report(
            batch,
            row,
            Column.STEP,
            steps[row],
            "but it must be a whole number, 0 or more",
            errors);
      }
    }
  }

  private static void checkNumbers(
      RowBatch batch, Column column, double[] values, InputErrorCollector errors) {
    boolean signed = !NEVER_NEGATIVE.contains(column);
    for (int row = 0; row < values.length; row++) {
      if (Double.isInfinite(values[row])) {
        report(batch, row, column, values[row], "but it must be finite", errors);
      } else if (column == Column.REPAIR_COST && values[row] <= 0) {
        report(
            batch,
            row,
            column,
            values[row],
            "but it must be positive, or blank for bounds that stay",
            errors);
      } else if (!signed && values[row] < 0) {
        String why =
            column == Column.PROBABILITY
                ? "but it must not be negative"
                : "but a negative one makes the problem non-convex";
        report(batch, row, column, values[row], why, errors);
      }
    }
  }

  private static void report(
      RowBatch batch,
      int row,
      Column column,
      double value,
      String why,
      InputErrorCollector errors) {
    String cause =
        subject(batch, row)
            + " has "
            + column.header()
            + " "
            + InputError.formatNumber(value)
            + ", "
            + why;
    errors.add(new InputError(batch.origin(), batch.lines()[row], cause));
  }

  /** The thing that a row describes, such as "variable 'x'", for an error message. */
  static String subject(RowBatch batch, int row) {
    List<Column> keys =
        batch.table() == Table.COEFFICIENT_SCENARIOS
            ? Table.COEFFICIENTS.required()
            : batch.table().required();
    return subject(
        batch.table(),
        batch.text(keys.get(0), row),
        keys.size() > 1 ? batch.text(keys.get(1), row) : "");
  }

  /** The same from the table's first and second required cell. */
  static String subject(Table table, String first, String second) {
    String a = "'" + first + "'";
    String b = "'" + second + "'";
    return switch (table) {
      case VARIABLES -> "variable " + a;
      case CONSTRAINTS -> "constraint " + a;
      case STATES -> "state " + a;
      case INPUTS -> "input " + a;
      case OUTPUTS -> "output " + a;
      case STEPS, ACTUAL -> a;
      case OUTPUT_TERMS -> "the term of " + b + " in output " + a;
      case INPUT_SCENARIOS -> "input " + b + " in scenario " + a;
      case COEFFICIENT_SCENARIOS ->
          "this scenario's coefficient of variable " + b + " in constraint " + a;
      case COEFFICIENTS -> "the coefficient of variable " + b + " in constraint " + a;
      case CROSS_TERMS -> "the cross term of " + a + " and " + b;
      case DYNAMICS -> "the effect of " + b + " on state " + a;
      case VARIABLE_SCENARIOS -> "variable " + b + " in scenario " + a;
      case CONSTRAINT_SCENARIOS -> "constraint " + b + " in scenario " + a;
      case STATE_SCENARIOS -> "state " + b + " in scenario " + a;
      case SCENARIOS -> "scenario " + a;
      case SOLUTION,
          PRICES,
          CERTIFICATE,
          CONFLICTS,
          AUXILIARY,
          SCENARIO_COSTS,
          REPAIRS,
          REPAIR_PRICES,
          TRAJECTORY,
          RESULTS ->
          b + " in scenario " + a;
    };
  }

  /**
   * The rows of a maximisation, as those of minimising its negative. A wrong sign is reported here,
   * where the number is still the one that the user wrote.
   */
  static RowBatch negated(RowBatch batch, InputErrorCollector errors) {
    RowBatch negated = batch;
    for (Column column : batch.table().columns()) {
      double[] values = batch.numbers().get(column);
      if (values == null || !(COSTS.contains(column) || batch.table() == Table.CROSS_TERMS)) {
        continue;
      }
      double[] costs =
          Arrays.stream(values).map(value -> Double.isFinite(value) ? 0 - value : value).toArray();
      for (int row = 0; NEVER_NEGATIVE.contains(column) && row < costs.length; row++) {
        if (costs[row] < 0 && Double.isFinite(costs[row])) {
          report(
              batch,
              row,
              column,
              values[row],
              "but under --maximise a positive one makes the problem non-convex",
              errors);
          costs[row] = 0;
        }
      }
      negated = negated.with(column, costs);
    }
    return negated;
  }

  /** Refuses a variable that is marked as integer or binary, or else relaxes it with a warning. */
  static RowBatch relaxed(
      RowBatch batch, boolean isAllowed, InputErrorCollector errors, InputErrorCollector warnings) {
    if (!batch.table().definesNames()
        || Stream.of(Formulation.INTEGER, Formulation.BINARY)
            .noneMatch(batch.userColumns()::containsKey)) {
      return batch;
    }
    double[] lower = new double[batch.size()];
    double[] upper = new double[batch.size()];
    boolean isReported = false;
    for (int row = 0; row < batch.size(); row++) {
      boolean isBinary = !UNMARKED.matcher(batch.userText(Formulation.BINARY, row)).matches();
      lower[row] =
          Math.max(
              batch.number(Column.LOWER, row, Double.NEGATIVE_INFINITY),
              isBinary ? 0 : Double.NEGATIVE_INFINITY);
      upper[row] =
          Math.min(
              batch.number(Column.UPPER, row, Double.POSITIVE_INFINITY),
              isBinary ? 1 : Double.POSITIVE_INFINITY);
      if (!isReported
          && (isBinary || !UNMARKED.matcher(batch.userText(Formulation.INTEGER, row)).matches())) {
        isReported = true;
        (isAllowed ? warnings : errors)
            .add(
                new InputError(
                    batch.origin(),
                    batch.lines()[row],
                    subject(batch, row)
                        + " is marked as "
                        + (isBinary ? "binary" : "an integer")
                        + (isAllowed
                            ? "; all such variables are treated as continuous"
                            : ", and only continuous problems can be solved; --relax-integers solves the relaxation")));
      }
    }
    return batch.with(Column.LOWER, lower).with(Column.UPPER, upper);
  }
}
