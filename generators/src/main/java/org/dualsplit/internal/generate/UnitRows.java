package org.dualsplit.internal.generate;

import java.io.Serializable;
import java.util.List;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.dualsplit.internal.problem.table.Table;

/**
 * Takes all that one unit adds to a problem, and keeps the rows of the table being read. So a
 * generator can state a variable beside its constraints. An infinite bound is left blank.
 */
record UnitRows(Table table, int unit, RowBatchBuilder rows) {
  /** States one unit of a problem. */
  interface UnitGenerator extends Serializable {
    void generate(int unit, UnitRows rows);
  }

  /** The tables of a general problem. The numbers of rows are estimates. */
  static GeneratedProblem general(
      int units, long variables, long constraints, long coefficients, UnitGenerator generator) {
    List<Column> variableColumns =
        List.of(
            Column.NAME,
            Column.SUBSYSTEM,
            Column.QUADRATIC,
            Column.LINEAR,
            Column.LOWER,
            Column.UPPER);
    List<Column> constraintColumns = List.of(Column.NAME, Column.LOWER, Column.UPPER);
    GeneratedProblem tables = new GeneratedProblem();
    add(tables, Table.VARIABLES, variableColumns, units, variables, generator);
    add(tables, Table.CONSTRAINTS, constraintColumns, units, constraints, generator);
    add(tables, Table.COEFFICIENTS, Table.COEFFICIENTS.columns(), units, coefficients, generator);
    return tables;
  }

  /** The tables of a control problem. The numbers of rows are estimates. */
  static GeneratedProblem control(
      int units, long states, long inputs, long dynamics, UnitGenerator generator) {
    List<Column> stateColumns =
        List.of(
            Column.NAME,
            Column.SUBSYSTEM,
            Column.WEIGHT,
            Column.REFERENCE,
            Column.LOWER,
            Column.UPPER,
            Column.PENALTY,
            Column.INITIAL);
    List<Column> inputColumns =
        List.of(Column.NAME, Column.SUBSYSTEM, Column.WEIGHT, Column.LOWER, Column.UPPER);
    GeneratedProblem tables = new GeneratedProblem();
    add(tables, Table.STATES, stateColumns, units, states, generator);
    add(tables, Table.INPUTS, inputColumns, units, inputs, generator);
    add(tables, Table.DYNAMICS, Table.DYNAMICS.columns(), units, dynamics, generator);
    return tables;
  }

  private static void add(
      GeneratedProblem tables,
      Table table,
      List<Column> columns,
      int units,
      long size,
      UnitGenerator generator) {
    tables.with(
        table,
        columns,
        units,
        size,
        (unit, rows) -> generator.generate(unit, new UnitRows(table, unit, rows)));
  }

  void variable(
      String name, String subsystem, double quadratic, double linear, double lower, double upper) {
    if (table == Table.VARIABLES) {
      bounded(name, lower, upper)
          .set(Column.SUBSYSTEM, subsystem)
          .set(Column.QUADRATIC, cell(quadratic))
          .set(Column.LINEAR, cell(linear));
    }
  }

  /** A variable of at least 0 in one of so many equally likely scenarios, which share its cost. */
  void scenarioVariable(String name, String scenario, double cost, int scenarios) {
    if (table == Table.VARIABLES) {
      // Rounding the quotient would leave a large problem few digits of its costs.
      bounded(name, 0, Double.POSITIVE_INFINITY)
          .set(Column.SUBSYSTEM, scenario)
          .set(Column.QUADRATIC, 0)
          .set(Column.LINEAR, cell(cost) / scenarios);
    }
  }

  void constraint(String name, double lower, double upper) {
    if (table == Table.CONSTRAINTS) {
      bounded(name, lower, upper);
    }
  }

  void coefficient(String constraint, String variable, double value) {
    if (table == Table.COEFFICIENTS) {
      entry(value).set(Column.CONSTRAINT, constraint).set(Column.VARIABLE, variable);
    }
  }

  /** The cost and bounds of a state. A penalty of 0 makes the bounds hard. */
  record StateCost(double weight, double reference, double lower, double upper, double penalty) {
    static StateCost unbounded(double weight) {
      return new StateCost(weight, 0, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, 0);
    }
  }

  void state(String name, String subsystem, StateCost cost, double initial) {
    if (table == Table.STATES) {
      bounded(name, cost.lower(), cost.upper())
          .set(Column.SUBSYSTEM, subsystem)
          .set(Column.WEIGHT, cost.weight())
          .set(Column.REFERENCE, cost.reference())
          .set(Column.PENALTY, cost.penalty())
          .set(Column.INITIAL, cell(initial));
    }
  }

  void input(String name, String subsystem, double weight, double lower, double upper) {
    if (table == Table.INPUTS) {
      bounded(name, lower, upper).set(Column.SUBSYSTEM, subsystem).set(Column.WEIGHT, weight);
    }
  }

  void dynamics(String state, String source, double value) {
    if (table == Table.DYNAMICS) {
      entry(value).set(Column.STATE, state).set(Column.SOURCE, source);
    }
  }

  private RowBatchBuilder bounded(String name, double lower, double upper) {
    return rows.row(unit + 1L)
        .set(Column.NAME, name)
        .set(Column.LOWER, cell(lower))
        .set(Column.UPPER, cell(upper));
  }

  private RowBatchBuilder entry(double value) {
    return rows.row(unit + 1L).set(Column.VALUE, cell(value));
  }

  private static double cell(double value) {
    return Double.isInfinite(value) ? Double.NaN : GeneratedProblem.rounded(value);
  }
}
