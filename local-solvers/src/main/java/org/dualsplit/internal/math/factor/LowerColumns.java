package org.dualsplit.internal.math.factor;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * The layout of some columns of a lower triangle, each from its diagonal down. Their values are
 * held elsewhere, one column after another.
 *
 * @param rows column k has rows[from[k]] up to rows[to[k]], the diagonal first; columns may share
 *     them
 * @param valueAt where each column's values begin, and where the last ends
 */
public record LowerColumns(int[] rows, int[] from, int[] to, int[] valueAt)
    implements Serializable {
  /** The held columns of a factor, in which held node k is row {@code number[k]}; these ascend. */
  public static LowerColumns ofHeld(SymbolicFactor shape, int[] number) {
    int firstColumn = shape.firstHeld();
    IntArrayList rows = new IntArrayList();
    int[] from = new int[shape.held()];
    int[] to = new int[from.length];
    for (int s = 0; s < shape.count(); s++) {
      int first = shape.first()[s];
      int end = shape.first()[s + 1];
      if (first >= firstColumn) {
        int start = rows.size();
        rows.addElements(start, number, first - firstColumn, end - first);
        for (int row : shape.below()[s]) {
          rows.add(number[row - firstColumn]);
        }
        for (int j = first; j < end; j++) {
          from[j - firstColumn] = start + j - first;
          to[j - firstColumn] = rows.size();
        }
      }
    }
    return of(rows.toIntArray(), from, to);
  }

  /** Columns that share no rows: column k has rows[start[k]] up to rows[start[k + 1]]. */
  public static LowerColumns of(int[] rows, int[] start) {
    return new LowerColumns(
        rows,
        Arrays.copyOf(start, start.length - 1),
        Arrays.copyOfRange(start, 1, start.length),
        start);
  }

  private static LowerColumns of(int[] rows, int[] from, int[] to) {
    int[] valueAt = new int[from.length + 1];
    Arrays.setAll(valueAt, k -> k == 0 ? 0 : to[k - 1] - from[k - 1]);
    PrimitiveArrays.prefixSum(valueAt);
    return new LowerColumns(rows, from, to, valueAt);
  }

  public int count() {
    return from.length;
  }

  public int entries() {
    return valueAt[count()];
  }

  /** The row of column k's diagonal entry. These ascend. */
  public int diagonal(int k) {
    return rows[from[k]];
  }

  /** The number of columns whose diagonal is before a row. */
  public int columnsBefore(int row) {
    int low = 0;
    for (int high = count(); low < high; ) {
      int middle = (low + high) >>> 1;
      if (diagonal(middle) < row) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** Columns {@code first} up to {@code end}. */
  public LowerColumns slice(int first, int end) {
    int offset = first < end ? from[first] : 0;
    return of(
        Arrays.copyOfRange(rows, offset, first < end ? to[end - 1] : 0),
        Arrays.stream(from, first, end).map(at -> at - offset).toArray(),
        Arrays.stream(to, first, end).map(at -> at - offset).toArray());
  }

  /** Adds column k's entry in row i to out[at + rowOf[i]]. */
  public void addColumn(int k, double[] values, double[] out, int at, int[] rowOf) {
    for (int e = from[k], end = to[k], shift = valueAt[k] - from[k]; e < end; e++) {
      out[at + rowOf[rows[e]]] += values[shift + e];
    }
  }

  public long bytes() {
    return 4L * rows.length + 12L * from.length;
  }
}
