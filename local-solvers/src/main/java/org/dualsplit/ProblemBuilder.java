package org.dualsplit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SettingsParser;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.InMemoryTables;
import org.dualsplit.internal.problem.table.Table;
import org.jspecify.annotations.Nullable;

/** The tables and options of a problem that is still being built. */
final class ProblemBuilder {
  private final Table[] required;
  private final List<TableRow> rows = new ArrayList<>();
  private Formulation formulation = Formulation.DEFAULT;
  private Settings settings = Settings.DEFAULT.withLayout(Settings.Spread.SUBSYSTEM, 1);

  ProblemBuilder(Table... required) {
    this.required = required;
  }

  /** Adds a row whose first cells are these names. */
  TableRow add(Table table, String... names) {
    TableRow row = new TableRow(table, names);
    rows.add(row);
    return row;
  }

  /** Adds an entry of a matrix, or nothing if the value is refused. */
  void addEntry(Table table, String first, String second, double value) {
    rows.add(new TableRow(table, first, second).set(Column.VALUE, value));
  }

  void option(String name, String value) {
    if (name.equals("partitions") || name.equals("spread")) {
      throw new BadInputException(
          "'" + name + "' is not an option here: a solver runs on the thread that calls it");
    }
    if (name.matches("maximi[sz]e")) {
      formulation = formulation.with(name, value);
    } else {
      settings = SettingsParser.set(settings, name, value);
    }
  }

  Solver setUp(int horizon) {
    InMemoryTables tables = new InMemoryTables(required);
    for (TableRow row : rows) {
      tables.add(row.table, row.cells);
    }
    return Solver.open(tables, formulation.withHorizon(horizon), settings);
  }

  /** The tables read NaN as a blank cell, so it would pass for a default unless refused here. */
  static double number(String name, Column column, double value) {
    if (Double.isNaN(value)) {
      throw new BadInputException("'" + name + "' has " + column.header() + " NaN");
    }
    return value;
  }

  /** One row of a table. */
  static final class TableRow {
    private final Table table;
    private final String name;
    private final @Nullable Object[] cells;

    private TableRow(Table table, String... names) {
      for (String given : names) {
        Objects.requireNonNull(given, "name");
      }
      this.table = table;
      name = names[0];
      cells = Arrays.copyOf(names, table.columns().size(), Object[].class);
    }

    String name() {
      return name;
    }

    TableRow set(Column column, double value) {
      cells[table.columns().indexOf(column)] = number(name, column, value);
      return this;
    }

    void bounds(double lower, double upper) {
      number(name, Column.UPPER, upper);
      set(Column.LOWER, lower).set(Column.UPPER, upper);
    }

    void subsystem(String subsystem) {
      cells[table.columns().indexOf(Column.SUBSYSTEM)] = Objects.requireNonNull(subsystem);
    }
  }
}
