package org.dualsplit.internal.prepare.load;

import java.util.List;
import java.util.stream.Collectors;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.Table;

/**
 * Which columns of a table refer to names that other tables define. Each row is an entry of a
 * sparse matrix: it goes to the worker that owns its {@code major} name, and is stored there under
 * its {@code key}. For a coefficient these are the variable and the constraint.
 */
record ReferenceSchema(Reference major, Reference key, List<Column> numbers) {
  /**
   * A column of names.
   *
   * @param roles in a control problem, those that the name may have; empty for any
   */
  record Reference(Column column, Namespace space, List<VariableRole> roles) {
    Reference(Column column, Namespace space, VariableRole... roles) {
      this(column, space, List.of(roles));
    }

    /** What the name should have been, for an error message. */
    String noun() {
      if (roles.isEmpty()) {
        return space == Namespace.ROW ? "constraint" : "variable";
      }
      String all = roles.stream().map(VariableRole::label).collect(Collectors.joining(", "));
      return all.replaceFirst(", (\\w+)$", " or $1");
    }
  }

  static ReferenceSchema of(Table table) {
    List<Column> numbers = table.columns().stream().filter(column -> !column.isText()).toList();
    Reference source =
        new Reference(Column.SOURCE, Namespace.VARIABLE, VariableRole.STATE, VariableRole.INPUT);
    Reference warm = new Reference(Column.SCENARIO, Namespace.WARM_SCENARIO);
    return switch (table) {
      case COEFFICIENTS, COEFFICIENT_SCENARIOS ->
          new ReferenceSchema(
              new Reference(Column.VARIABLE, Namespace.VARIABLE),
              new Reference(Column.CONSTRAINT, Namespace.ROW),
              numbers);
      case DYNAMICS ->
          new ReferenceSchema(
              source, new Reference(Column.STATE, Namespace.ROW, VariableRole.STATE), numbers);
      case OUTPUT_TERMS ->
          new ReferenceSchema(
              source, new Reference(Column.OUTPUT, Namespace.ROW, VariableRole.OUTPUT), numbers);
      case CROSS_TERMS ->
          new ReferenceSchema(
              new Reference(Column.SECOND, Namespace.VARIABLE),
              new Reference(Column.FIRST, Namespace.VARIABLE),
              numbers);
      case VARIABLE_SCENARIOS -> byScenario(numbers, Namespace.VARIABLE);
      case CONSTRAINT_SCENARIOS -> byScenario(numbers, Namespace.ROW);
      case STATE_SCENARIOS -> byScenario(numbers, Namespace.VARIABLE, VariableRole.STATE);
      case INPUT_SCENARIOS -> byScenario(numbers, Namespace.VARIABLE, VariableRole.INPUT);
      case STEPS ->
          byScenario(
              numbers,
              Namespace.VARIABLE,
              VariableRole.STATE,
              VariableRole.INPUT,
              VariableRole.OUTPUT);
      case ACTUAL -> byScenario(numbers, Namespace.VARIABLE, VariableRole.STATE);
      case SOLUTION ->
          new ReferenceSchema(
              new Reference(Column.NAME, Namespace.VARIABLE),
              warm,
              List.of(Column.VALUE, Column.STEP));
      case PRICES ->
          new ReferenceSchema(
              new Reference(Column.NAME, Namespace.ROW),
              warm,
              List.of(Column.PRICE, Column.STEP, Column.ACTIVITY));
      default -> throw new IllegalArgumentException(table + " refers to no names");
    };
  }

  private static ReferenceSchema byScenario(
      List<Column> numbers, Namespace space, VariableRole... roles) {
    return new ReferenceSchema(
        new Reference(Column.NAME, space, roles),
        new Reference(Column.SCENARIO, Namespace.SCENARIO),
        numbers);
  }

  boolean isWarmStart() {
    return key.space == Namespace.WARM_SCENARIO;
  }

  boolean isKeyedByScenario() {
    return key.column == Column.SCENARIO;
  }

  /** True for the coefficients of the constraints, and for changes to them. */
  boolean isOfMatrix() {
    return key.space == Namespace.ROW;
  }
}
