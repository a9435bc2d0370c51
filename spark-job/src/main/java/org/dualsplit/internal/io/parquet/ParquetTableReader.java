package org.dualsplit.internal.io.parquet;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.util.HadoopCodecs;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.dualsplit.internal.io.column.BatchBuffer;
import org.dualsplit.internal.io.column.FileSplit;
import org.dualsplit.internal.io.column.Header;
import org.dualsplit.internal.io.text.FaultReporter;
import org.dualsplit.internal.io.text.MalformedFileException;
import org.dualsplit.internal.io.text.StorageException;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatch;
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

  /** The column's field; null for the range index of pandas, which has none. */
  private @Nullable Type fieldOf(Column column) {
    int position = header.position(column);
    return position < schema.getFieldCount() ? schema.getType(position) : null;
  }

  /** Reports on the columns; true where the rows can be read. */
  private boolean checkColumns() {
    FaultReporter reporter = split.headerReporter();
    header.report(0, reporter);
    boolean usable = header.isComplete();
    for (Column column : header.columns()) {
      Type field = fieldOf(column);
      if (field != null && !ColumnDecoder.accepts(column, field, pandas)) {
        usable = false;
        reporter.fault(
            0,
            "column '%s' must hold %s, not %s"
                .formatted(
                    column.header(),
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
      throw new MalformedFileException(0, "not Parquet, or damaged, or encrypted");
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
    List<Type> fields =
        header.columns().stream().map(this::fieldOf).filter(Objects::nonNull).toList();
    file.setRequestedSchema(new MessageType("table", fields));
    List<BlockMetaData> groups = file.getRowGroups();
    long largest = groups.stream().mapToLong(BlockMetaData::getRowCount).max().orElse(0);
    BatchBuffer buffer =
        new BatchBuffer(split, header, (int) Math.max(1, Math.min(largest, BatchBuffer.MAX_ROWS)));
    long rowsBefore = 0;
    for (int g = 0; g < groups.size(); g++) {
      long rows = groups.get(g).getRowCount();
      if (rows > 0
          && g >= split.range().start(groups.size())
          && g < split.range().end(groups.size())) {
        int group = g;
        readGroup(decode(() -> file.readRowGroup(group)), buffer, rowsBefore);
      }
      rowsBefore += rows;
    }
  }

  private void readGroup(PageReadStore pages, BatchBuffer buffer, long rowsBefore)
      throws IOException {
    String writer = file.getFileMetaData().getCreatedBy();
    Map<Column, ColumnDecoder> decoders = new EnumMap<>(Column.class);
    for (Column column : buffer.columns) {
      Type field = fieldOf(column);
      if (field != null) {
        ColumnDescriptor stored =
            decode(() -> schema.getColumnDescription(new String[] {field.getName()}));
        decoders.put(
            column,
            decode(() -> new ColumnDecoder(stored, pages.getPageReader(stored), writer, pandas)));
      }
    }
    for (long done = 0; done < pages.getRowCount(); done += buffer.lines.length) {
      int size = (int) Math.min(buffer.lines.length, pages.getRowCount() - done);
      for (int row = 0; row < size; row++) {
        buffer.lines[row] = rowsBefore + done + row + 1;
      }
      List<ColumnDecoder.BadCell> bad = new ArrayList<>();
      for (int c = 0; c < buffer.columns.size(); c++) {
        int position = c;
        ColumnDecoder decoder = decoders.get(buffer.columns.get(c));
        if (decoder == null) {
          Objects.requireNonNull(pandas.rangeIndex()).fill(buffer, c, size);
        } else {
          bad.addAll(decode(() -> decoder.fill(buffer, position, size)));
        }
      }
      // Where the path gives columns, a row of nulls still has their values.
      RowBatch batch =
          buffer.drain(header.constants().isEmpty() ? buffer.dropBlankRows(size) : size);
      for (ColumnDecoder.BadCell cell : bad) {
        int row = Arrays.binarySearch(batch.lines(), cell.line());
        String name = row < 0 ? "" : batch.text(buffer.columns.get(0), row);
        split
            .reporter()
            .fault(
                cell.line(),
                cell.column().header() + FaultReporter.ofRow(name) + ": " + cell.cause());
      }
      split.out().accept(batch);
    }
  }
}
