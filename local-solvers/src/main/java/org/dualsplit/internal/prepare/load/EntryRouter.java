package org.dualsplit.internal.prepare.load;

import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.prepare.partition.GlobalIds;
import org.dualsplit.internal.prepare.partition.KeyedSparseMatrix;
import org.dualsplit.internal.prepare.partition.ProblemShard;
import org.dualsplit.internal.problem.ColumnPieces;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Replaces the names in table rows by global ids, and sends each row to the worker that owns its
 * major name (see {@link ReferenceSchema}). It reports names that no table defines.
 *
 * <p>A long column's coefficients in short rows go to the owners of those rows instead, so that no
 * worker gathers it. At most √(2 Z) of a column's coefficients are in other rows, out of Z in the
 * matrix.
 */
final class EntryRouter {
  /** Rows of one table for one owner. Those that go {@code byRow} have their two names swapped. */
  record EntryMessage(
      Table table, boolean byRow, KeyedSparseMatrix.Triplets triplets, SourceLines lines)
      implements Serializable {}

  private final ProblemShard.ProblemDimensions dimensions;
  private final PackedNames[] names;
  private final long[][] ids;
  private final byte[][] roles;
  private final int[][] lengths;
  private final InputErrorCollector errors;

  /**
   * The arrays are indexed by {@link Namespace}, then by the reader's number for a name. An unknown
   * name has the id −1. The lengths are those of whole columns and rows.
   */
  EntryRouter(
      ProblemShard.ProblemDimensions dimensions,
      PackedNames[] names,
      long[][] ids,
      byte[][] roles,
      int[][] lengths,
      InputErrorCollector errors) {
    this.lengths = lengths;
    this.dimensions = dimensions;
    this.roles = roles;
    this.names = names;
    this.ids = ids;
    this.errors = errors;
  }

  void routeEntries(ReferenceRows rows, Mailbox mailbox) {
    send(
        rows.table() == Table.COEFFICIENT_SCENARIOS
            ? rows.withScenarioValues(ids[Namespace.SCENARIO.ordinal()])
            : rows,
        mailbox);
    if (rows.table() == Table.CROSS_TERMS) {
      send(rows.mirrored(), mailbox);
    }
  }

  private void send(ReferenceRows rows, Mailbox mailbox) {
    ReferenceSchema schema = ReferenceSchema.of(rows.table());
    long[] majorIds = idsByCode(rows.major(), schema.major());
    long[] keyIds = idsByCode(rows.key(), schema.key());
    int workers = mailbox.workers();
    int[] owners = owners(rows, schema, majorIds, keyIds);
    for (int row = 0; schema.isOfMatrix() && row < owners.length; row++) {
      if (owners[row] >= 0 && goesByRow(rows, row)) {
        owners[row] = workers + GlobalIds.owner(keyIds[rows.key().codes()[row]]);
      }
    }
    int[][] owned = PrimitiveArrays.groups(owners, 2 * workers);
    int[] recoded = new int[Math.max(majorIds.length, keyIds.length)];
    for (int owner = 0; owner < workers; owner++) {
      if (owned[owner].length > 0) {
        mailbox.send(owner, entries(rows, false, owned[owner], majorIds, keyIds, recoded));
      }
      if (owned[workers + owner].length > 0) {
        mailbox.send(
            owner,
            entries(rows.mirrored(), true, owned[workers + owner], keyIds, majorIds, recoded));
      }
    }
  }

  private boolean goesByRow(ReferenceRows rows, int row) {
    int columnLength = lengths[Namespace.VARIABLE.ordinal()][rows.major().get(row)];
    return columnLength > ColumnPieces.MAX_WHOLE_LENGTH
        && ProblemShard.isShortRow(
            lengths[Namespace.ROW.ordinal()][rows.key().get(row)], columnLength);
  }

  private long[] idsByCode(ReferenceRows.EncodedNames column, ReferenceSchema.Reference reference) {
    int[] numbers = column.numbers();
    long[] byCode = new long[numbers.length];
    for (int code = 0; code < byCode.length; code++) {
      byCode[code] =
          numbers[code] == ReferenceRows.EncodedNames.EVERY_SCENARIO
              ? ProblemShard.EVERY_SCENARIO
              : id(reference, numbers[code]);
    }
    return byCode;
  }

  /** −1 for a name that is blank, unknown, or of something that the column cannot refer to. */
  private long id(ReferenceSchema.Reference reference, int number) {
    int space = reference.space().ordinal();
    boolean fits =
        number >= 0
            && (reference.roles().isEmpty()
                || reference.roles().contains(VariableRole.of(roles[space][number])));
    return fits ? ids[space][number] : -1;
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
        double step =
            rows.table() == Table.STEPS || rows.table() == Table.ACTUAL
                ? rows.values()[0][row] - dimensions.firstStep()
                : 0;
        owners[row] = step < 0 || step > dimensions.span() ? -1 : GlobalIds.owner(line);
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
    reportIfUnknown(rows, row, schema.major(), line);
    reportIfUnknown(rows, row, schema.key(), rows.key().get(row));
    if (rows.table() == Table.CROSS_TERMS && line >= 0 && line == rows.key().get(row)) {
      String name = names[Namespace.VARIABLE.ordinal()].get(line);
      errors.add(
          rows.lines(),
          row,
          "the cross term joins '" + name + "' to itself; give that as its quadratic");
    }
  }

  private void reportIfUnknown(
      ReferenceRows rows, int row, ReferenceSchema.Reference reference, int number) {
    if (number >= 0 && id(reference, number) < 0) {
      String name = names[reference.space().ordinal()].get(number);
      errors.add(rows.lines(), row, "unknown " + reference.noun() + " '" + name + "'");
    }
  }

  /**
   * {@code recoded} is scratch space for each key's new code plus one; all zeros before and after.
   */
  private static EntryMessage entries(
      ReferenceRows rows,
      boolean byRow,
      int[] chosen,
      long[] majorIds,
      long[] keyIds,
      int[] recoded) {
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
        rows.table(), byRow, new KeyedSparseMatrix.Triplets(line, code, keys, values), lines);
  }
}
