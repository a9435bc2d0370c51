package org.dualsplit.internal.io.parquet;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.IntPredicate;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.bytes.HeapByteBufferAllocator;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.statistics.Statistics;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridEncoder;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.PackedNames;
import org.xerial.snappy.Snappy;

/**
 * Encodes one column of a row group. A batch's names and codes already are a Parquet dictionary and
 * its ids, so the library's record writer, which would hash every cell again, is passed over.
 */
record ColumnEncoder(ParquetFileWriter file, ColumnDescriptor column, int rows) {
  static Type field(Column column) {
    if (column.isText()) {
      return Types.optional(PrimitiveTypeName.BINARY)
          .as(LogicalTypeAnnotation.stringType())
          .named(column.header());
    }
    return Types.optional(
            column == Column.STEP ? PrimitiveTypeName.INT32 : PrimitiveTypeName.DOUBLE)
        .named(column.header());
  }

  void writeNames(PackedNames names, int[] codes) throws IOException {
    file.startColumn(column, rows, CompressionCodecName.SNAPPY);
    BytesInput levels = levels(row -> codes[row] >= 0);
    if (names.size() == 0) {
      writePage(levels, Encoding.PLAIN);
      return;
    }
    ByteBuffer entries = littleEndian(names.bytes().length + 4 * names.size());
    for (int i = 0; i < names.size(); i++) {
      int length = names.start()[i + 1] - names.start()[i];
      entries.putInt(length).put(names.bytes(), names.start()[i], length);
    }
    file.writeDictionaryPage(
        new DictionaryPage(
            BytesInput.from(Snappy.compress(entries.array())),
            entries.capacity(),
            names.size(),
            Encoding.PLAIN));
    int width = Math.max(1, BytesUtils.getWidthFromMaxInt(names.size() - 1));
    RunLengthBitPackingHybridEncoder ids = encoder(width);
    for (int row = 0; row < rows; row++) {
      if (codes[row] >= 0) {
        ids.writeInt(codes[row]);
      }
    }
    writePage(
        BytesInput.concat(levels, BytesInput.from(new byte[] {(byte) width}), ids.toBytes()),
        Encoding.RLE_DICTIONARY);
  }

  void writeNumbers(double[] numbers) throws IOException {
    file.startColumn(column, rows, CompressionCodecName.SNAPPY);
    boolean whole = column.getPrimitiveType().getPrimitiveTypeName() == PrimitiveTypeName.INT32;
    ByteBuffer values = littleEndian(8 * rows);
    for (int row = 0; row < rows; row++) {
      if (Double.isNaN(numbers[row])) {
        continue;
      }
      if (whole) {
        values.putInt((int) numbers[row]);
      } else {
        values.putDouble(numbers[row]);
      }
    }
    BytesInput levels = levels(row -> !Double.isNaN(numbers[row]));
    writePage(
        BytesInput.concat(levels, BytesInput.from(values.array(), 0, values.position())),
        Encoding.PLAIN);
  }

  /** Which cells are not null, with its length in front. */
  private BytesInput levels(IntPredicate present) throws IOException {
    RunLengthBitPackingHybridEncoder levels = encoder(1);
    for (int row = 0; row < rows; row++) {
      levels.writeInt(present.test(row) ? 1 : 0);
    }
    BytesInput encoded = levels.toBytes();
    return BytesInput.concat(BytesInput.fromInt((int) encoded.size()), encoded);
  }

  private void writePage(BytesInput content, Encoding encoding) throws IOException {
    ByteArrayOutputStream page = new ByteArrayOutputStream((int) content.size());
    content.writeAllTo(page);
    file.writeDataPage(
        rows,
        page.size(),
        BytesInput.from(Snappy.compress(page.toByteArray())),
        Statistics.getBuilderForReading(column.getPrimitiveType()).build(),
        rows,
        Encoding.RLE,
        Encoding.RLE,
        encoding);
    file.endColumn();
  }

  private static ByteBuffer littleEndian(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static RunLengthBitPackingHybridEncoder encoder(int width) {
    return new RunLengthBitPackingHybridEncoder(
        width, 1 << 10, 1 << 20, HeapByteBufferAllocator.getInstance());
  }
}
