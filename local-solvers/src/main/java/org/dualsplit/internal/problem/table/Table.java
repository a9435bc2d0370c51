package org.dualsplit.internal.problem.table;

import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The tables of a problem and of a result. A star marks a required column. A plus marks one that
 * earlier releases ignored, so a title that resembles it is not refused.
 */
public enum Table {
  VARIABLES("*name subsystem quadratic linear constant log lower upper +repair_cost"),
  CONSTRAINTS("*name subsystem lower upper penalty +linear_penalty +repair_cost"),
  COEFFICIENTS("*constraint *variable *value"),
  CROSS_TERMS("*first *second *value"),
  SCENARIOS("*scenario *probability"),
  VARIABLE_SCENARIOS("*scenario *name linear lower upper +quadratic +log"),
  CONSTRAINT_SCENARIOS("*scenario *name lower upper +penalty +linear_penalty"),
  COEFFICIENT_SCENARIOS("*scenario *constraint *variable *value"),
  STATES(
      "*name subsystem weight terminal_weight reference lower upper penalty initial"
          + " +linear_penalty +linear +terminal_linear +repair_cost"),
  INPUTS(
      "*name subsystem weight reference lower upper linear rate_weight rate_lower rate_upper"
          + " previous +repair_cost"),
  DYNAMICS("*state *source *value"),
  STATE_SCENARIOS("*scenario *name initial reference"),
  INPUT_SCENARIOS("*scenario *name previous reference"),
  OUTPUTS(
      "*name subsystem weight reference lower upper penalty +linear_penalty +linear +repair_cost"),
  OUTPUT_TERMS("*output *source *value"),
  STEPS("scenario *name *step reference lower upper linear disturbance"),
  ACTUAL("scenario *name *step *disturbance"),
  SOLUTION("scenario *name step *value reduced_cost"),
  PRICES("scenario *name step activity *price"),
  CERTIFICATE("scenario *name step *value"),
  CONFLICTS("scenario *kind *name step *side *change"),
  AUXILIARY("scenario *name step value price certificate"),
  SCENARIO_COSTS("*scenario *probability *cost"),
  REPAIRS("scenario *name step *bound *change *kind"),
  REPAIR_PRICES("scenario *name step *value"),
  TRAJECTORY("*scenario *name *step *value"),
  RESULTS(
      "*scenario step *status *objective *dual_bound *violation *worst_constraint rounds message");

  /** The tables that a problem may have. Those that define names come before their uses. */
  public static final List<Table> OF_A_PROBLEM =
      Stream.of(values()).filter(table -> !table.isResult()).toList();

  private final List<Column> columns;
  private final List<Column> required;
  private final List<Column> later;

  Table(String headers) {
    List<String> words = List.of(headers.toUpperCase(Locale.ROOT).split(" "));
    columns = words.stream().map(Table::column).toList();
    required = words.stream().filter(word -> word.startsWith("*")).map(Table::column).toList();
    later = words.stream().filter(word -> word.startsWith("+")).map(Table::column).toList();
  }

  private static Column column(String word) {
    return Column.valueOf(word.replaceFirst("[*+]", ""));
  }

  public List<Column> columns() {
    return columns;
  }

  public List<Column> required() {
    return required;
  }

  /** The table's file name without an ending. */
  public String fileName() {
    return name().toLowerCase(Locale.ROOT);
  }

  public boolean isResult() {
    return compareTo(SOLUTION) >= 0;
  }

  /** True for a table each of whose rows defines a variable or a constraint. */
  public boolean definesNames() {
    return required.equals(List.of(Column.NAME));
  }

  /** A table of a problem, or the solution or prices to start from, by its name. */
  public static Table ofFrame(String name) {
    return Stream.concat(EnumSet.range(VARIABLES, PRICES).stream(), Stream.of(RESULTS))
        .filter(table -> table.fileName().equals(name))
        .findAny()
        .orElseThrow(() -> new BadInputException("'" + name + "' is not the name of a table"));
  }

  public boolean isLater(@Nullable Column column) {
    return column != null && later.contains(column);
  }
}
