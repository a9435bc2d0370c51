package org.dualsplit.internal.io;

import java.util.List;
import java.util.Map;
import org.dualsplit.internal.io.column.Header;
import org.dualsplit.internal.io.text.FaultReporter;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.table.RowBatchSink;
import org.dualsplit.internal.problem.table.Table;

/** Matches the column names of a table that is not a file, by the same rules as a file's header. */
public final class FrameHeader {
  private FrameHeader() {}

  /** What is missing, misspelt or ignored goes to the sink. */
  public static Header match(
      Table table, Formulation formulation, List<String> titles, RowBatchSink sink) {
    Header header = new Header(table, formulation.userColumns(table), titles, Map.of());
    header.report(0, new FaultReporter(table.fileName(), sink));
    return header;
  }
}
