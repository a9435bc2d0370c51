package org.dualsplit.internal.io;

import java.io.OutputStream;
import java.util.List;
import org.dualsplit.internal.io.csv.FormulaGuard;
import org.dualsplit.internal.io.text.NumberParser;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableField;
import org.jspecify.annotations.Nullable;

/** Writes batches as CSV under one header. */
final class CsvTableWriter implements TableWriter {
  private final CsvOutput csv;
  private final List<TableField> fields;
  private final boolean guarded;

  CsvTableWriter(OutputStream out, Table table, List<TableField> fields) {
    this.fields = fields;
    guarded = table.isResult();
    csv = new CsvOutput(out);
    csv.row(fields.stream().map(TableField::title).toArray());
  }

  @Override
  public void write(RowBatch batch) {
    RowBatch.@Nullable TextColumn[] texts = new RowBatch.TextColumn[fields.size()];
    double[] @Nullable [] numbers = new double[texts.length][];
    for (int c = 0; c < texts.length; c++) {
      texts[c] = fields.get(c).textIn(batch);
      numbers[c] = fields.get(c).numbersIn(batch);
    }
    String[] cells = new String[texts.length];
    for (int row = 0; row < batch.size(); row++) {
      for (int c = 0; c < texts.length; c++) {
        RowBatch.TextColumn text = texts[c];
        double[] values = numbers[c];
        cells[c] =
            text != null && text.codes()[row] >= 0
                ? cell(fields.get(c), text.names(), text.codes()[row])
                : CsvOutput.number(values == null ? Double.NaN : values[row]);
      }
      csv.asTheyAre(cells);
    }
  }

  /** A negative number in a column of the user's stays a number. */
  private String cell(TableField field, PackedNames names, int code) {
    int from = names.start()[code];
    int to = names.start()[code + 1];
    boolean isNumber =
        field.column() == null && !Double.isNaN(NumberParser.parsePlain(names.bytes(), from, to));
    return guarded && !isNumber && FormulaGuard.isNeeded(names.bytes(), from, to)
        ? CsvOutput.guarded(names.get(code))
        : names.get(code);
  }

  @Override
  public void close() {
    csv.close();
  }
}
