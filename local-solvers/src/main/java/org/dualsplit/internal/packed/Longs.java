package org.dualsplit.internal.packed;

import java.util.Arrays;

/** A growing list of longs. */
public final class Longs {

  private long[] values = new long[8];
  private int size;

  public void add(long value) {
    if (size == values.length) {
      values = Arrays.copyOf(values, PrimitiveArrays.grownLength(size, size + 1L));
    }
    values[size++] = value;
  }

  public long[] toArray() {
    return Arrays.copyOf(values, size);
  }

  public static long pair(int high, int low) {
    return PackedInts.pair(high, low);
  }
}
