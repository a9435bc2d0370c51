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
 * @param index which of the file's {@code count} splits this is
 */
public record FileSplit(
    Table table,
    Map<String, String> pathColumns,
    int index,
    int count,
    FaultReporter reporter,
    Consumer<RowBatch> out) {

  public Header header(List<String> titles) {
    return new Header(table, titles, pathColumns);
  }

  /** Every split reads the header, and only the first reports on it. */
  public FaultReporter headerReporter() {
    return index == 0 ? reporter : FaultReporter.silent(reporter.origin());
  }
}
