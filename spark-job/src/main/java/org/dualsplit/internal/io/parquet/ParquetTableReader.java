package org.dualsplit.internal.io.parquet;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.util.HadoopCodecs;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.dualsplit.internal.io.column.FileSplit;
import org.dualsplit.internal.io.column.Header;
import org.dualsplit.internal.io.text.FaultReporter;
import org.dualsplit.internal.io.text.MalformedFileException;
import org.dualsplit.internal.io.text.StorageException;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.dualsplit.internal.problem.table.TableField;
import org.jspecify.annotations.Nullable;

/** Reads a split of a Parquet file: a run of its row groups, column by column. */
public final class ParquetTableReader {
  private static final long MAX_ROWS_PER_BYTE = 1000;

  private final ParquetFileReader file;
  private final FileSplit split;
  private final PandasMetadata pandas;
  private final MessageType schema;
  private final Header header;

  private ParquetTableReader(ParquetFileReader file, FileSplit split) throws IOException {
    this.file = file;
    this.split = split;
    String json = file.getFileMetaData().getKeyValueMetaData().get("pandas");
    pandas = decode(() -> PandasMetadata.of(json, file.getRecordCount()));
    schema = file.getFileMetaData().getSchema();
    List<String> titles = new ArrayList<>(schema.getFields().stream().map(Type::getName).toList());
    PandasMetadata.RangeIndex index = pandas.rangeIndex();
    if (index != null && !titles.contains(index.name())) {
      titles.add(index.name());
    }
    header = split.header(titles);
  }

  /** A call of the Parquet library. */
  private interface Decoding<T> {
    T run() throws IOException;
  }

  /** Failures of the file system must leave {@code input} as a {@link StorageException}. */
  public static void read(InputFile input, FileSplit split) throws IOException {
    // Without Hadoop's default resources, which would be parsed again for every file.
    Configuration empty = new Configuration(false);
    ParquetReadOptions options =
        HadoopReadOptions.builder(empty)
            .withCodecFactory(HadoopCodecs.newFactory(empty, 0))
            .usePageChecksumVerification(true)
            .build();
    try (ParquetFileReader file = decode(() -> ParquetFileReader.open(input, options))) {
      ParquetTableReader reader = new ParquetTableReader(file, split);
      if (reader.checkColumns()) {
        requirePlausible(file.getRowGroups(), input.getLength());
        reader.readGroups();
      }
    }
  }

  /** Null for the range index of pandas, which has none. */
  private @Nullable Type fieldAt(int position) {
    return position < schema.getFieldCount() ? schema.getType(position) : null;
  }

  /** Reports on the columns; true where the rows can be read. */
  private boolean checkColumns() {
    FaultReporter reporter = split.headerReporter();
    header.report(0, reporter);
    boolean usable = header.isComplete();
    for (TableField column : header.fields()) {
      Type field = fieldAt(header.position(column));
      if (field != null && !ColumnDecoder.accepts(column, field, pandas)) {
        usable = false;
        reporter.fault(
            0,
            "column '%s' must hold %s, not %s"
                .formatted(
                    column.title(),
                    column.isText() ? "single values" : "numbers",
                    FaultReporter.quote(
                        pandas.types().getOrDefault(field.getName(), field.toString()))));
      }
    }
    return usable;
  }

  /** The library reports a damaged file by many kinds of exception. */
  private static <T> T decode(Decoding<T> step) throws MalformedFileException {
    try {
      return step.run();
    } catch (IOException | RuntimeException e) {
      StorageException.rethrowFrom(e);
      throw new MalformedFileException(
          0,
          "not Parquet, or damaged, or encrypted. Spark 3.5's Parquet also fails on any float16 column, and on integers in BYTE_STREAM_SPLIT; save the file without those");
    } catch (OutOfMemoryError e) {
      // The library allocates whatever length the file claims. If the heap is mostly free after a
      // collection, that length was the cause.
      Runtime heap = Runtime.getRuntime();
      heap.gc();
      if (heap.totalMemory() - heap.freeMemory() > heap.maxMemory() / 2) {
        throw e;
      }
      throw new MalformedFileException(0, "damaged, or one page is larger than the Java heap");
    }
  }

