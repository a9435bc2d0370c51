package org.dualsplit.internal.prepare.load;

import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.prepare.partition.GlobalIds;
import org.dualsplit.internal.prepare.partition.KeyedSparseMatrix;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Replaces the names in table rows by global ids, and sends each row to the worker that owns its
 * major name (see {@link ReferenceSchema}). It reports names that no table defines.
 */
final class EntryRouter {
  /** Rows of one table for one owner. */
  record EntryMessage(Table table, KeyedSparseMatrix.Triplets triplets, SourceLines lines)
      implements Serializable {}

  private final boolean control;
  private final PackedNames[] names;
  private final long[][] ids;
  private final InputErrorCollector errors;

  /**
   * Both arrays are indexed by {@link Namespace}, then by the reader's number for a name. An
   * unknown name has the id −1.
   */
  EntryRouter(boolean control, PackedNames[] names, long[][] ids, InputErrorCollector errors) {
    this.control = control;
    this.names = names;
    this.ids = ids;
    this.errors = errors;
  }

  void routeEntries(ReferenceRows rows, Mailbox mailbox) {
    send(rows, mailbox);
    if (rows.table() == Table.CROSS_TERMS) {
      send(rows.mirrored(), mailbox);
    }
  }

  private void send(ReferenceRows rows, Mailbox mailbox) {
    ReferenceSchema schema = ReferenceSchema.of(rows.table());
    long[] majorIds = idsByCode(rows.major(), schema.majorSpace());
    long[] keyIds = idsByCode(rows.key(), schema.keySpace());
    int[][] owned =
        PrimitiveArrays.groups(owners(rows, schema, majorIds, keyIds), mailbox.workers());
    int[] recoded = new int[keyIds.length];
    for (int owner = 0; owner < owned.length; owner++) {
      if (owned[owner].length > 0) {
        mailbox.send(owner, entries(rows, owned[owner], majorIds, keyIds, recoded));
      }
    }
  }

  private long[] idsByCode(ReferenceRows.EncodedNames column, Namespace space) {
    long[] known = ids[space.ordinal()];
    int[] numbers = column.numbers();
    long[] byCode = new long[numbers.length];
    for (int code = 0; code < byCode.length; code++) {
      byCode[code] = numbers[code] < 0 ? -1 : known[numbers[code]];
    }
    return byCode;
  }

  private int[] owners(ReferenceRows rows, ReferenceSchema schema, long[] majorIds, long[] keyIds) {
    boolean pairs = rows.table() == Table.CROSS_TERMS;
    int[] majorCodes = rows.major().codes();
    int[] keyCodes = rows.key().codes();
    int[] owners = new int[rows.size()];
    for (int row = 0; row < owners.length; row++) {
      long line = majorCodes[row] < 0 ? -1 : majorIds[majorCodes[row]];
      long key = keyCodes[row] < 0 ? -1 : keyIds[keyCodes[row]];
      if ((line | key) >= 0 && !(pairs && line == key)) {
        owners[row] = GlobalIds.owner(line);
      } else {
        owners[row] = -1;
        if (!schema.isWarmStart()) {
          reportUnresolved(rows, row, schema);
        }
      }
    }
    return owners;
  }

  private void reportUnresolved(ReferenceRows rows, int row, ReferenceSchema schema) {
    int line = rows.major().get(row);
    reportIfUnknown(rows, row, schema.majorSpace(), line);
    reportIfUnknown(rows, row, schema.keySpace(), rows.key().get(row));
    if (rows.table() == Table.CROSS_TERMS && line >= 0 && line == rows.key().get(row)) {
      String name = names[Namespace.VARIABLE.ordinal()].get(line);
      errors.add(
          rows.lines(),
          row,
          "the cross term joins '" + name + "' to itself; give that as its quadratic");
    }
  }

  private void reportIfUnknown(ReferenceRows rows, int row, Namespace space, int number) {
    if (number < 0 || ids[space.ordinal()][number] >= 0) {
      return;
    }
    String variable = control ? "state or input" : "variable";
    String constraint = control ? "state" : "constraint";
    String name = names[space.ordinal()].get(number);
    String noun = space == Namespace.ROW ? constraint : variable;
    errors.add(rows.lines(), row, "unknown " + noun + " '" + name + "'");
  }

  /**
   * {@code recoded} is scratch space for each key's new code plus one; all zeros before and after.
   */
  private static EntryMessage entries(
      ReferenceRows rows, int[] chosen, long[] majorIds, long[] keyIds, int[] recoded) {
    int[] majorCodes = rows.major().codes();
    int[] keyCodes = rows.key().codes();
    int[] line = new int[chosen.length];
    int[] code = new int[chosen.length];
    int[] used = new int[Math.min(chosen.length, keyIds.length)];
    int count = 0;
    for (int k = 0; k < chosen.length; k++) {
      line[k] = GlobalIds.localIndex(majorIds[majorCodes[chosen[k]]]);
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
    SourceLines lines = rows.lines();
    if (chosen.length < rows.size()) {
      Arrays.setAll(values, v -> PrimitiveArrays.select(rows.values()[v], chosen));
      lines = lines.select(chosen);
    }
    return new EntryMessage(
        rows.table(), new KeyedSparseMatrix.Triplets(line, code, keys, values), lines);
  }
}
