package org.dualsplit.internal.io.column;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.dualsplit.internal.io.text.FaultReporter;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableField;
import org.jspecify.annotations.Nullable;

/** Matches a file's column names to a table's columns, and to the user's own that are asked for. */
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
  private final List<TableField> wanted = new ArrayList<>();
  private final Map<TableField, Integer> positions = new HashMap<>();
  private final Map<TableField, String> constants = new HashMap<>();
  private final List<TableField> repeated = new ArrayList<>();
  private final List<String> unknown = new ArrayList<>();

  /**
   * @param pathColumns values for all rows; one is used only where the file lacks its column
   */
  public Header(
      Table table, List<String> userColumns, List<String> titles, Map<String, String> pathColumns) {
    this.table = table;
    this.titles = titles;
    wanted.addAll(TableField.of(table.columns().stream().sorted().toList()));
    userColumns.forEach(title -> wanted.add(TableField.ofUser(title, "")));
    for (int position = 0; position < titles.size(); position++) {
      for (TableField field : match(titles.get(position))) {
        if (positions.putIfAbsent(field, position) != null) {
          repeated.add(field);
        }
      }
    }
    pathColumns.forEach(
        (title, value) -> {
          for (TableField field : match(title)) {
            if (!positions.containsKey(field) && constants.put(field, value) != null) {
              repeated.add(field);
            }
          }
        });
  }

  /**
   * What a title names: one column may be both known and asked for. Any other is noted as unknown.
   */
  private List<TableField> match(String title) {
    String normal = NameMatcher.normalise(title);
    List<TableField> named =
        wanted.stream()
            .filter(field -> NameMatcher.normalise(field.title()).equals(normal))
            .toList();
    if (named.isEmpty() && !normal.isEmpty() && !UNNAMED_INDEX.matcher(title).matches()) {
      unknown.add(title);
    }
    return named;
  }

  /** The columns that the file's path gives, with their values. */
  public Map<TableField, String> constants() {
    return constants;
  }

  private boolean has(TableField field) {
    return positions.containsKey(field) || constants.containsKey(field);
  }

  /** The positions with no title, but for the first, where pandas and R write row numbers. */
  public int[] untitled() {
    return IntStream.range(1, width()).filter(position -> titles.get(position).isBlank()).toArray();
  }

  /** What the file holds: known columns in the order of {@link Column}, and then the user's. */
  public List<TableField> fields() {
    return wanted.stream().filter(positions::containsKey).toList();
  }

  /** The same, with the type in which each of the user's is stored, given its position. */
  public List<TableField> fields(IntFunction<String> storedType) {
    return fields().stream()
        .map(
            field ->
                field.column() == null
                    ? TableField.ofUser(field.title(), storedType.apply(position(field)))
                    : field)
        .toList();
  }

  /** The position of each of the {@link #fields}. */
  public int[] positions() {
    return fields().stream().mapToInt(this::position).toArray();
  }

  public int position(TableField field) {
    return Objects.requireNonNull(positions.get(field));
  }

  public int width() {
    return titles.size();
  }

  /** True where the rows can be read. */
  public boolean isComplete() {
    return TableField.of(table.required()).stream().allMatch(this::has);
  }

  /**
   * Reports what is missing, repeated, misspelt or ignored. A result may have any other columns.
   */
  public void report(long line, FaultReporter reporter) {
    Set<TableField> misspelt = new HashSet<>();
    List<String> ignored = new ArrayList<>();
    for (String title : table.isResult() ? List.<String>of() : unknown) {
      TableField meant = meant(NameMatcher.normalise(title));
      if (meant == null) {
        ignored.add(title);
      } else {
        misspelt.add(meant);
        reporter.fault(
            line,
            "column %s looks like a misspelt '%s'; correct it, or rename it to have it ignored"
                .formatted(FaultReporter.quote(title), meant.title()));
      }
    }
    for (TableField field : repeated) {
      reporter.fault(line, "column '" + field.title() + "' is there twice");
    }
    for (TableField field : TableField.of(table.required())) {
      if (!has(field) && !misspelt.contains(field)) {
        reporter.fault(
            line, "column '" + field.title() + "' is missing; the header has " + list(titles));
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
  private @Nullable TableField meant(String title) {
    if (REAL_WORDS.contains(title)) {
      return null;
    }
    return wanted.stream()
        .filter(
            field ->
                !has(field)
                    && !table.isLater(field.column())
                    && (field.column() != null || field.title().equals(Formulation.STAGE)))
        .filter(
            field ->
                (SYNONYMS.containsKey(title) && SYNONYMS.get(title) == field.column())
                    || NameMatcher.isTypo(title, field.title()))
        .findFirst()
        .orElse(null);
  }
}
