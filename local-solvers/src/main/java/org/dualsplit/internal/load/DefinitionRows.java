package org.dualsplit.internal.load;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import org.dualsplit.internal.packed.NameList;
import org.dualsplit.internal.partition.AttributeTable;
import org.dualsplit.internal.table.Batch;
import org.dualsplit.internal.table.Column;
import org.dualsplit.internal.table.Names;
import org.dualsplit.internal.table.Table;

/**
 * A batch of rows from a table that defines names: variables, constraints, states or inputs.
 *
 * @param subsystems one for each row, empty where it names none
 */
record DefinitionRows(Table table, AttributeTable attributes, Names subsystems, SourceLines lines)
    implements Serializable {

  /** Checks a batch and keeps the rows that have a name. */
  static DefinitionRows of(Batch batch, InputErrorCollector errors) {
    Map<Column, double[]> numbers = Cells.checked(batch, errors);
    if (batch.table() == Table.STATES) {
      double[] initial = new double[batch.size()];
      Arrays.setAll(initial, row -> batch.number(Column.INITIAL, row, 0));
      numbers.put(Column.INITIAL, initial);
    }
    AttributeTable attributes = AttributeTable.of(decoded(batch, Column.NAME), numbers);
    SourceLines lines = SourceLines.of(batch.origin(), batch.lines());
    int[] named = new int[batch.size()];
    int count = 0;
    for (int row = 0; row < batch.size(); row++) {
      if (NameList.length(attributes.names(), row) == 0) {
        errors.add(lines, row, "the name is blank");
        continue;
      }
      named[count++] = row;
      String fault =
          Bounds.fault(
              attributes.lower(row), attributes.upper(row), attributes.get(Column.LOG, row, 0));
      if (fault != null) {
        errors.add(lines, row, Cells.subject(batch, row) + fault);
      }
    }
    return new DefinitionRows(batch.table(), attributes, decoded(batch, Column.SUBSYSTEM), lines)
        .select(Arrays.copyOf(named, count));
  }

  private static Names decoded(Batch batch, Column column) {
    Batch.Text text = batch.texts().get(column);
    return text == null
        ? new Names(new byte[0], new int[batch.size() + 1])
        : NameList.select(text.names(), text.codes());
  }

  Namespace space() {
    return table == Table.CONSTRAINTS ? Namespace.ROW : Namespace.VARIABLE;
  }

  /** The rows at the given ascending indices. */
  DefinitionRows select(int[] rows) {
    return rows.length == attributes.size()
        ? this
        : new DefinitionRows(
            table, attributes.select(rows), NameList.select(subsystems, rows), lines.select(rows));
  }

  long bytes() {
    return attributes.bytes() + subsystems.bytes().length + 4L * attributes.size();
  }
}
