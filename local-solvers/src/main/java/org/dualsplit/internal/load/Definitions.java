package org.dualsplit.internal.load;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import org.dualsplit.internal.packed.NameList;
import org.dualsplit.internal.partition.Sheet;
import org.dualsplit.internal.table.Batch;
import org.dualsplit.internal.table.Column;
import org.dualsplit.internal.table.Names;
import org.dualsplit.internal.table.Table;

/**
 * Rows of a table that defines names.
 *
 * @param subsystems one for each row, empty where it names none
 */
record Definitions(Table table, Sheet sheet, Names subsystems, Lines lines)
    implements Serializable {

  /** Checks a batch and keeps the rows that have a name. */
  static Definitions of(Batch batch, Faults faults) {
    Map<Column, double[]> numbers = Cells.checked(batch, faults);
    if (batch.table() == Table.STATES) {
      double[] initial = new double[batch.size()];
      Arrays.setAll(initial, row -> batch.number(Column.INITIAL, row, 0));
      numbers.put(Column.INITIAL, initial);
    }
    Sheet sheet = Sheet.of(spelledOut(batch, Column.NAME), numbers);
    Lines lines = Lines.of(batch.origin(), batch.lines());
    int[] named = new int[batch.size()];
    int count = 0;
    for (int row = 0; row < batch.size(); row++) {
      if (NameList.length(sheet.names(), row) == 0) {
        faults.add(lines, row, "the name is blank");
        continue;
      }
      named[count++] = row;
      String fault =
          Bounds.fault(sheet.lower(row), sheet.upper(row), sheet.get(Column.LOG, row, 0));
      if (fault != null) {
        faults.add(lines, row, Cells.subject(batch, row) + fault);
      }
    }
    return new Definitions(batch.table(), sheet, spelledOut(batch, Column.SUBSYSTEM), lines)
        .select(Arrays.copyOf(named, count));
  }

  private static Names spelledOut(Batch batch, Column column) {
    Batch.Text text = batch.texts().get(column);
    return text == null
        ? new Names(new byte[0], new int[batch.size() + 1])
        : NameList.select(text.names(), text.codes());
  }

  Space space() {
    return table == Table.CONSTRAINTS ? Space.ROW : Space.VARIABLE;
  }

  /** The given rows, which rise. */
  Definitions select(int[] rows) {
    return rows.length == sheet.size()
        ? this
        : new Definitions(
            table, sheet.select(rows), NameList.select(subsystems, rows), lines.select(rows));
  }

  long bytes() {
    return sheet.bytes() + subsystems.bytes().length + 4L * sheet.size();
  }
}
