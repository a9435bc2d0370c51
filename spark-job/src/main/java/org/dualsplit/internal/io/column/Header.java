package org.dualsplit.internal.io.column;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.dualsplit.internal.io.text.FaultReporter;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.Table;
import org.jspecify.annotations.Nullable;

/** Matches a file's column names to a table's columns. */
public final class Header {
  private static final Map<String, Column> SYNONYMS =
      Map.of(
          "lb",
          Column.LOWER,
          "lower_bound",
          Column.LOWER,
          "lowerbound",
          Column.LOWER,
          "ub",
          Column.UPPER,
          "upper_bound",
          Column.UPPER,
          "upperbound",
          Column.UPPER);

  /** Words that are one edit from a column's name but mean something else. */
  private static final Set<String> REAL_WORDS =
      Set.of(
          "power", "tower", "lon", "long", "lag", "leg", "loc", "lot", "height", "valve", "stage");

  /** The names under which pandas and Dask store an index that has none. */
  private static final Pattern UNNAMED_INDEX =
      Pattern.compile("__index_level_\\d+__|__null_dask_index__|Unnamed: 0");

  private final Table table;
  private final List<String> titles;
  private final Map<Column, Integer> positions = new EnumMap<>(Column.class);
  private final Map<Column, String> constants = new EnumMap<>(Column.class);
  private final List<Column> repeated = new ArrayList<>();
  private final List<String> unknown = new ArrayList<>();

  /**
   * @param pathColumns values for all rows; one is used only where the file lacks its column
   */
  public Header(Table table, List<String> titles, Map<String, String> pathColumns) {
    this.table = table;
    this.titles = titles;
    for (int position = 0; position < titles.size(); position++) {
      Column column = match(titles.get(position));
      if (column != null && positions.putIfAbsent(column, position) != null) {
        repeated.add(column);
      }
    }
    pathColumns.forEach(
        (title, value) -> {
          Column column = match(title);
          if (column != null
              && !positions.containsKey(column)
              && constants.put(column, value) != null) {
            repeated.add(column);
          }
        });
  }

  /** The column that a title names. Any other title is noted as unknown. */
  private @Nullable Column match(String title) {
    String normal = NameMatcher.normalise(title);
    for (Column column : table.columns()) {
      if (column.header().equals(normal)) {
        return column;
      }
    }
    if (!normal.isEmpty() && !UNNAMED_INDEX.matcher(title).matches()) {
      unknown.add(title);
    }
    return null;
  }

  /** The columns that the file's path gives, with their values. */
  public Map<Column, String> constants() {
    return constants;
  }

  private boolean has(Column column) {
    return positions.containsKey(column) || constants.containsKey(column);
  }

  /** The positions with no title, but for the first, where pandas and R write row numbers. */
  public int[] untitled() {
    return IntStream.range(1, width()).filter(position -> titles.get(position).isBlank()).toArray();
  }

  /** The known columns that the file holds, in the order of {@link Column}. */
  public List<Column> columns() {
    return List.copyOf(positions.keySet());
  }

  public int position(Column column) {
    return Objects.requireNonNull(positions.get(column));
  }

  public int width() {
    return titles.size();
  }

  /** True where the rows can be read. */
  public boolean isComplete() {
    return table.required().stream().allMatch(this::has);
  }

  /** Reports what is missing, repeated, misspelt or ignored. */
  public void report(long line, FaultReporter reporter) {
    Set<Column> misspelt = EnumSet.noneOf(Column.class);
    List<String> ignored = new ArrayList<>();
    for (String title : unknown) {
      Column meant = meant(NameMatcher.normalise(title));
      if (meant == null) {
        ignored.add(title);
      } else {
        misspelt.add(meant);
        reporter.fault(
            line,
            "column %s looks like a misspelt '%s'; correct it, or rename it to have it ignored"
                .formatted(FaultReporter.quote(title), meant.header()));
      }
    }
    for (Column column : repeated) {
      reporter.fault(line, "column '" + column.header() + "' is there twice");
    }
    for (Column column : table.required()) {
      if (!has(column) && !misspelt.contains(column)) {
        reporter.fault(
            line, "column '" + column.header() + "' is missing; the header has " + list(titles));
      }
    }
    if (!ignored.isEmpty()) {
      reporter.warn(line, "ignored, as not a column of " + table.fileName() + ": " + list(ignored));
    }
  }

  private static String list(List<String> names) {
    return names.stream().limit(12).map(FaultReporter::quote).collect(Collectors.joining(", "));
  }

  /** The absent column that a title was probably meant for. */
  private @Nullable Column meant(String title) {
    if (REAL_WORDS.contains(title)) {
      return null;
    }
    return table.columns().stream()
        .filter(column -> !has(column))
        .filter(
            column -> SYNONYMS.get(title) == column || NameMatcher.isTypo(title, column.header()))
        .findFirst()
        .orElse(null);
  }
}
