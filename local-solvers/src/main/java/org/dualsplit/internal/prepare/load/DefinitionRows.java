package org.dualsplit.internal.prepare.load;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.dualsplit.internal.prepare.partition.AttributeTable;
import org.dualsplit.internal.problem.BoundRules;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.StageTemplate;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.PackedNamesBuilder;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;

/**
 * A batch of rows from a table that defines names: variables, constraints, states, inputs or
 * outputs.
 *
 * @param subsystems one for each row, empty where it names none
 */
record DefinitionRows(
    Table table, AttributeTable attributes, PackedNames subsystems, SourceLines lines)
    implements Serializable {

  /**
   * Checks a batch and keeps the rows that have a name. {@code staged} asks for a check of their
   * stages.
   */
  static DefinitionRows of(RowBatch batch, boolean staged, InputErrorCollector errors) {
    Map<Column, double[]> numbers = CellValidator.checked(batch, errors);
    VariableRole role =
        switch (batch.table()) {
          case STATES -> VariableRole.STATE;
          case INPUTS -> VariableRole.INPUT;
          case OUTPUTS -> VariableRole.OUTPUT;
          default -> VariableRole.GENERAL;
        };
    if (role != VariableRole.GENERAL) {
      numbers.put(AttributeTable.ROLE, new double[] {role.ordinal()});
    }
    if (numbers.containsKey(Column.PREVIOUS)) {
      numbers.put(Column.INITIAL, numbers.remove(Column.PREVIOUS));
    }
    Map<String, PackedNames> userColumns = new HashMap<>();
    batch
        .userColumns()
        .forEach(
            (title, own) ->
                userColumns.put(
                    title, PackedNamesBuilder.select(own.cells().names(), own.cells().codes())));
    AttributeTable attributes =
        AttributeTable.of(decoded(batch, Column.NAME), numbers, userColumns);
    SourceLines lines = SourceLines.of(batch.origin(), batch.lines());
    int[] named = new int[batch.size()];
    int count = 0;
    for (int row = 0; row < batch.size(); row++) {
      if (PackedNamesBuilder.length(attributes.names(), row) == 0) {
        errors.add(lines, row, "the name is blank");
        continue;
      }
      named[count++] = row;
      String fault =
          BoundRules.fault(
              attributes.lower(row), attributes.upper(row), attributes.get(Column.LOG, row, 0));
      if (fault != null) {
        errors.add(lines, row, CellValidator.subject(batch, row) + fault);
      }
      String stage = staged ? batch.userText(Formulation.STAGE, row) : "";
      if (staged && StageTemplate.parseStage(stage, 2) < 0) {
        errors.add(
            lines,
            row,
            CellValidator.subject(batch, row)
                + " has stage '"
                + stage
                + "', but it must be 1, 2 or blank");
      }
      String ofRate =
          role != VariableRole.INPUT
              ? null
              : BoundRules.fault(
                  attributes.get(Column.RATE_LOWER, row, Double.NEGATIVE_INFINITY),
                  attributes.get(Column.RATE_UPPER, row, Double.POSITIVE_INFINITY),
                  0);
      if (ofRate != null) {
        errors.add(lines, row, "the rate of " + CellValidator.subject(batch, row) + ofRate);
      }
    }
    return new DefinitionRows(batch.table(), attributes, decoded(batch, Column.SUBSYSTEM), lines)
        .select(Arrays.copyOf(named, count));
  }

  private static PackedNames decoded(RowBatch batch, Column column) {
    RowBatch.TextColumn text = batch.texts().get(column);
    return text == null
        ? PackedNames.blanks(batch.size())
        : PackedNamesBuilder.select(text.names(), text.codes());
  }

  Namespace space() {
    return table == Table.CONSTRAINTS ? Namespace.ROW : Namespace.VARIABLE;
  }

  /** The rows at the given ascending indices. */
  DefinitionRows select(int[] rows) {
    return rows.length == attributes.size()
        ? this
        : new DefinitionRows(
            table,
            attributes.select(rows),
            PackedNamesBuilder.select(subsystems, rows),
            lines.select(rows));
  }

  long bytes() {
    return attributes.bytes() + subsystems.bytes().length + 4L * attributes.size();
  }
}
