package org.dualsplit.internal.packed;

import java.io.Serializable;
import java.util.Arrays;

/** A growing list of ints. */
public final class Ints implements Serializable {
  private static final long serialVersionUID = 1;

  private int[] values = new int[8];
  private int size;

  public void add(int value) {
    if (size == values.length) {
      values = Arrays.copyOf(values, PrimitiveArrays.grownLength(size, size + 1L));
    }
    values[size++] = value;
  }

  public int get(int index) {
    return values[index];
  }

  public int size() {
    return size;
  }

  public void clear() {
    size = 0;
  }

  public int[] toArray() {
    return Arrays.copyOf(values, size);
  }

  public static int evenShare(int total, int max) {
    return PrimitiveArrays.evenChunkSize(total, max);
  }

  public static int[] range(int size) {
    return PrimitiveArrays.range(size);
  }
}
