package org.dualsplit.internal.prepare.load;

import java.util.List;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.Table;

/**
 * Which columns of a table refer to names that other tables define. Each row is an entry of a
 * sparse matrix: it goes to the worker that owns its {@code major} name, and is stored there under
 * its {@code key}. For a coefficient these are the variable and the constraint.
 */
record ReferenceSchema(
    Column major, Namespace majorSpace, Column key, Namespace keySpace, List<Column> numbers) {
  static ReferenceSchema of(Table table) {
    List<Column> numbers = table.columns().stream().filter(column -> !column.isText()).toList();
    return switch (table) {
      case COEFFICIENTS ->
          new ReferenceSchema(
              Column.VARIABLE, Namespace.VARIABLE, Column.CONSTRAINT, Namespace.ROW, numbers);
      case DYNAMICS ->
          new ReferenceSchema(
              Column.SOURCE, Namespace.VARIABLE, Column.STATE, Namespace.ROW, numbers);
      case CROSS_TERMS ->
          new ReferenceSchema(
              Column.SECOND, Namespace.VARIABLE, Column.FIRST, Namespace.VARIABLE, numbers);
      case VARIABLE_SCENARIOS -> byScenario(Namespace.VARIABLE, Namespace.SCENARIO, numbers);
      case CONSTRAINT_SCENARIOS, STATE_SCENARIOS ->
          byScenario(Namespace.ROW, Namespace.SCENARIO, numbers);
      case SOLUTION ->
          byScenario(
              Namespace.VARIABLE, Namespace.WARM_SCENARIO, List.of(Column.VALUE, Column.STEP));
      case PRICES ->
          byScenario(Namespace.ROW, Namespace.WARM_SCENARIO, List.of(Column.PRICE, Column.STEP));
      default -> throw new IllegalArgumentException(table + " refers to no names");
    };
  }

  private static ReferenceSchema byScenario(
      Namespace space, Namespace scenarios, List<Column> numbers) {
    return new ReferenceSchema(Column.NAME, space, Column.SCENARIO, scenarios, numbers);
  }

  boolean isWarmStart() {
    return keySpace == Namespace.WARM_SCENARIO;
  }

  boolean isMatrix() {
    return keySpace == Namespace.VARIABLE || keySpace == Namespace.ROW;
  }
}
