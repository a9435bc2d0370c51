package org.dualsplit.internal.util;

import java.util.Arrays;

/** Sorts each row or column (line) of a compressed sparse matrix by index, stably. */
public final class SparseIndexSorter {
  private final int[] index;
  private final double[][] values;

  /** For each run of a line, its first index and its offset. */
  private long[] runs = new long[0];

  private int[] lengthAt = new int[0];
  private double[] spare = new double[0];

  private SparseIndexSorter(int[] index, double[][] values) {
    this.index = index;
    this.values = values;
  }

  public static void sort(int[] start, int[] index, double[]... values) {
    SparseIndexSorter sorter = new SparseIndexSorter(index, values);
    for (int line = 0; line + 1 < start.length; line++) {
      if (!isSorted(index, start[line], start[line + 1])) {
        sorter.sortLine(start[line], start[line + 1] - start[line]);
      }
    }
  }

  /** A line is often a few dense blocks, so runs of consecutive indices move as one. */
  private void sortLine(int from, int length) {
    if (length > runs.length) {
      runs = new long[PrimitiveArrays.grownLength(runs.length, length)];
      lengthAt = new int[runs.length];
      spare = new double[runs.length];
    }
    int count = sortRuns(from, length, length);
    if (overlap(count)) {
      count = sortRuns(from, length, 1);
    }
    for (int r = 0, at = from; r < count; r++) {
      for (int k = 0; k < lengthAt[PackedInts.low(runs[r])]; k++) {
        index[at++] = PackedInts.high(runs[r]) + k;
      }
    }
    for (double[] column : values) {
      System.arraycopy(column, from, spare, 0, length);
      for (int r = 0, at = from; r < count; r++) {
        for (int k = PackedInts.low(runs[r]), end = k + lengthAt[k]; k < end; k++) {
          column[at++] = spare[k];
        }
      }
    }
  }

  private int sortRuns(int from, int length, int longest) {
    int count = 0;
    for (int k = 0, size; k < length; k += size) {
      int first = index[from + k];
      size = 1;
      while (size < longest && k + size < length && index[from + k + size] == first + size) {
        size++;
      }
      lengthAt[k] = size;
      runs[count++] = PackedInts.pair(first, k);
    }
    Arrays.sort(runs, 0, count);
    return count;
  }

  private boolean overlap(int count) {
    for (int r = 1; r < count; r++) {
      if (PackedInts.high(runs[r - 1]) + lengthAt[PackedInts.low(runs[r - 1])]
          > PackedInts.high(runs[r])) {
        return true;
      }
    }
    return false;
  }

  private static boolean isSorted(int[] index, int from, int to) {
    for (int e = from + 1; e < to; e++) {
      if (index[e - 1] > index[e]) {
        return false;
      }
    }
    return true;
  }
}
