package org.dualsplit.internal.problem;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntToLongFunction;
import java.util.function.LongPredicate;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * The coefficients of a column or piece under problem-wide ids of rows, for the driver to join. A
 * negative id is that of a proxy; see {@link ColumnPieces}.
 */
public record IdentifiedEntries(long[] rows, double[] values) implements Serializable {
  public static IdentifiedEntries of(SparseMatrix columns, int line, IntToLongFunction rowId) {
    int from = columns.start()[line];
    int to = columns.start()[line + 1];
    return new IdentifiedEntries(
        Arrays.stream(columns.index(), from, to).mapToLong(rowId).toArray(),
        Arrays.copyOfRange(columns.value(), from, to));
  }

  /** By id, the pieces that are wanted and have a coefficient. */
  public static HashMap<Long, IdentifiedEntries> ofPieces(
      ColumnPieces pieces, int self, LongPredicate isWanted, IntToLongFunction rowId) {
    HashMap<Long, IdentifiedEntries> byId = new HashMap<>();
    for (int piece = 0; piece < pieces.count(); piece++) {
      long id = pieces.idOfPiece(piece, self);
      if (pieces.columns().length(piece) > 0 && isWanted.test(id)) {
        byId.put(id, of(pieces.columns(), piece, rowId));
      }
    }
    return byId;
  }

  /** The column with each proxy replaced by its piece, if that is given, and by ascending rows. */
  public IdentifiedEntries joined(Map<Long, IdentifiedEntries> pieces) {
    LongArrayList allRows = new LongArrayList();
    DoubleArrayList allValues = new DoubleArrayList();
    for (int e = 0; e < rows.length; e++) {
      if (rows[e] >= 0) {
        allRows.add(rows[e]);
        allValues.add(values[e]);
      }
      IdentifiedEntries piece = pieces.get(rows[e]);
      for (int k = 0; piece != null && k < piece.rows.length; k++) {
        allRows.add(piece.rows[k]);
        allValues.add(values[e] * piece.values[k]);
      }
    }
    int[] order = PrimitiveArrays.sortedIndices(allRows.toLongArray());
    return new IdentifiedEntries(
        PrimitiveArrays.select(allRows.elements(), order),
        PrimitiveArrays.select(allValues.elements(), order));
  }
}
