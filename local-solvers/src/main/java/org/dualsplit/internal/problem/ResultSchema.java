package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableField;

/**
 * The tables of a result, and their columns.
 *
 * @param hasSteps true for a control problem
 * @param solves how often each scenario is solved: more than once in a closed loop
 * @param tables in the order in which they are written
 * @param keys the columns that every table starts with
 * @param keptOfVariables the user's columns that end the solution, as {@code keptOfRows} end the
 *     prices
 */
public record ResultSchema(
    boolean hasSteps,
    int solves,
    boolean repairs,
    List<Table> tables,
    List<TableField> keys,
    List<TableField> keptOfVariables,
    List<TableField> keptOfRows)
    implements Serializable {

  public static ResultSchema of(boolean control, Formulation formulation, UserColumnTypes types) {
    List<TableField> keys = types.fields(formulation.keys(), Table.OF_A_PROBLEM);
    List<String> kept =
        formulation.kept().stream().filter(title -> !formulation.keys().contains(title)).toList();
    List<TableField> ofVariables =
        types.fields(kept, List.of(Table.VARIABLES, Table.STATES, Table.INPUTS, Table.OUTPUTS));
    return new ResultSchema(
        control,
        Math.max(1, formulation.simulatedSteps()),
        formulation.repairs(),
        tablesOf(formulation),
        keys,
        ofVariables,
        control ? ofVariables : types.fields(kept, List.of(Table.CONSTRAINTS)));
  }

  public static List<Table> tablesOf(Formulation formulation) {
    if (formulation.simulatedSteps() > 0) {
      return List.of(Table.TRAJECTORY, Table.RESULTS);
    }
    List<Table> tables =
        new ArrayList<>(List.of(Table.SOLUTION, Table.PRICES, Table.CERTIFICATE, Table.CONFLICTS));
    if (formulation.isTwoStage()) {
      tables.add(Table.SCENARIO_COSTS);
    }
    if (formulation.repairs()) {
      tables.addAll(List.of(Table.REPAIRS, Table.REPAIR_PRICES));
    }
    tables.addAll(List.of(Table.AUXILIARY, Table.RESULTS));
    return List.copyOf(tables);
  }

  /** Refuses a column that was asked for but that no table has, or that a result has already. */
  public ResultSchema requireColumnsOf(Formulation formulation) {
    requireFound("by", formulation.keys(), keys, "no table has");
    requireFound(
        "keep",
        formulation.kept(),
        Stream.of(keys, keptOfVariables, keptOfRows).flatMap(List::stream).toList(),
        hasSteps
            ? "no table of states, inputs or outputs has"
            : "neither variables nor constraints has");
    for (Table table : tables) {
      for (TableField field : Stream.concat(keys.stream(), kept(table).stream()).toList()) {
        if (table.columns().stream()
            .anyMatch(column -> column.header().equalsIgnoreCase(field.title()))) {
          throw new BadInputException(
              "the column '%s' cannot be copied to %s, which has one of that name; rename it"
                  .formatted(field.title(), table.fileName()));
        }
      }
    }
    return this;
  }

  private static void requireFound(
      String option, List<String> titles, List<TableField> found, String lack) {
    for (String title : titles) {
      if (found.stream().noneMatch(field -> field.title().equals(title))) {
        throw new BadInputException(
            "--%s names the column '%s', which %s".formatted(option, title, lack));
      }
    }
  }

  public List<TableField> kept(Table table) {
    return table == Table.SOLUTION || table == Table.TRAJECTORY
        ? keptOfVariables
        : table == Table.PRICES ? keptOfRows : List.of();
  }

  public List<TableField> fields(Table table, Settings settings) {
    List<Column> columns =
        table.columns().stream()
            .filter(
                column ->
                    column != Column.STEP
                        || (table == Table.RESULTS ? tables.contains(Table.TRAJECTORY) : hasSteps))
            .filter(column -> column != Column.REDUCED_COST || settings.reducedCosts())
            .filter(column -> column != Column.MESSAGE || !keys.isEmpty())
            .toList();
    return Stream.of(keys, TableField.of(columns), kept(table)).flatMap(List::stream).toList();
  }
}
