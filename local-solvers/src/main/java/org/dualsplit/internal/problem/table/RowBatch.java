package org.dualsplit.internal.problem.table;

import java.io.Serializable;
import java.util.Map;

/**
 * Some rows of one table, by column. A column that the source lacks is absent from the maps. Every
 * array has one element a row, and belongs to whoever receives the batch.
 *
 * @param origin the file or frame, as messages should name it
 * @param lines each row's place in the origin, counted from 1
 * @param numbers NaN stands for a blank cell; a cell that reads as NaN is a fault of the source
 */
public record RowBatch(
    Table table,
    String origin,
    long[] lines,
    Map<Column, TextColumn> texts,
    Map<Column, double[]> numbers)
    implements Serializable {

  /** A text column: row i holds {@code names.get(codes[i])}, or is blank where the code is -1. */
  public record TextColumn(PackedNames names, int[] codes) implements Serializable {}

  public int size() {
    return lines.length;
  }

  /** The cell's text; empty where it is blank or the column is absent. */
  public String text(Column column, int row) {
    TextColumn text = texts.get(column);
    return text == null || text.codes()[row] < 0 ? "" : text.names().get(text.codes()[row]);
  }

  /** The cell's number; {@code blank} where it is blank or the column is absent. */
  public double number(Column column, int row, double blank) {
    double[] values = numbers.get(column);
    return values == null || Double.isNaN(values[row]) ? blank : values[row];
  }
}
