package org.dualsplit.internal.math.factor;

import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.math.kernel.Kernels;

/**
 * The values of a supernodal factor. Each supernode is a dense column-major block from its diagonal
 * down, and consecutive supernodes lie in one array.
 */
final class SupernodalStorage implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * A new array begins after this many values (128 MB), since a factor may exceed Java's array
   * limit.
   */
  private static final int VALUES_PER_ARRAY = 1 << 24;

  /**
   * The rows of a product that are computed at once, so that it is still in cache when it is added.
   * Rule of thumb.
   */
  private static final int TILE_HEIGHT = 240;

  final SymbolicFactor symbolic;
  final Kernels kernels;
  final int[] supernodeAt;

  /** Supernode s begins at values[s][at[s]]. */
  final double[][] values;

  final int[] at;
  final int maxHeight;
  private final double[] product;
  private final int[] runs;

  SupernodalStorage(SymbolicFactor symbolic, Kernels kernels) {
    this.symbolic = symbolic;
    this.kernels = kernels;
    supernodeAt = new int[symbolic.size()];
    values = new double[symbolic.count()][];
    at = new int[symbolic.count()];
    int max = 0;
    int firstInArray = 0;
    int used = 0;
    for (int s = 0; s < at.length; s++) {
      Arrays.fill(supernodeAt, symbolic.first()[s], symbolic.first()[s + 1], s);
      max = Math.max(max, height(s));
      at[s] = used;
      used += width(s) * height(s);
      if (used >= VALUES_PER_ARRAY || s + 1 == at.length) {
        Arrays.fill(values, firstInArray, s + 1, new double[used]);
        firstInArray = s + 1;
        used = 0;
      }
    }
    maxHeight = max;
    product = new double[SymbolicFactor.MAX_WIDTH * Math.min(max, 2 * TILE_HEIGHT)];
    runs = new int[4 * TILE_HEIGHT + 2];
  }

  int width(int s) {
    return symbolic.first()[s + 1] - symbolic.first()[s];
  }

  int height(int s) {
    return width(s) + symbolic.below()[s].length;
  }

  /** The supernodes before the held ones. */
  int eliminated() {
    return symbolic.firstHeld() == 0 ? 0 : supernodeAt[symbolic.firstHeld() - 1] + 1;
  }

  /** Where position i lies among supernode s's rows, searching those below from {@code hint}. */
  private int rowIn(int s, int i, int hint) {
    if (i < symbolic.first()[s + 1]) {
      return i - symbolic.first()[s];
    }
    int[] below = symbolic.below()[s];
    int from = Math.max(0, hint - width(s));
    return width(s) + (below[from] == i ? from : Arrays.binarySearch(below, from, below.length, i));
  }

  /** The index of entry (i, j), with i ≥ j, in the array of column j. */
  int entry(int i, int j) {
    int s = supernodeAt[j];
    return at[s] + (j - symbolic.first()[s]) * height(s) + rowIn(s, i, 0);
  }

  double[] valuesOf(int column) {
    return values[supernodeAt[column]];
  }

  void clear() {
    for (int s = 0; s < at.length; s++) {
      if (at[s] == 0) {
        Arrays.fill(values[s], 0);
      }
    }
  }

  /**
   * Some columns over ascending positions.
   *
   * @param numbers column c has its number for rows[i] at {@code at} + c · stride + i
   */
  record UpdateColumns(int[] rows, int count, int width, double[] numbers, int at, int stride) {}

  /** The end of the run of rows that lie in the same supernode as rows[from]. */
  int runEnd(UpdateColumns columns, int from) {
    int end = symbolic.first()[supernodeAt[columns.rows[from]] + 1];
    int to = from + 1;
    while (to < columns.count && columns.rows[to] < end) {
      to++;
    }
    return to;
  }

  /**
   * Adds left · columnsᵀ to one supernode, whose columns are rows[from] up to rows[to].
   *
   * @param left entry (i, c) is at {@code leftAt} + c · leftStride + i
   */
  void addProduct(
      double[] left, int leftAt, int leftStride, UpdateColumns columns, int from, int to) {
    int[] rows = columns.rows;
    int s = supernodeAt[rows[from]];
    for (int top = from, length, hint = 0; top < columns.count; top += length) {
      length = columns.count - top < 2 * TILE_HEIGHT ? columns.count - top : TILE_HEIGHT;
      kernels.multiply(
          to - from,
          length,
          columns.width,
          left,
          leftAt,
          1,
          leftStride,
          columns.numbers,
          columns.at + top,
          columns.stride,
          product,
          0,
          length);
      int end = findRuns(s, rows, top, length, hint);
      hint = runs[end - 1];
      for (int c = from; c < to; c++) {
        int column = at[s] + (rows[c] - symbolic.first()[s]) * height(s);
        for (int r = 0; r < end; r += 2) {
          kernels.add(
              runs[r + 2] - runs[r],
              1,
              product,
              (c - from) * length + runs[r],
              values[s],
              column + runs[r + 1]);
        }
      }
    }
  }

  /**
   * Lists, as pairs of a start and its target, the runs of rows that are adjacent in supernode s.
   */
  private int findRuns(int s, int[] rows, int top, int length, int hint) {
    int end = 0;
    for (int i = 0, expected = hint; i < length; i++) {
      boolean adjacent = i > 0 && rows[top + i] == rows[top + i - 1] + 1;
      int target = adjacent ? expected : rowIn(s, rows[top + i], expected);
      if (target != expected || i == 0) {
        runs[end++] = i;
        runs[end++] = target;
      }
      expected = target + 1;
    }
    runs[end] = length;
    return end;
  }
}
