package org.dualsplit.internal.load;

import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.packed.PrimitiveArrays;
import org.dualsplit.internal.partition.Ids;
import org.dualsplit.internal.partition.Relation;
import org.dualsplit.internal.table.Names;
import org.dualsplit.internal.table.Table;

/** Sends rows that mention names, now as ids, to the owners of their lines. */
final class Forwarder {
  /** Rows of one table for one owner. */
  record Entries(Table table, Relation.Piece piece, Lines lines) implements Serializable {}

  private final boolean control;
  private final Names[] names;
  private final long[][] ids;
  private final Faults faults;

  /** Both arrays are by {@link Space}; an unknown name has the id −1. */
  Forwarder(boolean control, Names[] names, long[][] ids, Faults faults) {
    this.control = control;
    this.names = names;
    this.ids = ids;
    this.faults = faults;
  }

  void forward(Mentions rows, Mail mail) {
    send(rows, mail);
    if (rows.table() == Table.CROSS_TERMS) {
      send(rows.mirrored(), mail);
    }
  }

  private void send(Mentions rows, Mail mail) {
    Shape shape = Shape.of(rows.table());
    long[] lineIds = idsByCode(rows.line(), shape.lineSpace());
    long[] keyIds = idsByCode(rows.key(), shape.keySpace());
    int[][] owned = PrimitiveArrays.groups(owners(rows, shape, lineIds, keyIds), mail.workers());
    int[] recoded = new int[keyIds.length];
    for (int owner = 0; owner < owned.length; owner++) {
      if (owned[owner].length > 0) {
        mail.send(owner, entries(rows, owned[owner], lineIds, keyIds, recoded));
      }
    }
  }

  private long[] idsByCode(Mentions.Coded column, Space space) {
    long[] known = ids[space.ordinal()];
    int[] numbers = column.numbers();
    long[] byCode = new long[numbers.length];
    for (int code = 0; code < byCode.length; code++) {
      byCode[code] = numbers[code] < 0 ? -1 : known[numbers[code]];
    }
    return byCode;
  }

  private int[] owners(Mentions rows, Shape shape, long[] lineIds, long[] keyIds) {
    boolean pairs = rows.table() == Table.CROSS_TERMS;
    int[] lineCodes = rows.line().codes();
    int[] keyCodes = rows.key().codes();
    int[] owners = new int[rows.size()];
    for (int row = 0; row < owners.length; row++) {
      long line = lineCodes[row] < 0 ? -1 : lineIds[lineCodes[row]];
      long key = keyCodes[row] < 0 ? -1 : keyIds[keyCodes[row]];
      if ((line | key) >= 0 && !(pairs && line == key)) {
        owners[row] = Ids.owner(line);
      } else {
        owners[row] = -1;
        if (!shape.isWarmStart()) {
          explain(rows, row, shape);
        }
      }
    }
    return owners;
  }

  private void explain(Mentions rows, int row, Shape shape) {
    int line = rows.line().get(row);
    reportIfUnknown(rows, row, shape.lineSpace(), line);
    reportIfUnknown(rows, row, shape.keySpace(), rows.key().get(row));
    if (rows.table() == Table.CROSS_TERMS && line >= 0 && line == rows.key().get(row)) {
      String name = names[Space.VARIABLE.ordinal()].get(line);
      faults.add(
          rows.lines(),
          row,
          "the cross term joins '" + name + "' to itself; give that as its quadratic");
    }
  }

  private void reportIfUnknown(Mentions rows, int row, Space space, int number) {
    if (number < 0 || ids[space.ordinal()][number] >= 0) {
      return;
    }
    String variable = control ? "state or input" : "variable";
    String constraint = control ? "state" : "constraint";
    String name = names[space.ordinal()].get(number);
    String noun = space == Space.ROW ? constraint : variable;
    faults.add(rows.lines(), row, "unknown " + noun + " '" + name + "'");
  }

  /** {@code recoded} is room for each key's new code plus one. It is all zeros before and after. */
  private static Entries entries(
      Mentions rows, int[] chosen, long[] lineIds, long[] keyIds, int[] recoded) {
    int[] lineCodes = rows.line().codes();
    int[] keyCodes = rows.key().codes();
    int[] line = new int[chosen.length];
    int[] code = new int[chosen.length];
    int[] used = new int[Math.min(chosen.length, keyIds.length)];
    int count = 0;
    for (int k = 0; k < chosen.length; k++) {
      line[k] = Ids.place(lineIds[lineCodes[chosen[k]]]);
      int old = keyCodes[chosen[k]];
      if (recoded[old] == 0) {
        used[count++] = old;
        recoded[old] = count;
      }
      code[k] = recoded[old] - 1;
    }
    long[] keys = new long[count];
    for (int k = 0; k < count; k++) {
      keys[k] = keyIds[used[k]];
      recoded[used[k]] = 0;
    }
    double[][] values = rows.values().clone();
    Lines lines = rows.lines();
    if (chosen.length < rows.size()) {
      Arrays.setAll(values, v -> PrimitiveArrays.select(rows.values()[v], chosen));
      lines = lines.select(chosen);
    }
    return new Entries(rows.table(), new Relation.Piece(line, code, keys, values), lines);
  }
}
