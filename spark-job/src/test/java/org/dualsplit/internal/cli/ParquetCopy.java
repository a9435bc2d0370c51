package org.dualsplit.internal.cli;

import java.nio.file.Path;
import org.dualsplit.internal.io.Format;
import org.dualsplit.internal.io.Location;
import org.dualsplit.internal.io.ProblemInputs;
import org.dualsplit.internal.io.TableWriter;
import org.dualsplit.internal.problem.table.RowBatchSink;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableField;
import org.dualsplit.internal.problem.table.TableSource;

/** Writes a problem's tables again as Parquet. */
final class ParquetCopy {
  private ParquetCopy() {}

  /** Returns {@code folder}. */
  static Path of(Path input, Path folder) {
    TableSource source = ProblemInputs.open(input.toString(), false);
    for (Table table : source.tables()) {
      Location file = Location.of(folder.resolve(table.fileName() + ".parquet").toString());
      try (TableWriter writer =
          TableWriter.create(file, Format.PARQUET, table, TableField.of(table.columns()))) {
        source.read(table, 0, 1, RowBatchSink.strict(writer::write));
      }
    }
    return folder;
  }
}
