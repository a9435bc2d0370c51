package org.dualsplit.internal.prepare.load;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.prepare.partition.AttributeTable;
import org.dualsplit.internal.prepare.partition.KeyedSparseMatrix;
import org.dualsplit.internal.prepare.partition.ProblemShard;
import org.dualsplit.internal.problem.BoundRules;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.InputError;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/** Checks the rows of the steps table against what they name, and against each other. */
final class StepValidator {
  /** Those of the table of steps, and last the disturbance of the table {@code actual}. */
  private static final List<Column> COLUMNS =
      Stream.concat(
              ReferenceSchema.of(Table.STEPS).numbers().stream(), Stream.of(Column.DISTURBANCE))
          .toList();

  private static final int STEP = COLUMNS.indexOf(Column.STEP);

  private final RoutedEntries routed;
  private final AttributeTable attributes;
  private final InputErrorCollector errors;
  private final int steps;
  private final int firstStep;
  private final KeyedSparseMatrix rows;

  /** By column and step, the last entry that gave a value. */
  private final int[][] givenBy;

  private @Nullable IntFunction<RoutedEntries.Source> sources;

  private StepValidator(
      RoutedEntries routed,
      AttributeTable attributes,
      ProblemShard.ProblemDimensions dimensions,
      InputErrorCollector errors) {
    this.routed = routed;
    this.attributes = attributes;
    this.errors = errors;
    steps = dimensions.span();
    firstStep = dimensions.firstStep();
    rows = routed.matrix(attributes.size());
    givenBy = new int[COLUMNS.size()][steps + 1];
    for (int[] bySteps : givenBy) {
      Arrays.fill(bySteps, -1);
    }
  }

  /** The rows that a worker has received, by variable and keyed by scenario. */
  static KeyedSparseMatrix collect(
      Mailbox mailbox,
      AttributeTable attributes,
      ProblemShard.ProblemDimensions dimensions,
      InputErrorCollector errors,
      InputErrorCollector warnings) {
    List<EntryRouter.EntryMessage> both =
        RoutedEntries.of(mailbox, 0, Table.STEPS, Table.ACTUAL).messages().stream()
            .map(StepValidator::widened)
            .toList();
    StepValidator validator =
        new StepValidator(new RoutedEntries(both, COLUMNS.size()), attributes, dimensions, errors);
    boolean hasWarned = false;
    for (int variable = 0; variable < attributes.size(); variable++) {
      validator.checkVariable(variable);
      hasWarned = hasWarned || validator.warnIfCutShort(variable, warnings);
    }
    return validator.rows;
  }

  /** Rows of either table, with blanks in the other's columns. */
  private static EntryRouter.EntryMessage widened(EntryRouter.EntryMessage message) {
    KeyedSparseMatrix.Triplets rows = message.triplets();
    double[][] values = new double[COLUMNS.size()][];
    Arrays.fill(values, PrimitiveArrays.filledDoubles(rows.size(), Double.NaN));
    boolean isActual = message.table() == Table.ACTUAL;
    System.arraycopy(rows.values(), 0, values, 0, isActual ? 1 : values.length - 1);
    values[values.length - 1] = isActual ? rows.values()[1] : values[values.length - 1];
    return new EntryRouter.EntryMessage(
        message.table(),
        false,
        new KeyedSparseMatrix.Triplets(rows.line(), rows.code(), rows.keys(), values),
        message.lines());
  }

  /**
   * A forecast is a column that has a value at each step from the first. It follows {@link
   * #checkVariable}.
   */
  private boolean warnIfCutShort(int variable, InputErrorCollector warnings) {
    int first = attributes.role(variable).firstStep();
    for (int c = 0; c < COLUMNS.size() - 1 && rows.length(variable) > 1; c++) {
      int[] given = givenBy[c];
      IntPredicate isGiven = step -> given[step] >= rows.from(variable);
      int end =
          IntStream.range(first, first + steps).filter(isGiven.negate()).findFirst().orElse(first);
      if (end > first + 1 && IntStream.range(end, first + steps).noneMatch(isGiven)) {
        warnings.add(
            new InputError(
                "steps",
                0,
                "the %s of '%s' ends at step %s, before the horizon does at %s; later steps have its usual value"
                    .formatted(
                        COLUMNS.get(c).header(),
                        attributes.names().get(variable),
                        firstStep + end - 1,
                        firstStep + first + steps - 1)));
        return true;
      }
    }
    return false;
  }

