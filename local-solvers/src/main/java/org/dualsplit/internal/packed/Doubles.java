package org.dualsplit.internal.packed;

import java.io.Serializable;
import java.util.Arrays;

/** A growing list of doubles. */
public final class Doubles implements Serializable {
  private static final long serialVersionUID = 1;

  private double[] values = new double[8];
  private int size;

  public void add(double value) {
    if (size == values.length) {
      values = Arrays.copyOf(values, PrimitiveArrays.grownLength(size, size + 1L));
    }
    values[size++] = value;
  }

  public double get(int index) {
    return values[index];
  }

  public void set(int index, double value) {
    values[index] = value;
  }

  public double[] toArray() {
    return Arrays.copyOf(values, size);
  }

  public static boolean anyPositive(double[] values) {
    return PrimitiveArrays.anyPositive(values);
  }

  public static double[] filled(int size, double value) {
    return PrimitiveArrays.filledDoubles(size, value);
  }

  public static double[] select(double[] values, int[] indices) {
    return PrimitiveArrays.select(values, indices);
  }
}
