package org.dualsplit.internal.io.parquet;

import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dualsplit.internal.io.text.FaultReporter;
import org.dualsplit.internal.io.text.ValueFormat;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.jspecify.annotations.Nullable;

/**
 * What pandas records in a Parquet footer about columns whose stored values do not say all.
 *
 * @param types the pandas type of each column, such as {@code period[M]}
 * @param rangeIndex a named index of evenly spaced integers, which pandas stores in no column
 */
record PandasMetadata(Map<String, String> types, @Nullable RangeIndex rangeIndex) {
  private static final Pattern PERIOD =
      Pattern.compile("period\\[\\d*([A-Za-z]+)(?:-([A-Z]{3}))?]");
  private static final Pattern DURATION = Pattern.compile("(?:timedelta64|duration)\\[(\\w+)].*");
  private static final List<String> WEEKDAYS =
      List.of("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN");

  record RangeIndex(String name, long start, long step) {

    /** Computes a field of the rows that have been started, given how many came before them. */
    void fill(RowBatchBuilder rows, int field, long rowsBefore) {
      for (int row = 0; row < rows.size(); row++) {
        long value = start + step * (rowsBefore + row);
        if (rows.fields().get(field).isText()) {
          byte[] text = Long.toString(value).getBytes(StandardCharsets.US_ASCII);
          rows.setCode(field, row, rows.code(field, text, 0, text.length));
        } else {
          rows.setNumber(field, row, (double) value);
        }
      }
    }
  }

  /**
   * @param rows those of the file. A part of a partitioned frame records the range of the whole
   *     frame, which says nothing of its own rows.
   */
  static PandasMetadata of(@Nullable String json, long rows) throws IOException {
    Map<String, String> types = new HashMap<>();
    RangeIndex rangeIndex = null;
    if (json != null) {
      JsonNode root =
          JsonMapper.builder()
              .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
              .build()
              .readTree(json);
      for (JsonNode column : root.path("columns")) {
        String name = column.path("field_name").asText(column.path("name").asText());
        types.put(name, column.path("numpy_type").asText());
      }
      for (JsonNode index : root.path("index_columns")) {
        long start = index.path("start").asLong();
        long step = index.path("step").asLong();
        double length = Math.ceil((double) (index.path("stop").asLong() - start) / step);
        if (index.path("name").isTextual() && length == rows) {
          rangeIndex = new RangeIndex(index.path("name").asText(), start, step);
        }
      }
    }
    return new PandasMetadata(types, rangeIndex);
  }

  /** For a column of periods or durations, the text of each stored integer as pandas prints it. */
  @Nullable LongFunction<String> formatOf(String column) {
    String type = types.getOrDefault(column, "");
    Matcher period = PERIOD.matcher(type);
    if (period.matches()) {
      String frequency = period.group(1);
      String anchor = period.group(2);
      return ordinal -> period(frequency, anchor, ordinal);
    }
    Matcher duration = DURATION.matcher(type);
    if (duration.matches()) {
      String unit = duration.group(1);
      return ticks -> duration(ticks, unit);
    }
    return null;
  }

  /** Ordinals count from the period that holds 1 January 1970, a Thursday. */
  private static String period(String frequency, @Nullable String anchor, long ordinal) {
    return switch (frequency) {
      case "Y", "A" -> Long.toString(1970 + ordinal);
      case "Q" -> (1970 + Math.floorDiv(ordinal, 4)) + "Q" + (1 + Math.floorMod(ordinal, 4));
      case "M" -> YearMonth.of(1970, 1).plusMonths(ordinal).toString();
      case "W" -> {
        int lastDay = WEEKDAYS.indexOf(Objects.requireNonNullElse(anchor, "SUN"));
        LocalDate end = LocalDate.ofEpochDay(7 * ordinal - 4 + (lastDay + 1) % 7);
        yield end.minusDays(6) + "/" + end;
      }
      case "B" ->
          LocalDate.ofEpochDay(
                  7 * Math.floorDiv(ordinal + 3, 5) + Math.floorMod(ordinal + 3, 5) - 3)
              .toString();
      case "D" -> LocalDate.ofEpochDay(ordinal).toString();
      case "h", "H" -> toMinute(60 * ordinal);
      case "min", "T" -> toMinute(ordinal);
      case "s", "S" -> ValueFormat.of(LocalDateTime.ofEpochSecond(ordinal, 0, ZoneOffset.UTC));
      default ->
          throw new NumberFormatException(
              "periods of frequency "
                  + FaultReporter.quote(frequency)
                  + " are not read; store them as text");
    };
  }

  private static String toMinute(long minutes) {
    return LocalDateTime.ofEpochSecond(60 * minutes, 0, ZoneOffset.UTC)
        .toString()
        .replace('T', ' ');
  }

  private static String duration(long ticks, String unit) {
    Duration time =
        switch (unit) {
          case "s" -> Duration.ofSeconds(ticks);
          case "ms" -> Duration.ofMillis(ticks);
          case "us" -> Duration.ofNanos(1000).multipliedBy(ticks);
          default -> Duration.ofNanos(ticks);
        };
    long days = Math.floorDiv(time.getSeconds(), Duration.ofDays(1).getSeconds());
    LocalTime rest = LocalTime.MIDNIGHT.plus(time.minusDays(days));
    return days + (days < 0 ? " days +" : " days ") + ValueFormat.of(rest);
  }
}
