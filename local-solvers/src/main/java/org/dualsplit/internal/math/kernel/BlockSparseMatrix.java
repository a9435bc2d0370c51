package org.dualsplit.internal.math.kernel;

import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.math.SparseMatrix;

/**
 * A sparse matrix in which up to four adjacent rows with nearly the same pattern form a block with
 * one index list. Dense submatrices are thus found automatically and multiplied in registers. To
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

  /** The rows of a block: at two vectors a row, its sums take 8 of AVX2's 16 registers. */
  static final int BLOCK_HEIGHT = 4;

  /**
   * The most values, padding included, that a block may store for each coefficient. Above 4/3, so
   * that three equal rows qualify; otherwise a rule of thumb.
   */
  private static final double MAX_PADDING = 1.45;

  private static final long serialVersionUID = 1;

  /** Block b holds rows first[b] to first[b] + size[b], over index[start[b]..start[b + 1]). */
  final int[] first;

  final byte[] size;

  /**
   * True where the next block has the next rows and the same pattern, so both are multiplied at
   * once.
   */
  final boolean[] pairedWithNext;

  final int[] start;
  final int[] index;

  /** One value an index for a block of one row; otherwise four, padded with zeros. */
  private final double[] values;

  /** Where each block's values begin. */
  private final int[] valueStart;

  public BlockSparseMatrix(SparseMatrix matrix) {
    int lines = matrix.lines();
    int[] firsts = new int[lines];
    byte[] sizes = new byte[lines];
    int[] starts = new int[lines + 1];
    int[] indices = new int[matrix.entries()];
    int count = 0;

    boolean[] paired = new boolean[lines];
    for (int row = 0, samePatternEnd = 0, lastPatternEnd = -1; row < lines; ) {
      if (matrix.length(row) == 0) {
        row++;
        continue;
      }
      samePatternEnd = row < samePatternEnd ? samePatternEnd : samePatternEnd(matrix, row);
      int sameRows = samePatternEnd - row;
      int height = height(matrix, row, sameRows);
      int width = union(matrix, row, height <= sameRows ? 1 : height, indices, starts[count]);
      while (height > 1
          && BLOCK_HEIGHT * width
              > MAX_PADDING * (matrix.start()[row + height] - matrix.start()[row])) {
        height = height == BLOCK_HEIGHT ? BLOCK_HEIGHT - 1 : 1;
        width = union(matrix, row, height, indices, starts[count]);
      }
      boolean unpadded = height > 1 && height <= sameRows;
      if (unpadded && lastPatternEnd == samePatternEnd) {
        paired[count - 1] = true;
      }
      lastPatternEnd = unpadded && lastPatternEnd != samePatternEnd ? samePatternEnd : -1;
      firsts[count] = row;
      sizes[count] = (byte) height;
      starts[count + 1] = starts[count] + width;

      count++;
      row += height;
    }
    first = Arrays.copyOf(firsts, count);
    size = Arrays.copyOf(sizes, count);
    pairedWithNext = Arrays.copyOf(paired, count);
    start = Arrays.copyOf(starts, count + 1);
    index = starts[count] == indices.length ? indices : Arrays.copyOf(indices, starts[count]);
    valueStart = new int[count + 1];
    for (int b = 0; b < count; b++) {
      valueStart[b + 1] =
          Math.addExact(
              valueStart[b], (start[b + 1] - start[b]) * (size[b] == 1 ? 1 : BLOCK_HEIGHT));
    }
    values = new double[valueStart[count]];
    fill(matrix);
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

  /** A run of rows with one pattern is split into threes and fours, since a single row is slow. */
  private static int height(SparseMatrix matrix, int row, int sameRows) {
    if (matrix.length(row) < BLOCK_HEIGHT || matrix.lines() - row < 3) {
      return 1;
    }
    if (sameRows > BLOCK_HEIGHT + 1 || sameRows == BLOCK_HEIGHT - 1) {
      return sameRows % BLOCK_HEIGHT == 0 ? BLOCK_HEIGHT : BLOCK_HEIGHT - 1;
    }
    return overlapsNext(matrix, row) ? Math.min(BLOCK_HEIGHT, matrix.lines() - row) : 1;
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

  /** Writes the union of the patterns of some adjacent rows, and returns its length. */
  private static int union(SparseMatrix matrix, int row, int height, int[] out, int at) {
    int[] bounds = matrix.start();
    int[] all = matrix.index();
    if (height == 1) {
      System.arraycopy(all, bounds[row], out, at, matrix.length(row));
      return matrix.length(row);
    }
    int[] next = Arrays.copyOfRange(bounds, row, row + height);
    for (int length = 0, last = -1; ; length++) {
      int min = Integer.MAX_VALUE;
      for (int i = 0; i < height; i++) {
        next[i] += next[i] < bounds[row + i + 1] && all[next[i]] == last ? 1 : 0;
        min = next[i] < bounds[row + i + 1] ? Math.min(min, all[next[i]]) : min;
      }
      if (min == Integer.MAX_VALUE) {
        return length;
      }
      out[at + length] = min;
      last = min;
    }
  }

  private void fill(SparseMatrix matrix) {
    for (int b = 0; b < first.length; b++) {
      for (int i = 0; i < size[b]; i++) {
        fillRow(matrix, b, i);
      }
    }
  }

  private void fillRow(SparseMatrix matrix, int b, int i) {
    int stride = size[b] == 1 ? 1 : BLOCK_HEIGHT;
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
   * end} or later, and returns that block's index.
   */
  int addRows(Kernels kernels, CoefficientForm form, ProductOperands strips, int from, int end) {
    Kernels suited = strips.width() < Kernels.LANE_MULTIPLE ? Kernels.scalar() : kernels;
    double[] transformed = values;
    int b = from;
    for (;
        b < first.length && first[b] < end && strips.width() > 0;
        b += pairedWithNext[b] ? 2 : 1) {
      if (form != CoefficientForm.SIGNED) {
        transformed = transform(form, b, transformed);
      }
      suited.addBlockProduct(
          this, b, transformed, form == CoefficientForm.SIGNED ? valueStart[b] : 0, strips);
    }
    return b;
  }

  int numbers(int b) {
    return valueStart[b + 1] - valueStart[b];
  }

  private double[] transform(CoefficientForm form, int b, double[] last) {
    int count = numbers(b) * (pairedWithNext[b] ? 2 : 1);
    double[] transformed = last == values || last.length < count ? new double[2 * count] : last;
    for (int e = 0; e < count; e++) {
      transformed[e] = form.of(values[valueStart[b] + e]);
    }
    return transformed;
  }

  public long bytes() {
    return 13L * first.length + 4L * index.length + 8L * values.length;
  }
}
