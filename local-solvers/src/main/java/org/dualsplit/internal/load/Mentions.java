package org.dualsplit.internal.load;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.dualsplit.internal.packed.NameIndex;
import org.dualsplit.internal.packed.NameList;
import org.dualsplit.internal.packed.PrimitiveArrays;
import org.dualsplit.internal.table.Batch;
import org.dualsplit.internal.table.Column;
import org.dualsplit.internal.table.Names;
import org.dualsplit.internal.table.Table;

/** Rows of a table that refers to names, as read. */
record Mentions(Table table, Coded line, Coded key, double[][] values, Lines lines)
    implements Serializable {

  /**
   * A column of names, each a number in the reader's own index of its space.
   *
   * @param codes as the batch has them
   * @param numbers by code; −1 for a name that is blank or unused
   */
  record Coded(int[] codes, int[] numbers) implements Serializable {
    /** A row's number, or −1 where its cell is blank. */
    int get(int row) {
      return codes[row] < 0 ? -1 : numbers[codes[row]];
    }
  }

  static Mentions of(Batch batch, Function<Space, NameIndex> indices, Faults faults) {
    Shape shape = Shape.of(batch.table());
    Lines lines = Lines.of(batch.origin(), batch.lines());
    Map<Column, double[]> numbers =
        shape.isWarmStart() ? batch.numbers() : Cells.checked(batch, faults);
    double[][] values = new double[shape.numbers().size()][];
    for (int v = 0; v < values.length; v++) {
      double[] given = numbers.get(shape.numbers().get(v));
      values[v] = given == null ? PrimitiveArrays.filledDoubles(batch.size(), Double.NaN) : given;
    }
    if (shape.isMatrix()) {
      values[0] = blanksAsZeros(values[0]);
    }
    return new Mentions(
        batch.table(),
        number(batch, shape.line(), indices.apply(shape.lineSpace()), lines, faults),
        number(batch, shape.key(), indices.apply(shape.keySpace()), lines, faults),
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
  private static Coded number(
      Batch batch, Column column, NameIndex index, Lines lines, Faults faults) {
    Batch.Text text = batch.texts().get(column);
    Batch.Text cells = text == null ? blanks(batch.size()) : text;
    int[] codes = cells.codes();
    boolean[] seen = new boolean[cells.names().size()];
    int[] used = new int[seen.length];
    int count = 0;
    for (int row = 0; row < codes.length; row++) {
      int code = codes[row];
      if (code >= 0 && seen[code]) {
        continue;
      }
      if (code < 0 || NameList.length(cells.names(), code) == 0) {
        faults.add(lines, row, "the " + column.header() + " is blank");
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
    return new Coded(codes, numbers);
  }

  private static Batch.Text blanks(int size) {
    int[] codes = new int[size];
    Arrays.fill(codes, -1);
    return new Batch.Text(Names.of(List.of()), codes);
  }

  int size() {
    return line.codes().length;
  }

  /** The same pairs the other way round. */
  Mentions mirrored() {
    return new Mentions(table, key, line, values, lines);
  }

  long bytes() {
    return (8L + 8L * values.length) * size() + 4L * (line.numbers().length + key.numbers().length);
  }
}
