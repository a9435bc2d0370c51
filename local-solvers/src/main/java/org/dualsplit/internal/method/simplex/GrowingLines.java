package org.dualsplit.internal.method.simplex;

import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * The rows or columns of a sparse matrix, in one pool. A line that outgrows its room moves to the
 * end.
 */
final class GrowingLines implements Serializable {
  private static final long serialVersionUID = 1;

  final int[] start;
  final int[] end;
  private final int[] limit;
  int[] index = new int[0];
  double[] value = new double[0];
  private int used;

  GrowingLines(int lines) {
    start = new int[lines];
    end = new int[lines];
    limit = new int[lines];
  }

  void clear() {
    Arrays.fill(start, 0);
    Arrays.fill(end, 0);
    Arrays.fill(limit, 0);
    used = 0;
  }

  int length(int line) {
    return end[line] - start[line];
  }

  /** The size of the pool, with the room that is spare or was left behind. */
  int used() {
    return used;
  }

  void add(int line, int at, double entry) {
    if (end[line] == limit[line] && limit[line] == used) {
      take(1);
      limit[line] = used;
    } else if (end[line] == limit[line]) {
      reserve(line, 2 * length(line) + 1);
    }
    index[end[line]] = at;
    value[end[line]++] = entry;
  }

  private void reserve(int line, int room) {
    int length = length(line);
    int to = used;
    take(room);
    for (int k = 0; k < length; k++) {
      index[to + k] = index[start[line] + k];
      value[to + k] = value[start[line] + k];
    }
    start[line] = to;
    end[line] = to + length;
    limit[line] = used;
  }

  private void take(int room) {
    used += room;
    if (used > index.length) {
      index = Arrays.copyOf(index, PrimitiveArrays.grownLength(index.length, used));
      value = Arrays.copyOf(value, index.length);
    }
  }

  /** Takes out an entry that the line has, and returns its value. The others change their order. */
  double remove(int line, int at) {
    int e = start[line];
    while (index[e] != at) {
      e++;
    }
    double removed = value[e];
    index[e] = index[--end[line]];
    value[e] = value[end[line]];
    return removed;
  }

  /** Renumbers the indices of the first lines. A negative number drops the entry. */
  void renumber(int lines, int[] number) {
    for (int line = 0; line < lines; line++) {
      int kept = start[line];
      for (int e = kept; e < end[line]; e++) {
        index[kept] = number[index[e]];
        value[kept] = value[e];
        kept += index[kept] < 0 ? 0 : 1;
      }
      end[line] = kept;
    }
  }

  /** Becomes the transpose of a square matrix of so many lines. */
  void transposeFrom(GrowingLines other, int lines) {
    clear();
    int[] lengths = new int[lines];
    for (int line = 0; line < lines; line++) {
      for (int e = other.start[line]; e < other.end[line]; e++) {
        lengths[other.index[e]]++;
      }
    }
    for (int line = 0; line < lines; line++) {
      reserve(line, lengths[line]);
    }
    for (int line = 0; line < lines; line++) {
      for (int e = other.start[line]; e < other.end[line]; e++) {
        int at = end[other.index[e]]++;
        index[at] = line;
        value[at] = other.value[e];
      }
    }
  }

  long bytes() {
    return 12L * (start.length + index.length);
  }
}
