package org.dualsplit.internal.prepare.load;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.NameIndex;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.PackedNamesBuilder;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * A batch of rows from a table that refers to names defined elsewhere, such as the coefficients.
 */
record ReferenceRows(
    Table table, EncodedNames major, EncodedNames key, double[][] values, SourceLines lines)
    implements Serializable {

  /**
   * A dictionary-encoded column of names.
   *
   * @param codes each row's code in the batch's dictionary
   * @param numbers for each code, the name's number in the reader's index; −1 if blank or unused
   */
  record EncodedNames(int[] codes, int[] numbers) implements Serializable {
    /** A row's number, or −1 where its cell is blank. */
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
    if (schema.isMatrix()) {
      values[0] = blanksAsZeros(values[0]);
    }
    return new ReferenceRows(
        batch.table(),
        indexNames(batch, schema.major(), indices.apply(schema.majorSpace()), lines, errors),
        indexNames(batch, schema.key(), indices.apply(schema.keySpace()), lines, errors),
        values,
        lines);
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
    int[] codes = cells.codes();
    boolean[] seen = new boolean[cells.names().size()];
    int[] used = new int[seen.length];
    int count = 0;
    for (int row = 0; row < codes.length; row++) {
      int code = codes[row];
      if (code >= 0 && seen[code]) {
        continue;
      }
      if (code < 0 || PackedNamesBuilder.length(cells.names(), code) == 0) {
        errors.add(lines, row, "the " + column.header() + " is blank");
      } else {
        seen[code] = true;
        used[count++] = code;
      }
    }
    int[] known = index.addAll(cells.names(), Arrays.copyOf(used, count));
    int[] numbers = new int[seen.length];
    Arrays.fill(numbers, -1);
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

  /** The same entries with their two names swapped. */
  ReferenceRows mirrored() {
    return new ReferenceRows(table, key, major, values, lines);
  }

  long bytes() {
    return (8L + 8L * values.length) * size()
        + 4L * (major.numbers().length + key.numbers().length);
  }
}
