package org.dualsplit.internal.io.column;

import java.nio.charset.StandardCharsets;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.dualsplit.internal.io.text.FaultReporter;
import org.dualsplit.internal.io.text.NumberParser;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableField;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * The part of one file that one reader reads, and where its rows and faults go.
 *
 * @param pathColumns the values that folders such as {@code scenario=dry} give to all rows
 */
public record FileSplit(
    Table table,
    List<String> userColumns,
    Map<String, String> pathColumns,
    PieceRange range,
    FaultReporter reporter,
    Consumer<RowBatch> out) {

  /**
   * The pieces from {@code from} up to {@code to}, of a file that is cut into {@code count} equal
   * ones.
   */
  public record PieceRange(int from, int to, int count) {
    public static final PieceRange WHOLE = new PieceRange(0, 1, 1);

    /** The first of the file's units (bytes or row groups) whose middle lies in the range. */
    public long start(long units) {
      return nearest(units, from);
    }

    public long end(long units) {
      return nearest(units, to);
    }

    private long nearest(long units, int piece) {
      return (2 * units * piece + count) / (2L * count);
    }
  }

  public Header header(List<String> titles) {
    return new Header(table, userColumns, titles, pathColumns);
  }

  /** The same reader's split, widened to the whole file. */
  public FileSplit wholeFile() {
    return new FileSplit(table, userColumns, pathColumns, PieceRange.WHOLE, reporter, out);
  }

  /** Every split reads the header, and only the first reports on it. */
  public FaultReporter headerReporter() {
    return range.from() == 0 ? reporter : FaultReporter.silent(reporter.origin());
  }

  /**
   * Takes the batches of a file: drops their blank rows, adds the columns of the path, and passes
   * them on.
   */
  public Consumer<RowBatch> completing(Header header) {
    Map<TableField, String> texts = new HashMap<>();
    Map<Column, Double> numbers = new EnumMap<>(Column.class);
    header
        .constants()
        .forEach(
            (field, value) -> {
              Column column = field.column();
              try {
                if (column == null || column.isText()) {
                  texts.put(field, value);
                } else {
                  numbers.put(
                      column, NumberParser.parseText(value.getBytes(StandardCharsets.UTF_8)));
                }
              } catch (NumberFormatException e) {
                headerReporter().fault(0, field.title() + " in the path: " + e.getMessage());
              }
            });
    // Where the path gives columns, a row of blank cells still has their values.
    boolean keepsBlankRows =
        header.constants().keySet().stream().anyMatch(field -> field.column() != null);
    return read -> {
      RowBatch batch = keepsBlankRows ? read : read.withoutBlankRows();
      for (Map.Entry<TableField, String> text : texts.entrySet()) {
        batch =
            batch.with(text.getKey(), RowBatch.TextColumn.constant(text.getValue(), batch.size()));
      }
      for (Map.Entry<Column, Double> number : numbers.entrySet()) {
        batch =
            batch.with(
                number.getKey(), PrimitiveArrays.filledDoubles(batch.size(), number.getValue()));
      }
      out.accept(batch);
    };
  }
}
