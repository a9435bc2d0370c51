package org.dualsplit.internal.io.parquet;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.api.WriteSupport;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.DelegatingPositionOutputStream;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableField;
import org.jspecify.annotations.Nullable;

/** Writes batches as one Parquet file. */
public final class ParquetTableWriter implements AutoCloseable {
  /** Readers divide a file by row groups, so these are small. */
  private static final long GROUP_BYTES = 2 << 20;

  private final BatchRows rows;
  private final ParquetWriter<Integer> file;

  public ParquetTableWriter(OutputStream stream, Table table, List<TableField> fields)
      throws IOException {
    rows = new BatchRows(table, fields);
    WriterBuilder builder =
        new WriterBuilder(new Target(new BufferedOutputStream(stream, 1 << 16)), rows)
            .withConf(new Configuration(false))
            .withCompressionCodec(CompressionCodecName.SNAPPY)
            .withRowGroupSize(GROUP_BYTES)
            .withDictionaryEncoding(false);
    // A dictionary of numbers, or of names that occur once each, only costs time.
    fields.stream()
        .filter(field -> field.isText() && field.column() != Column.NAME)
        .forEach(field -> builder.withDictionaryEncoding(field.title(), true));
    file = builder.build();
  }

  /** Appends rows. A column that the batch lacks is written as nulls. */
  public void write(RowBatch batch) {
    rows.use(batch);
    try {
      for (int row = 0; row < batch.size(); row++) {
        file.write(row);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Gives the library the cells of a row, by its number in the current batch. */
  private static final class BatchRows extends WriteSupport<Integer> {
    private final List<TableField> fields;
    private final MessageType schema;
    private final RowBatch.@Nullable TextColumn[] texts;
    private final double[] @Nullable [] numbers;
    private @Nullable RecordConsumer consumer;

    BatchRows(Table table, List<TableField> fields) {
      this.fields = fields;
      schema =
          new MessageType(table.fileName(), fields.stream().<Type>map(StoredType::typeOf).toList());
      texts = new RowBatch.TextColumn[fields.size()];
      numbers = new double[fields.size()][];
    }

    void use(RowBatch batch) {
      for (int f = 0; f < texts.length; f++) {
        texts[f] = fields.get(f).textIn(batch);
        numbers[f] = fields.get(f).numbersIn(batch);
      }
    }

    @Override
    public WriteContext init(Configuration configuration) {
      return new WriteContext(schema, Map.of());
    }

    @Override
    public void prepareForWrite(RecordConsumer recordConsumer) {
      consumer = recordConsumer;
    }

    @Override
    public void write(Integer row) {
      RecordConsumer out = Objects.requireNonNull(consumer);
      out.startMessage();
      for (int f = 0; f < texts.length; f++) {
        RowBatch.TextColumn text = texts[f];
        double[] values = numbers[f];
        double number = values == null ? Double.NaN : values[row];
        if (text == null ? Double.isNaN(number) : text.codes()[row] < 0) {
          continue;
        }
        TableField field = fields.get(f);
        out.startField(field.title(), f);
        if (text != null && field.storedType().isEmpty()) {
          int[] start = text.names().start();
          int code = text.codes()[row];
          out.addBinary(
              Binary.fromConstantByteArray(
                  text.names().bytes(), start[code], start[code + 1] - start[code]));
        } else if (text != null) {
          StoredType.write(schema.getType(f).asPrimitiveType(), text.get(row), out);
        } else if (Objects.requireNonNull(field.column()).isWhole()) {
          out.addInteger((int) number);
        } else {
          out.addDouble(number);
        }
        out.endField(field.title(), f);
      }
      out.endMessage();
    }
  }

  private static final class WriterBuilder extends ParquetWriter.Builder<Integer, WriterBuilder> {
    private final BatchRows rows;

    WriterBuilder(OutputFile file, BatchRows rows) {
      super(file);
      this.rows = rows;
    }

    @Override
    protected WriterBuilder self() {
      return this;
    }

    @Override
    protected WriteSupport<Integer> getWriteSupport(Configuration configuration) {
      return rows;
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
