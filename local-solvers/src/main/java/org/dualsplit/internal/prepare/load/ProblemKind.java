package org.dualsplit.internal.prepare.load;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.InputError;
import org.dualsplit.internal.problem.table.Table;

/** The two kinds of problem, told apart by their tables. */
enum ProblemKind {
  GENERAL(
      List.of(Table.VARIABLES, Table.CONSTRAINTS, Table.COEFFICIENTS),
      List.of(
          Table.CROSS_TERMS,
          Table.VARIABLE_SCENARIOS,
          Table.CONSTRAINT_SCENARIOS,
          Table.COEFFICIENT_SCENARIOS)),
  CONTROL(
      List.of(Table.STATES, Table.INPUTS, Table.DYNAMICS),
      List.of(
          Table.STATE_SCENARIOS,
          Table.INPUT_SCENARIOS,
          Table.OUTPUTS,
          Table.OUTPUT_TERMS,
          Table.STEPS,
          Table.ACTUAL));

  private final Set<Table> required;
  private final Set<Table> optional;

  ProblemKind(List<Table> required, List<Table> optional) {
    this.required = EnumSet.copyOf(required);
    this.optional = EnumSet.copyOf(optional);
  }

  static ProblemKind of(Set<Table> tables) {
    List<Table> general = GENERAL.among(tables);
    List<Table> control = CONTROL.among(tables);
    if (general.isEmpty() && control.isEmpty()) {
      throw new BadInputException(
          String.format(
              "the input holds no problem: a general one needs the tables %s; a control problem %s",
              list(GENERAL.required.stream()), list(CONTROL.required.stream())));
    }
    if (!general.isEmpty() && !control.isEmpty()) {
      throw new BadInputException(
          String.format(
              "the input holds tables of a general problem (%s) and of a control problem (%s);"
                  + " keep each problem in a folder of its own",
              list(general.stream()), list(control.stream())));
    }
    return general.isEmpty() ? CONTROL : GENERAL;
  }

  /** Those of the tables that belong to this kind. */
  List<Table> among(Set<Table> tables) {
    return Stream.concat(required.stream(), optional.stream()).filter(tables::contains).toList();
  }

  List<InputError> missing(Set<Table> tables) {
    String cause = "the table is missing; this kind of problem needs " + list(required.stream());
    List<InputError> missing = new ArrayList<>();
    required.stream()
        .filter(table -> !tables.contains(table))
        .forEach(table -> missing.add(new InputError(table.fileName(), 0, cause)));
    if (tables.contains(Table.OUTPUTS) != tables.contains(Table.OUTPUT_TERMS)) {
      Table absent = tables.contains(Table.OUTPUTS) ? Table.OUTPUT_TERMS : Table.OUTPUTS;
      missing.add(
          new InputError(
              absent.fileName(), 0, "the table is missing; outputs and output_terms go together"));
    }
    return missing;
  }

  /** The two tables that define names. */
  List<Table> defining() {
    return required.stream().limit(2).toList();
  }

  private static String list(Stream<Table> tables) {
    return tables.map(Table::fileName).collect(Collectors.joining(", "));
  }
}