  /** A few bytes can claim any number of rows, or a column of any length. */
  private static void requirePlausible(List<BlockMetaData> groups, long length)
      throws MalformedFileException {
    double rows = 0;
    for (BlockMetaData group : groups) {
      rows += Math.abs((double) group.getRowCount());
      for (ColumnChunkMetaData chunk : group.getColumns()) {
        if (chunk.getTotalSize() > length || chunk.getValueCount() < group.getRowCount()) {
          throw new MalformedFileException(0, "damaged: a column's length does not fit the file");
        }
        if (chunk.getCodec() == CompressionCodecName.LZO
            || chunk.getCodec() == CompressionCodecName.BROTLI) {
          throw new MalformedFileException(
              0,
              "compressed with "
                  + chunk.getCodec()
                  + "; save it with Snappy, Zstandard, gzip or LZ4");
        }
      }
    }
    if (rows > MAX_ROWS_PER_BYTE * length) {
      throw new MalformedFileException(
          0, "damaged, or over the limit of " + MAX_ROWS_PER_BYTE + " rows for each stored byte");
    }
  }

  private void readGroups() throws IOException {
    List<TableField> fields = header.fields(position -> StoredType.of(fieldAt(position), pandas));
    RowBatchBuilder rows =
        new RowBatchBuilder(
            split.table(), fields, split.reporter().origin(), split.completing(header));
    List<BlockMetaData> groups = file.getRowGroups();
    long rowsBefore = 0;
    for (int g = 0; g < groups.size(); g++) {
      long count = groups.get(g).getRowCount();
      if (count > 0
          && g >= split.range().start(groups.size())
          && g < split.range().end(groups.size())) {
        readGroup(g, count, rows, rowsBefore);
      }
      rowsBefore += count;
    }
  }

  /** Each field has pages of its own, since two may be read from one stored column. */
  private @Nullable ColumnDecoder decoder(int group, RowBatchBuilder rows, int field)
      throws IOException {
    Type type = fieldAt(header.positions()[field]);
    if (type == null) {
      return null;
    }
    file.setRequestedSchema(new MessageType("table", type));
    ColumnDescriptor stored = schema.getColumnDescription(new String[] {type.getName()});
    return new ColumnDecoder(
        stored,
        file.readRowGroup(group).getPageReader(stored),
        file.getFileMetaData().getCreatedBy(),
        pandas,
        rows,
        field);
  }

  private void readGroup(int group, long count, RowBatchBuilder rows, long rowsBefore)
      throws IOException {
    @Nullable ColumnDecoder[] decoders = new ColumnDecoder[rows.fields().size()];
    for (int field = 0; field < decoders.length; field++) {
      int number = field;
      decoders[field] =
          decode(() -> Optional.ofNullable(decoder(group, rows, number))).orElse(null);
    }
    for (long done = 0; done < count; done += RowBatchBuilder.MAX_ROWS) {
      long before = rowsBefore + done;
      rows.rows(before + 1, (int) Math.min(RowBatchBuilder.MAX_ROWS, count - done));
      List<ColumnDecoder.BadCell> bad = new ArrayList<>();
      for (int field = 0; field < decoders.length; field++) {
        ColumnDecoder decoder = decoders[field];
        if (decoder == null) {
          Objects.requireNonNull(pandas.rangeIndex()).fill(rows, field, before);
        } else {
          bad.addAll(decode(decoder::fill));
        }
      }
      for (ColumnDecoder.BadCell cell : bad) {
        String name = rows.fields().get(0).isText() ? rows.text(0, cell.row()) : "";
        split
            .reporter()
            .fault(
                before + cell.row() + 1,
                rows.fields().get(cell.field()).title()
                    + FaultReporter.ofRow(name)
                    + ": "
                    + cell.cause());
      }
      rows.flush();
    }
  }
}
