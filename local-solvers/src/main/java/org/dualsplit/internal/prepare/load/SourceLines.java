package org.dualsplit.internal.prepare.load;

import java.io.Serializable;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * The file and line numbers of some rows, for error messages. Consecutive numbers are not stored.
 * Others are 16-bit offsets from the first in {@code near} if they fit, else whole in {@code far}.
 */
record SourceLines(String origin, long first, char[] near, long[] far) implements Serializable {
  static SourceLines of(String origin, long[] lines) {
    long first = lines.length == 0 ? 0 : lines[0];
    boolean consecutive = true;
    for (int i = 0; i < lines.length; i++) {
      if (lines[i] < first || lines[i] - first > Character.MAX_VALUE) {
        return new SourceLines(origin, 0, new char[0], lines);
      }
      consecutive &= lines[i] == first + i;
    }
    char[] near = new char[consecutive ? 0 : lines.length];
    for (int i = 0; i < near.length; i++) {
      near[i] = (char) (lines[i] - first);
    }
    return new SourceLines(origin, first, near, new long[0]);
  }

  long get(int row) {
    return far.length > 0 ? far[row] : first + (near.length > 0 ? near[row] : row);
  }

  SourceLines select(int[] rows) {
    if (far.length > 0) {
      return of(origin, PrimitiveArrays.select(far, rows));
    }
    char[] offsets = new char[rows.length];
    for (int i = 0; i < rows.length; i++) {
      offsets[i] = near.length > 0 ? near[rows[i]] : (char) rows[i];
    }
    return new SourceLines(origin, first, offsets, far);
  }
}
