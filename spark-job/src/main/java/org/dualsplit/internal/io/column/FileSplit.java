package org.dualsplit.internal.io.column;

import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.dualsplit.internal.io.text.FaultReporter;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;

/**
 * The part of one file that one reader reads, and where its rows and faults go.
 *
 * @param pathColumns the values that folders such as {@code scenario=dry} give to all rows
 */
public record FileSplit(
    Table table,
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
    return new Header(table, titles, pathColumns);
  }

  /** The same reader's split, widened to the whole file. */
  public FileSplit wholeFile() {
    return new FileSplit(table, pathColumns, PieceRange.WHOLE, reporter, out);
  }

  /** Every split reads the header, and only the first reports on it. */
  public FaultReporter headerReporter() {
    return range.from() == 0 ? reporter : FaultReporter.silent(reporter.origin());
  }
}
