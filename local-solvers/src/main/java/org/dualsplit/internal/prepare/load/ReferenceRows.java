package org.dualsplit.internal.prepare.load;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.NameIndex;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.PackedNamesBuilder;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/**
 * A batch of rows from a table that refers to names defined elsewhere, such as the coefficients.
 *
 * @param scenario null for a table that has no such column; else often the same as {@code key}
 */
record ReferenceRows(
    Table table,
    EncodedNames major,
    EncodedNames key,
    @Nullable EncodedNames scenario,
    double[][] values,
    SourceLines lines)
    implements Serializable {

  /**
   * A dictionary-encoded column of names.
   *
   * @param codes each row's code in the batch's dictionary
   * @param numbers for each code, the name's number in the reader's index; −1 if blank or unused
   */
  record EncodedNames(int[] codes, int[] numbers) implements Serializable {
    /** The number of the blank scenario in the steps table. */
    static final int EVERY_SCENARIO = -2;

    /** A row's number; negative where its cell is blank. */
    int get(int row) {
      return codes[row] < 0 ? -1 : numbers[codes[row]];
    }
  }

  static ReferenceRows of(
      RowBatch batch, Function<Namespace, NameIndex> indices, InputErrorCollector errors) {
    ReferenceSchema schema = ReferenceSchema.of(batch.table());
    SourceLines lines = SourceLines.of(batch.origin(), batch.lines());
    Map<Column, double[]> numbers =
        schema.isWarmStart() ? batch.numbers() : CellValidator.checked(batch, errors);
    double[][] values = new double[schema.numbers().size()][];
    for (int v = 0; v < values.length; v++) {
      double[] given = numbers.get(schema.numbers().get(v));
      values[v] = given == null ? PrimitiveArrays.filledDoubles(batch.size(), Double.NaN) : given;
    }
    EncodedNames major =
        indexNames(
            batch, schema.major().column(), indices.apply(schema.major().space()), lines, errors);
    EncodedNames key =
        indexNames(
            batch, schema.key().column(), indices.apply(schema.key().space()), lines, errors);
    EncodedNames scenario = null;
    if (schema.isKeyedByScenario()) {
      scenario = key;
    } else if (batch.table() == Table.COEFFICIENT_SCENARIOS) {
      scenario =
          indexNames(batch, Column.SCENARIO, indices.apply(Namespace.SCENARIO), lines, errors);
    } else {
      values[0] = blanksAsZeros(values[0]);
    }
    return new ReferenceRows(batch.table(), major, key, scenario, values, lines);
  }

  private static double[] blanksAsZeros(double[] values) {
    for (double value : values) {
      if (Double.isNaN(value)) {
        return Arrays.stream(values).map(cell -> Double.isNaN(cell) ? 0 : cell).toArray();
      }
    }
    return values;
  }

  /** Numbers new names in the order of their first use. */
  private static EncodedNames indexNames(
      RowBatch batch,
      Column column,
      NameIndex index,
      SourceLines lines,
      InputErrorCollector errors) {
    RowBatch.TextColumn text = batch.texts().get(column);
    RowBatch.TextColumn cells = text == null ? blanks(batch.size()) : text;
    boolean required = batch.table().required().contains(column);
    int[] codes = required ? cells.codes() : cells.codes().clone();
    boolean[] seen = new boolean[cells.names().size()];
    int[] used = new int[seen.length];
    int count = 0;
    for (int row = 0; row < codes.length; row++) {
      int code = codes[row];
      if (code >= 0 && seen[code]) {
        continue;
      }
      if (code < 0 || PackedNamesBuilder.length(cells.names(), code) == 0) {
        if (required) {
          errors.add(lines, row, "the " + column.header() + " is blank");
        } else {
          codes[row] = seen.length;
        }
      } else {
        seen[code] = true;
        used[count++] = code;
      }
    }
    int[] known = index.addAll(cells.names(), Arrays.copyOf(used, count));
    // One more code stands for a blank that is allowed.
    int[] numbers = new int[seen.length + 1];
    Arrays.fill(numbers, -1);
    numbers[seen.length] = EncodedNames.EVERY_SCENARIO;
    for (int k = 0; k < count; k++) {
      numbers[used[k]] = known[k];
    }
    return new EncodedNames(codes, numbers);
  }

  private static RowBatch.TextColumn blanks(int size) {
    int[] codes = new int[size];
    Arrays.fill(codes, -1);
    return new RowBatch.TextColumn(PackedNames.of(List.of()), codes);
  }

  int size() {
    return major.codes().length;
  }

  /** Adds this batch's entries of the base matrix to the counts of the names of a space. */
  void countCoefficients(Namespace space, int[] byNumber) {
    if (ReferenceSchema.of(table).isOfMatrix() && table != Table.COEFFICIENT_SCENARIOS) {
      EncodedNames names = space == Namespace.VARIABLE ? major : key;
      for (int row = 0; row < size(); row++) {
        int number = names.get(row);
        if (number >= 0) {
          byNumber[number]++;
        }
      }
    }
  }

  /** The same entries with their two names swapped. */
  ReferenceRows mirrored() {
    return new ReferenceRows(table, key, major, scenario, values, lines);
  }

  /** The same entries, with each one's scenario as a second value; −1 where it is blank. */
  ReferenceRows withScenarioValues(long[] scenarioIds) {
    EncodedNames names = Objects.requireNonNull(scenario);
    double[] ids = new double[size()];
    Arrays.setAll(ids, row -> names.get(row) < 0 ? -1 : scenarioIds[names.get(row)]);
    return new ReferenceRows(table, major, key, scenario, new double[][] {values[0], ids}, lines);
  }

  long bytes() {
    return (8L + 8L * values.length) * size()
        + 4L * (major.numbers().length + key.numbers().length);
  }
}
