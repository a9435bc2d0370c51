package org.dualsplit.internal.packed;

import it.unimi.dsi.fastutil.ints.IntComparator;

/** A stable sort of indices. */
public final class Order {
  private Order() {}

  public static int[] of(int size, IntComparator comparator) {
    return PrimitiveArrays.sortedIndices(size, comparator);
  }
}
