package org.dualsplit.internal.method.kkt;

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

  private static final int SAMPLE_SIZE = 256;

  private final int capacity;
  private final Long2DoubleOpenHashMap entries = new Long2DoubleOpenHashMap();
  private double threshold;

  StrongCouplings(int capacity) {
    this.capacity = capacity;
  }

  void add(int first, int second, double value) {
    if (Math.abs(value) > threshold) {
      entries.addTo(PackedInts.pair(Math.min(first, second), Math.max(first, second)), value);
      if (entries.size() > 4 * capacity) {
        dropSmall();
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

  /**
   * Drops the smaller half. A sample finds the threshold, as sorting all would take most of the
   * time.
   */
  private void dropSmall() {
    double[] values = entries.values().toDoubleArray();
    int stride = Math.max(1, values.length / SAMPLE_SIZE);
    double[] sample = new double[values.length / stride];
    Arrays.setAll(sample, k -> Math.abs(values[k * stride]));
    Arrays.sort(sample);
    threshold = Math.max(threshold, sample[sample.length / 2]);
    entries.values().removeIf((double value) -> Math.abs(value) <= threshold);
  }

  CouplingList largestFirst() {
    long[] keys = entries.keySet().toLongArray();
    double[] values = entries.values().toDoubleArray();
    long[] bySize = new long[keys.length];
    Arrays.setAll(
        bySize, k -> PackedInts.pair(-Float.floatToIntBits((float) Math.abs(values[k])), k));
    Arrays.sort(bySize);
    int[] kept = Arrays.stream(bySize).limit(capacity).mapToInt(PackedInts::low).toArray();
    return new CouplingList(
        PrimitiveArrays.select(keys, kept), PrimitiveArrays.select(values, kept));
  }
}