  private void checkVariable(int variable) {
    VariableRole role = attributes.role(variable);
    for (int e = rows.from(variable); e < rows.to(variable); e++) {
      int step = step(e);
      if (step < 0) {
        continue;
      }
      if (firstStep + step < role.firstStep()) {
        report(variable, e, " is before the first step of a state or output, which is 1");
      }

      if (role != VariableRole.STATE && value(Column.DISTURBANCE, e, 0) != 0) {
        report(variable, e, " has a disturbance, which only a state can have");
      }
      noteCells(variable, e, step);
      checkBounds(variable, e);
    }
    if (rows.length(variable) > 0 && attributes.isSoft(variable)) {
      checkSoftBounds(variable);
    }
  }

  /** Rows for one step may fill different columns, as where several forecasts are concatenated. */
  private void noteCells(int variable, int entry, int step) {
    for (int c = 0; c < COLUMNS.size(); c++) {
      if (c != STEP && !Double.isNaN(rows.values()[c][entry])) {
        int earlier = givenBy[c][step];
        if (earlier >= rows.from(variable) && rows.key(earlier) == rows.key(entry)) {
          report(
              variable,
              entry,
              " is repeated: an earlier row also gives its " + COLUMNS.get(c).header());
        }
        givenBy[c][step] = entry;
      }
    }
  }

  /**
   * Hard bounds that merely cross make a scenario infeasible, and the others are still solved. They
   * are an error only where one row crosses them for every scenario.
   */
  private void checkBounds(int variable, int entry) {
    double lower = value(Column.LOWER, entry, Double.NEGATIVE_INFINITY);
    double upper = value(Column.UPPER, entry, Double.POSITIVE_INFINITY);
    boolean wrongSide = lower == Double.POSITIVE_INFINITY || upper == Double.NEGATIVE_INFINITY;
    String fault = BoundRules.fault(lower, upper, 0);
    if (fault != null && (wrongSide || rows.key(entry) == ProblemShard.EVERY_SCENARIO)) {
      report(variable, entry, fault);
    }
  }

  /**
   * Soft bounds that cross define no cost. The rows of every scenario come last, so they are laid
   * over the base bounds first, and each scenario's rows over them.
   */
  private void checkSoftBounds(int variable) {
    double[] lower = PrimitiveArrays.filledDoubles(steps + 1, attributes.lower(variable));
    double[] upper = PrimitiveArrays.filledDoubles(steps + 1, attributes.upper(variable));
    for (int to = rows.to(variable), from; to > rows.from(variable); to = from) {
      from = to - 1;
      while (from > rows.from(variable) && rows.key(from - 1) == rows.key(from)) {
        from--;
      }
      boolean shared = rows.key(from) == ProblemShard.EVERY_SCENARIO;
      double[] lows = shared ? lower : lower.clone();
      double[] highs = shared ? upper : upper.clone();
      for (int e = from; e < to; e++) {
        int step = step(e);
        if (step >= 0) {
          lows[step] = value(Column.LOWER, e, lows[step]);
          highs[step] = value(Column.UPPER, e, highs[step]);
        }
      }
      for (int e = from; e < to; e++) {
        boolean bounds =
            step(e) >= 0
                && !(Double.isNaN(value(Column.LOWER, e, Double.NaN))
                    && Double.isNaN(value(Column.UPPER, e, Double.NaN)));
        String fault = bounds ? BoundRules.fault(lows[step(e)], highs[step(e)], 0) : null;
        if (fault != null) {
          report(variable, e, fault);
        }
      }
    }
  }

  /** Counted from the start step; −1 for one that was refused as it was read. */
  private int step(int entry) {
    double step = rows.values()[STEP][entry];
    return CellValidator.isStep(step) ? (int) (step - firstStep) : -1;
  }

  private double value(Column column, int entry, double blank) {
    double value = rows.values()[COLUMNS.indexOf(column)][entry];
    return Double.isNaN(value) ? blank : value;
  }

  private void report(int variable, int entry, String fault) {
    if (sources == null) {
      sources = routed.sources(attributes.size());
    }
    RoutedEntries.Source source = sources.apply(entry);
    errors.add(
        source.lines(),
        source.row(),
        "%s '%s' at step %s%s"
            .formatted(
                attributes.role(variable).label(),
                attributes.names().get(variable),
                InputError.formatNumber(rows.values()[STEP][entry]),
                fault));
  }
}
