package org.dualsplit.internal.math.kernel;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.math.SparseMatrix;

/**
 * A sparse matrix in which a few adjacent rows with nearly the same pattern form a block with one
 * index list. Dense submatrices are thus found automatically and multiplied in registers. To
 * multiply by the transpose, store the transpose.
 */
public final class BlockSparseMatrix implements Serializable {
  /** The function of each coefficient that a product uses: a, |a| or a². */
  public enum CoefficientForm {
    SIGNED,
    ABSOLUTE,
    SQUARED;

    public double of(double coefficient) {
      return this == SIGNED
          ? coefficient
          : this == ABSOLUTE ? Math.abs(coefficient) : coefficient * coefficient;
    }
  }

  /** The most rows in a block. */
  static final int MAX_HEIGHT = 8;

  /** The rows of a block whose patterns differ, and the least that a block of several stores. */
  private static final int MERGED_HEIGHT = 4;

  /**
   * The most values, padding included, that such a block may store for each coefficient. Above 4/3,
   * so that three rows can qualify; otherwise a rule of thumb.
   */
  private static final double MAX_PADDING = 1.45;

  /** The plain kernel reads rows by fours, and so this far past a block of six. */
  private static final int OVERREAD = 2;

  /**
   * The kernel reads across all of a block's strips at once, which is too many streams for the
   * processor to fetch ahead. From this width on, they are first read along their length.
   */
  private static final int MIN_PREFETCHED_WIDTH = 128;

  private static final long serialVersionUID = 1;

  /**
   * Block b holds size[b] rows from first[b] on, over index[start[b]..end[b]). Adjacent blocks with
   * the same pattern share those indices.
   */
  final int[] first;

  final byte[] size;
  final int[] start;
  final int[] end;
  final int[] index;

  /**
   * True where a block is a multiple of the identity, as the next states' coefficients are. It
   * stores only its first row.
   */
  private final boolean[] diagonal;

  /** For each index of a block, {@link #storedHeight} values. */
  private final double[] values;

  /** Where each block's values begin. */
  private final int[] valueStart;

  /** Never read; it keeps the compiler from dropping the loads of {@link Prefetch}. */
  private double prefetched;

  /** The blocks' heights suit the given kernels, but any kernels can multiply by them. */
  public BlockSparseMatrix(SparseMatrix matrix, Kernels kernels) {
    int lines = matrix.lines();
    int[] firsts = new int[lines];
    byte[] sizes = new byte[lines];
    int[] starts = new int[lines];
    int[] ends = new int[lines];
    boolean[] diagonals = new boolean[lines];
    IntArrayList indices = new IntArrayList();
    int count = 0;
    for (int row = 0; row < lines; ) {
      if (matrix.length(row) == 0) {
        row++;
        continue;
      }
      int from = indices.size();
      int equalRows = matrix.length(row) < MERGED_HEIGHT ? 1 : samePatternEnd(matrix, row) - row;
      int rows = Math.max(equalRows < MERGED_HEIGHT - 1 ? 1 : equalRows, diagonalRows(matrix, row));
      if (rows == 1) {
        rows = merge(matrix, row, indices);
      } else {
        indices.addElements(from, matrix.index(), matrix.start()[row], matrix.length(row));
      }
      boolean isDiagonal = rows > 1 && matrix.length(row) == 1;
      for (; rows > 0; count++) {
        int height = isDiagonal ? rows : firstHeight(rows, kernels.maxBlockHeight());
        firsts[count] = row;
        sizes[count] = (byte) height;
        starts[count] = from;
        ends[count] = indices.size();
        diagonals[count] = isDiagonal;
        row += height;
        rows -= height;
      }
    }
    first = Arrays.copyOf(firsts, count);
    size = Arrays.copyOf(sizes, count);
    start = Arrays.copyOf(starts, count);
    end = Arrays.copyOf(ends, count);
    diagonal = Arrays.copyOf(diagonals, count);
    index = indices.toIntArray();
    valueStart = new int[count + 1];
    for (int b = 0; b < count; b++) {
      valueStart[b + 1] = Math.addExact(valueStart[b], (end[b] - start[b]) * storedHeight(b));
    }
    values = new double[valueStart[count] + OVERREAD];
    fill(matrix);
  }

  /** The rows that a block stores: one, or its own and at most one of zeros, to make 4, 6 or 8. */
  int storedHeight(int b) {
    return size[b] == 1 || diagonal[b] ? 1 : size[b] + size[b] % 2;
  }

  /** Splits rows into few blocks of about equal height, none of two rows, and gives the first's. */
  private static int firstHeight(int rows, int maxHeight) {
    int blocks = (rows - 1) / maxHeight + 1;
    int pairs = (rows + 1) / 2;
    return Math.min(rows, 2 * ((pairs - 1) / blocks + 1));
  }

  /** How many rows from this one on, within a block's height, form a multiple of the identity. */
  private static int diagonalRows(SparseMatrix matrix, int row) {
    int e = matrix.start()[row];
    int rows = 1;
    while (matrix.length(row) == 1
        && rows < Math.min(MAX_HEIGHT, matrix.lines() - row)
        && matrix.length(row + rows) == 1
        && matrix.index()[e + rows] == matrix.index()[e] + rows
        && matrix.value()[e + rows] == matrix.value()[e]) {
      rows++;
    }
    return rows;
  }

