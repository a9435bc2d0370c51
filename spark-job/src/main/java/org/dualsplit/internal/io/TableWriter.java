package org.dualsplit.internal.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.dualsplit.internal.io.parquet.ParquetTableWriter;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableField;

/** Writes one file: a table, or a part of one. Failures are {@link UncheckedIOException}s. */
public interface TableWriter extends AutoCloseable {
  static TableWriter create(Location file, Format format, Table table, List<TableField> fields) {
    try {
      if (format == Format.CSV) {
        return new CsvTableWriter(file.create(), table, fields);
      }
      ParquetTableWriter parquet = new ParquetTableWriter(file.create(), table, fields);
      return new TableWriter() {
        @Override
        public void write(RowBatch batch) {
          parquet.write(batch);
        }

        @Override
        public void close() {
          parquet.close();
        }
      };
    } catch (IOException e) {
      throw new UncheckedIOException("cannot write " + file + ": " + e.getMessage(), e);
    }
  }

  /** Appends rows. A column that the batch lacks is written blank. */
  void write(RowBatch batch);

  @Override
  void close();
}
