package org.dualsplit.internal.spark.frames;

import java.io.Serializable;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructField;
import org.dualsplit.internal.io.column.Header;
import org.dualsplit.internal.io.text.FaultReporter;
import org.dualsplit.internal.io.text.NumberParser;
import org.dualsplit.internal.io.text.ValueFormat;
import org.dualsplit.internal.problem.table.InputError;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableField;

/** Turns the rows of a DataFrame into batches, on the executors. Cells read as in Parquet. */
record FrameReader(Table table, List<TableField> fields, int maxFaults) implements Serializable {
  /** One {@link FrameRows} for each partition. */
  static JavaRDD<Serializable> read(Table table, Header header, Dataset<Row> frame, int maxFaults) {
    StructField[] stored = frame.schema().fields();
    FrameReader reader =
        new FrameReader(
            table,
            header.fields(position -> FrameTypes.storedType(stored[position].dataType())),
            maxFaults);
    // Titles may repeat or hold dots, so columns are chosen by position.
    Dataset<Row> numbered =
        frame.toDF(
            IntStream.range(0, stored.length)
                .mapToObj(position -> "c" + position)
                .toArray(String[]::new));
    org.apache.spark.sql.Column[] chosen =
        header.fields().stream()
            .map(
                field -> {
                  int position = header.position(field);
                  org.apache.spark.sql.Column cells = numbered.col("c" + position);
                  return field.column() == null
                      ? FrameTypes.readable(cells, stored[position].dataType())
                      : FrameTypes.readableNames(cells, stored[position].dataType());
                })
            .toArray(org.apache.spark.sql.Column[]::new);
    return numbered
        .select(chosen)
        .javaRDD()
        .mapPartitionsWithIndex(
            (partition, rows) -> List.<Serializable>of(reader.read(partition, rows)).iterator(),
            false);
  }

  private FrameRows read(int partition, Iterator<Row> rows) {
    // Padded because scenarios are ordered by where they first appear.
    return read(
        String.format(Locale.ROOT, "%s, partition %05d", table.fileName(), partition), rows);
  }

  FrameRows read(String origin, Iterator<Row> rows) {
    FrameRows reading = new FrameRows(maxFaults);
    RowBatchBuilder batches =
        new RowBatchBuilder(
            table, fields, origin, batch -> reading.accept(batch.withoutBlankRows()));
    for (long line = 1; rows.hasNext(); line++) {
      Row row = rows.next();
      int last = batches.row(line).size() - 1;
      for (int f = 0; f < fields.size(); f++) {
        TableField column = fields.get(f);
        Object cell = row.get(f);
        if (cell == null
            || (column.column() == null && (cell.equals(Double.NaN) || cell.equals(Float.NaN)))) {
          continue;
        }
        try {
          if (column.isText()) {
            batches.set(f, text(cell));
          } else {
            batches.setNumber(f, last, number(cell));
          }
        } catch (NumberFormatException e) {
          String shown =
              FaultReporter.quote(
                  cell instanceof byte[] bytes ? ValueFormat.of(bytes) : String.valueOf(cell));
          String cause = column.isText() ? "is no name" : e.getMessage();
          reading.fault(
              new InputError(
                  origin, line, "%s is %s, which %s".formatted(column.title(), shown, cause)));
        }
      }
    }
    batches.flush();
    return reading;
  }

  private static double number(Object cell) {
    if (cell instanceof Boolean truth) {
      return truth ? 1 : 0;
    }
    if (cell instanceof Number number && !Double.isNaN(number.doubleValue())) {
      return number.doubleValue();
    }
    byte[] text =
        cell instanceof byte[] bytes ? bytes : cell.toString().getBytes(StandardCharsets.UTF_8);
    return NumberParser.PLAIN.parse(text, 0, text.length);
  }

  private static String text(Object cell) {
    if (cell instanceof Double value) {
      return ValueFormat.of(value);
    }
    if (cell instanceof Float value) {
      return ValueFormat.of(value);
    }
    if (cell instanceof BigDecimal value) {
      return ValueFormat.of(value);
    }
    if (cell instanceof byte[] value) {
      return ValueFormat.of(value);
    }
    if (cell instanceof Timestamp value) {
      return ValueFormat.of(value.toInstant());
    }
    if (cell instanceof Instant value) {
      return ValueFormat.of(value);
    }
    if (cell instanceof LocalDateTime value) {
      return ValueFormat.of(value);
    }
    return cell instanceof LocalTime value ? ValueFormat.of(value) : cell.toString();
  }
}