  /** The end of the run of rows that have exactly this one's pattern. */
  private static int samePatternEnd(SparseMatrix matrix, int row) {
    int[] bounds = matrix.start();
    int[] all = matrix.index();
    int end = row + 1;
    while (end < matrix.lines()
        && Arrays.equals(all, bounds[row], bounds[row + 1], all, bounds[end], bounds[end + 1])) {
      end++;
    }
    return end;
  }

  /**
   * Adds the indices of a block of four rows, or three, if it needs little padding, or else of one.
   * Returns its rows.
   */
  private static int merge(SparseMatrix matrix, int row, IntArrayList indices) {
    int from = indices.size();
    int most = Math.min(MERGED_HEIGHT, matrix.lines() - row);
    if (matrix.length(row) >= MERGED_HEIGHT
        && most >= MERGED_HEIGHT - 1
        && overlapsNext(matrix, row)) {
      for (int rows = most; rows >= MERGED_HEIGHT - 1; rows--) {
        addUnion(matrix, row, rows, indices);
        int entries = matrix.start()[row + rows] - matrix.start()[row];
        if (MERGED_HEIGHT * (indices.size() - from) <= MAX_PADDING * entries) {
          return rows;
        }
        indices.size(from);
      }
    }
    indices.addElements(from, matrix.index(), matrix.start()[row], matrix.length(row));
    return 1;
  }

  /**
   * A cheap filter before patterns are merged: the next row has at least a third of this one's
   * indices.
   */
  private static boolean overlapsNext(SparseMatrix matrix, int row) {
    int common = 0;
    for (int a = matrix.start()[row], b = matrix.start()[row + 1];
        a < matrix.start()[row + 1] && b < matrix.start()[row + 2]; ) {
      int order = Integer.compare(matrix.index()[a], matrix.index()[b]);
      common += order == 0 ? 1 : 0;
      a += order <= 0 ? 1 : 0;
      b += order >= 0 ? 1 : 0;
    }
    return 3 * common >= matrix.length(row);
  }

  /** Adds the union of the patterns of some adjacent rows. */
  private static void addUnion(SparseMatrix matrix, int row, int height, IntArrayList out) {
    int[] bounds = matrix.start();
    int[] all = matrix.index();
    int[] next = Arrays.copyOfRange(bounds, row, row + height);
    for (int last = -1; ; ) {
      int min = Integer.MAX_VALUE;
      for (int i = 0; i < height; i++) {
        next[i] += next[i] < bounds[row + i + 1] && all[next[i]] == last ? 1 : 0;
        min = next[i] < bounds[row + i + 1] ? Math.min(min, all[next[i]]) : min;
      }
      if (min == Integer.MAX_VALUE) {
        return;
      }
      out.add(min);
      last = min;
    }
  }

  private void fill(SparseMatrix matrix) {
    for (int b = 0; b < first.length; b++) {
      for (int i = 0; i < (diagonal[b] ? 1 : size[b]); i++) {
        fillRow(matrix, b, i);
      }
    }
  }

  private void fillRow(SparseMatrix matrix, int b, int i) {
    int stride = storedHeight(b);
    int place = start[b];
    for (int e = matrix.start()[first[b] + i]; e < matrix.start()[first[b] + i + 1]; e++) {
      while (index[place] != matrix.index()[e]) {
        place++;
      }
      values[valueStart[b] + (place - start[b]) * stride + i] = matrix.value()[e];
    }
  }

  /**
   * Adds the products of the blocks from {@code from} up to the first that begins at row {@code
   * endRow} or later, and returns that block's index.
   */
  int addRows(Kernels kernels, CoefficientForm form, ProductOperands strips, int from, int endRow) {
    Kernels suited = strips.width() < Kernels.LANE_MULTIPLE ? Kernels.scalar() : kernels;
    double[] transformed = values;
    int b = from;
    for (; b < first.length && first[b] < endRow && strips.width() > 0; b++) {
      if (diagonal[b]) {
        addDiagonal(suited, b, form.of(values[valueStart[b]]), strips);
        continue;
      }
      if (strips.width() >= MIN_PREFETCHED_WIDTH
          && size[b] > 1
          && (b == 0 || start[b] != start[b - 1])) {
        prefetched = Prefetch.strips(strips, index, start[b], end[b]);
      }
      if (form != CoefficientForm.SIGNED) {
        transformed = transform(form, b, transformed);
      }
      suited.addBlockProduct(
          this, b, transformed, form == CoefficientForm.SIGNED ? valueStart[b] : 0, strips);
    }
    return b;
  }

  private void addDiagonal(Kernels kernels, int b, double factor, ProductOperands strips) {
    int stride = strips.stride();
    int together = strips.width() == stride ? size[b] : 1;
    for (int i = 0; i < size[b]; i += together) {
      kernels.add(
          together * strips.width(),
          factor,
          strips.in(),
          strips.inAt() + (index[start[b]] + i) * stride,
          strips.out(),
          strips.outAt() + (first[b] + i) * stride);
    }
  }

  private double[] transform(CoefficientForm form, int b, double[] last) {
    int count = valueStart[b + 1] - valueStart[b];
    double[] transformed =
        last == values || last.length < count + OVERREAD ? new double[2 * count + OVERREAD] : last;
    for (int e = 0; e < count; e++) {
      transformed[e] = form.of(values[valueStart[b] + e]);
    }
    return transformed;
  }

  public long bytes() {
    return 18L * first.length + 4L * index.length + 8L * values.length;
  }
}
