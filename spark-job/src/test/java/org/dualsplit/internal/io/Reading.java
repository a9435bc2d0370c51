package org.dualsplit.internal.io;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.InputError;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.RowBatchSink;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableField;
import org.dualsplit.internal.problem.table.TableSource;

/** All that a source gives for one table. A cell is a String or a Double; blanks are left out. */
final class Reading implements RowBatchSink {
  final List<Map<Column, Object>> rows = new ArrayList<>();
  final List<Long> lines = new ArrayList<>();
  final List<String> faults = new ArrayList<>();
  final List<String> warnings = new ArrayList<>();

  static Reading of(TableSource source, Table table, int readers) {
    Reading reading = new Reading();
    for (int reader = 0; reader < readers; reader++) {
      source.read(table, reader, readers, reading);
    }
    return reading;
  }

  static Reading of(Path problem, Table table) {
    return of(ProblemInputs.open(problem.toString(), false), table, 1);
  }

  /** Saves the bytes as the table's CSV file, and reads them. */
  static Reading ofCsv(Path folder, Table table, byte[] content) throws IOException {
    Files.write(folder.resolve(table.fileName() + ".csv"), content);
    return of(folder, table);
  }

  static Reading ofCsv(Path folder, Table table, String content) throws IOException {
    return ofCsv(folder, table, content.getBytes(StandardCharsets.UTF_8));
  }

  static byte[] gzip(byte[] bytes) throws IOException {
    return compress("gz", bytes);
  }

  static byte[] compress(String codec, byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out =
        new CompressorStreamFactory().createCompressorOutputStream(codec, packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }

  /** Writes the table as the product does. */
  static void save(TableSource source, Table table, Path file, Format format) {
    try (TableWriter writer =
        TableWriter.create(
            Location.of(file.toString()), format, table, TableField.of(table.columns()))) {
      source.read(table, 0, 1, RowBatchSink.strict(writer::write));
    }
  }

  List<Object> column(Column column) {
    return rows.stream().map(row -> row.get(column)).toList();
  }

  @Override
  public void accept(RowBatch batch) {
    for (int row = 0; row < batch.size(); row++) {
      Map<Column, Object> cells = new EnumMap<>(Column.class);
      for (Column column : batch.table().columns()) {
        if (!batch.text(column, row).isEmpty()) {
          cells.put(column, batch.text(column, row));
        } else if (!Double.isNaN(batch.number(column, row, Double.NaN))) {
          // Adding zero turns −0 into 0.
          cells.put(column, batch.number(column, row, 0) + 0.0);
        }
      }
      rows.add(cells);
      lines.add(batch.lines()[row]);
    }
  }

  @Override
  public void fault(InputError fault) {
    faults.add(fault.toString());
  }

  @Override
  public void warn(InputError warning) {
    warnings.add(warning.toString());
  }
}
