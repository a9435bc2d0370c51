package org.dualsplit.internal.io.parquet;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.parquet.column.ParquetProperties;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.io.DelegatingPositionOutputStream;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;
import org.apache.parquet.schema.MessageType;
import org.dualsplit.internal.io.column.BatchBuffer;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;

/** Gathers batches into row groups, and writes each column of a group as one page. */
public final class ParquetTableWriter implements AutoCloseable {
  private static final int GROUP_ROWS = 1 << 17;

  private final OutputStream out;
  private final MessageType schema;
  private final ParquetFileWriter file;
  private final BatchBuffer buffer;
  private int size;
  private boolean closed;

  public ParquetTableWriter(OutputStream stream, Table table, List<Column> columns)
      throws IOException {
    out = new BufferedOutputStream(stream, 1 << 16);
    schema = new MessageType(table.fileName(), columns.stream().map(ColumnEncoder::field).toList());
    buffer = new BatchBuffer(table, table.fileName(), columns, GROUP_ROWS);
    file =
        new ParquetFileWriter(
            new Target(out),
            schema,
            ParquetFileWriter.Mode.OVERWRITE,
            0,
            0,
            ParquetProperties.DEFAULT_COLUMN_INDEX_TRUNCATE_LENGTH,
            ParquetProperties.DEFAULT_STATISTICS_TRUNCATE_LENGTH,
            ParquetProperties.DEFAULT_PAGE_WRITE_CHECKSUM_ENABLED);
    file.start();
  }

  /** Appends rows. A column that the batch lacks is written as nulls. */
  public void write(RowBatch batch) {
    for (int from = 0; from < batch.size(); ) {
      int count = Math.min(batch.size() - from, GROUP_ROWS - size);
      for (int c = 0; c < buffer.columns.size(); c++) {
        append(batch, c, from, count);
      }
      from += count;
      size += count;
      if (size == GROUP_ROWS) {
        writeGroup();
      }
    }
  }

  private void append(RowBatch batch, int c, int from, int count) {
    Column column = buffer.columns.get(c);
    RowBatch.TextColumn text = batch.texts().get(column);
    double[] numbers = batch.numbers().get(column);
    if (text != null) {
      // Each name is looked up once, when a row first uses it; 0 means not yet.
      int[] recoded = new int[text.names().size()];
      for (int row = 0; row < count; row++) {
        int code = text.codes()[from + row];
        if (code >= 0 && recoded[code] == 0) {
          recoded[code] = 1 + buffer.names[c].code(text.names(), code);
        }
        buffer.codes[c][size + row] = code < 0 ? -1 : recoded[code] - 1;
      }
    } else if (numbers != null) {
      System.arraycopy(numbers, from, buffer.numbers[c], size, count);
    } else if (column.isText()) {
      Arrays.fill(buffer.codes[c], size, size + count, -1);
    } else {
      Arrays.fill(buffer.numbers[c], size, size + count, Double.NaN);
    }
  }

  private void writeGroup() {
    int rows = size;
    size = 0;
    try {
      file.startBlock(rows);
      for (int c = 0; c < buffer.columns.size(); c++) {
        ColumnEncoder pages = new ColumnEncoder(file, schema.getColumns().get(c), rows);
        if (buffer.columns.get(c).isText()) {
          pages.writeNames(buffer.names[c].drain(), buffer.codes[c]);
        } else {
          pages.writeNumbers(buffer.numbers[c]);
        }
      }
      file.endBlock();
    } catch (IOException e) {
      closed = true;
      throw abandon(e);
    }
  }

  private UncheckedIOException abandon(IOException cause) {
    try {
      out.close();
    } catch (IOException e) {
      cause.addSuppressed(e);
    }
    return new UncheckedIOException(cause);
  }

  @Override
  public void close() {
    if (closed) {
      return;
    }
    closed = true;
    if (size > 0) {
      writeGroup();
    }
    try {
      file.end(Map.of());
    } catch (IOException e) {
      throw abandon(e);
    }
  }

  /** An open stream, as the library wants to see a file. */
  private record Target(OutputStream out) implements OutputFile {
    @Override
    public PositionOutputStream create(long blockSize) {
      return new DelegatingPositionOutputStream(out) {
        private long position;

        @Override
        public long getPos() {
          return position;
        }

        @Override
        public void write(int b) throws IOException {
          out.write(b);
          position++;
        }

        @Override
        public void write(byte[] bytes) throws IOException {
          write(bytes, 0, bytes.length);
        }

        @Override
        public void write(byte[] bytes, int from, int count) throws IOException {
          out.write(bytes, from, count);
          position += count;
        }
      };
    }

    @Override
    public PositionOutputStream createOrOverwrite(long blockSize) {
      return create(blockSize);
    }

    @Override
    public boolean supportsBlockSize() {
      return false;
    }

    @Override
    public long defaultBlockSize() {
      return 0;
    }
  }
}
