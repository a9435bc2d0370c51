package org.dualsplit.internal.load;

import java.io.Serializable;
import org.dualsplit.internal.packed.PrimitiveArrays;

/**
 * Where some rows came from. Lines mostly follow one another or lie close, and then take no room or
 * two bytes each.
 */
record Lines(String origin, long first, char[] near, long[] far) implements Serializable {
  static Lines of(String origin, long[] lines) {
    long first = lines.length == 0 ? 0 : lines[0];
    boolean consecutive = true;
    for (int i = 0; i < lines.length; i++) {
      if (lines[i] < first || lines[i] - first > Character.MAX_VALUE) {
        return new Lines(origin, 0, new char[0], lines);
      }
      consecutive &= lines[i] == first + i;
    }
    char[] near = new char[consecutive ? 0 : lines.length];
    for (int i = 0; i < near.length; i++) {
      near[i] = (char) (lines[i] - first);
    }
    return new Lines(origin, first, near, new long[0]);
  }

  long get(int row) {
    return far.length > 0 ? far[row] : first + (near.length > 0 ? near[row] : row);
  }

  Lines select(int[] rows) {
    if (far.length > 0) {
      return of(origin, PrimitiveArrays.select(far, rows));
    }
    char[] offsets = new char[rows.length];
    for (int i = 0; i < rows.length; i++) {
      offsets[i] = near.length > 0 ? near[rows[i]] : (char) rows[i];
    }
    return new Lines(origin, first, offsets, far);
  }
}
