package org.dualsplit.internal.method.kkt;

import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.longs.Long2DoubleOpenHashMap;
import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.util.PackedInts;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * The largest off-diagonal entries of a symmetric matrix that has been scaled to a unit diagonal.
 * The matrix arrives term by term, and small entries are dropped on the way, so it is never held
 * whole.
 */
final class StrongCouplings {
  /** Entries in falling order of size. Each key packs a row and a later one. */
  record CouplingList(long[] keys, double[] values) implements Serializable {}

  private final int capacity;
  private final Long2DoubleOpenHashMap entries = new Long2DoubleOpenHashMap();
  private double threshold;

  StrongCouplings(int capacity) {
    this.capacity = capacity;
  }

  void add(int first, int second, double value) {
    if (Math.abs(value) > threshold) {
      entries.addTo(PackedInts.pair(Math.min(first, second), Math.max(first, second)), value);
      if (entries.size() > 2 * capacity) {
        dropAllButLargest();
      }
    }
  }

  /** Adds weight · v vᵀ, where v has the first {@code count} of the values in those rows. */
  void addOuterProduct(double weight, int[] rows, double[] values, int count) {
    double largest = 0;
    for (int i = 0; i < count; i++) {
      largest = Math.max(largest, Math.abs(values[i]));
    }
    for (int i = 1; i < count; i++) {
      double multiple = weight * values[i];
      for (int k = 0; k < i && Math.abs(multiple) * largest > threshold; k++) {
        add(rows[i], rows[k], multiple * values[k]);
      }
    }
  }

  private void dropAllButLargest() {
    double[] sizes = entries.values().doubleStream().map(Math::abs).sorted().toArray();
    threshold = Math.max(threshold, sizes[sizes.length - capacity - 1]);
    entries.values().removeIf((double value) -> Math.abs(value) <= threshold);
  }

  CouplingList largestFirst() {
    long[] keys = entries.keySet().toLongArray();
    double[] values = entries.values().toDoubleArray();
    int[] order = PrimitiveArrays.range(keys.length);
    IntArrays.quickSort(order, (a, b) -> Double.compare(Math.abs(values[b]), Math.abs(values[a])));
    int[] kept = Arrays.copyOf(order, Math.min(capacity, order.length));
    return new CouplingList(
        PrimitiveArrays.select(keys, kept), PrimitiveArrays.select(values, kept));
  }
}
