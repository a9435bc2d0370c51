package org.dualsplit.internal.io;

import java.io.OutputStream;
import java.util.List;
import org.dualsplit.internal.io.csv.FormulaGuard;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;

/** Writes batches as CSV under one header. */
final class CsvTableWriter implements TableWriter {
  private final CsvWriter csv;
  private final List<Column> columns;
  private final boolean guarded;

  CsvTableWriter(OutputStream out, Table table, List<Column> columns) {
    this.columns = columns;
    guarded = FormulaGuard.appliesTo(table);
    csv = new CsvWriter(out);
    csv.row(columns.stream().map(Column::header).toArray());
  }

  @Override
  public void write(RowBatch batch) {
    RowBatch.TextColumn[] texts =
        columns.stream().map(batch.texts()::get).toArray(RowBatch.TextColumn[]::new);
    double[][] numbers = columns.stream().map(batch.numbers()::get).toArray(double[][]::new);
    for (int row = 0; row < batch.size(); row++) {
      for (int c = 0; c < texts.length; c++) {
        if (texts[c] != null && texts[c].codes()[row] >= 0) {
          PackedNames names = texts[c].names();
          int code = texts[c].codes()[row];
          csv.text(names.bytes(), names.start()[code], names.start()[code + 1], guarded);
        } else {
          csv.number(numbers[c] == null ? Double.NaN : numbers[c][row]);
        }
      }
      csv.endRow();
    }
  }

  @Override
  public void close() {
    csv.close();
  }
}
