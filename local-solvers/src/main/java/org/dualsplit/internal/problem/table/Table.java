package org.dualsplit.internal.problem.table;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The tables of a problem and of a result. A star marks a required column. */
public enum Table {
  VARIABLES("*name subsystem quadratic linear constant log lower upper"),
  CONSTRAINTS("*name subsystem lower upper penalty"),
  COEFFICIENTS("*constraint *variable *value"),
  CROSS_TERMS("*first *second *value"),
  SCENARIOS("*scenario *probability"),
  VARIABLE_SCENARIOS("*scenario *name linear lower upper"),
  CONSTRAINT_SCENARIOS("*scenario *name lower upper"),
  COEFFICIENT_SCENARIOS("*scenario *constraint *variable *value"),
  STATES("*name subsystem weight terminal_weight reference lower upper penalty initial"),
  INPUTS(
      "*name subsystem weight reference lower upper linear rate_weight rate_lower rate_upper"
          + " previous"),
  DYNAMICS("*state *source *value"),
  STATE_SCENARIOS("*scenario *name initial reference"),
  INPUT_SCENARIOS("*scenario *name previous reference"),
  OUTPUTS("*name subsystem weight reference lower upper penalty"),
  OUTPUT_TERMS("*output *source *value"),
  STEPS("scenario *name *step reference lower upper linear disturbance"),
  SOLUTION("scenario *name step *value reduced_cost"),
  PRICES("scenario *name step activity *price"),
  CERTIFICATE("scenario *name step *value"),
  CONFLICTS("scenario *kind *name step *side *change"),
  AUXILIARY("scenario *name step value price certificate"),
  SCENARIO_COSTS("*scenario *probability *cost"),
  RESULTS("*scenario *status *objective *dual_bound *violation *worst_constraint rounds message");

  /** The tables that a problem may have. Those that define names come before their uses. */
  public static final List<Table> OF_A_PROBLEM =
      Stream.of(values()).filter(table -> !table.isResult()).toList();

  private final List<Column> columns;
  private final List<Column> required;

  Table(String headers) {
    List<String> words = List.of(headers.toUpperCase(Locale.ROOT).split(" "));
    columns = words.stream().map(Table::column).toList();
    required = words.stream().filter(word -> word.startsWith("*")).map(Table::column).toList();
  }

  private static Column column(String word) {
    return Column.valueOf(word.replace("*", ""));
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
}
