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
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.dualsplit.internal.io.text.FaultReporter;
import org.dualsplit.internal.io.text.NumberParser;
import org.dualsplit.internal.io.text.ValueFormat;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.InputError;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.dualsplit.internal.problem.table.Table;

/** Turns the rows of a DataFrame into batches, on the executors. Cells read as in Parquet. */
record FrameReader(Table table, Map<Column, Integer> positions) implements Serializable {
  /** One {@link FrameRows} for each partition. */
  JavaRDD<Serializable> read(Dataset<Row> frame) {
    return frame
        .javaRDD()
        .mapPartitionsWithIndex(
            (partition, rows) -> List.<Serializable>of(read(partition, rows)).iterator(), false);
  }

  private FrameRows read(int partition, Iterator<Row> rows) {
    // Padded because scenarios are ordered by where they first appear.
    String origin = String.format(Locale.ROOT, "%s, partition %05d", table.fileName(), partition);
    FrameRows reading = new FrameRows();
    RowBatchBuilder batches =
        new RowBatchBuilder(table, origin, List.copyOf(positions.keySet()), reading::accept);
    for (long line = 1; rows.hasNext(); line++) {
      Row row = rows.next();
      if (positions.values().stream().allMatch(row::isNullAt)) {
        continue;
      }
      batches.row(line);
      for (Map.Entry<Column, Integer> entry : positions.entrySet()) {
        Column column = entry.getKey();
        Object cell = row.get(entry.getValue());
        try {
          if (cell != null && column.isText()) {
            batches.set(column, text(cell));
          } else if (cell != null) {
            batches.set(column, number(cell));
          }
        } catch (NumberFormatException e) {
          String shown =
              FaultReporter.quote(
                  cell instanceof byte[] bytes ? ValueFormat.of(bytes) : String.valueOf(cell));
          String cause = column.isText() ? "is no name" : e.getMessage();
          reading.fault(
              new InputError(
                  origin, line, "%s is %s, which %s".formatted(column.header(), shown, cause)));
        }
      }
    }
    batches.flush();
    return reading;
  }

  private static double number(Object cell) {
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
