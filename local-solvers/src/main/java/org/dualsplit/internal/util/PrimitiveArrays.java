package org.dualsplit.internal.util;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntComparator;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.List;

/** Operations on primitive arrays that the JDK and fastutil lack. */
public final class PrimitiveArrays {
  /** The longest array that every JVM can allocate. */
  public static final int MAX_LENGTH = Integer.MAX_VALUE - 8;

  private PrimitiveArrays() {}

  /** The numbers 0 to size − 1. */
  public static int[] range(int size) {
    int[] range = new int[size];
    for (int i = 0; i < size; i++) {
      range[i] = i;
    }
    return range;
  }

  /** Whether these are the numbers 0 to size − 1, in order. */
  public static boolean isRange(int[] values, int size) {
    if (values.length != size) {
      return false;
    }
    int i = 0;
    while (i < size && values[i] == i) {
      i++;
    }
    return i == size;
  }

  public static long[] filledLongs(int size, long value) {
    long[] values = new long[size];
    Arrays.fill(values, value);
    return values;
  }

  public static double[] filledDoubles(int size, double value) {
    double[] values = new double[size];
    Arrays.fill(values, value);
    return values;
  }

  /** The values at the given indices, in that order. */
  public static int[] select(int[] values, int[] indices) {
    int[] selected = new int[indices.length];
    for (int i = 0; i < indices.length; i++) {
      selected[i] = values[indices[i]];
    }
    return selected;
  }

  public static byte[] select(byte[] values, int[] indices) {
    byte[] selected = new byte[indices.length];
    for (int i = 0; i < indices.length; i++) {
      selected[i] = values[indices[i]];
    }
    return selected;
  }

  public static long[] select(long[] values, int[] indices) {
    long[] selected = new long[indices.length];
    for (int i = 0; i < indices.length; i++) {
      selected[i] = values[indices[i]];
    }
    return selected;
  }

  public static double[] select(double[] values, int[] indices) {
    double[] selected = new double[indices.length];
    for (int i = 0; i < indices.length; i++) {
      selected[i] = values[indices[i]];
    }
    return selected;
  }

  public static long[] concat(List<long[]> pieces) {
    long[] all = new long[Math.toIntExact(pieces.stream().mapToLong(piece -> piece.length).sum())];
    int at = 0;
    for (long[] piece : pieces) {
      System.arraycopy(piece, 0, all, at, piece.length);
      at += piece.length;
    }
    return all;
  }

  public static boolean anyPositive(double[] values) {
    for (double value : values) {
      if (value > 0) {
        return true;
      }
    }
    return false;
  }

  /**
   * Replaces each element by the sum up to it. Counts stored at i + 1 become the groups' offsets.
   */
  public static void prefixSum(int[] counts) {
    for (int i = 1; i < counts.length; i++) {
      counts[i] = Math.addExact(counts[i], counts[i - 1]);
    }
  }

  /** For each group its members in ascending order. A negative group means none. */
  public static int[][] groups(int[] groupOf, int groups) {
    int[] sizes = new int[groups];
    for (int group : groupOf) {
      if (group >= 0) {
        sizes[group]++;
      }
    }
    int[][] members = new int[groups][];
    for (int group = 0; group < groups; group++) {
      members[group] = new int[sizes[group]];
    }
    for (int i = groupOf.length - 1; i >= 0; i--) {
      if (groupOf[i] >= 0) {
        members[groupOf[i]][--sizes[groupOf[i]]] = i;
      }
    }
    return members;
  }

  /** The numbers 0 to size − 1, sorted stably by {@code comparator}. */
  public static int[] sortedIndices(int size, IntComparator comparator) {
    int[] order = range(size);
    IntArrays.mergeSort(order, comparator);
    return order;
  }

  /**
   * A stable order of the keys. Runs of equal keys move as one, since a subsystem's variables tend
   * to be adjacent.
   */
  public static int[] sortedIndices(long[] keys) {
    IntArrayList starts = new IntArrayList();
    for (int i = 0; i < keys.length; i++) {
      if (i == 0 || keys[i] != keys[i - 1]) {
        starts.add(i);
      }
    }
    int[] runs = starts.toIntArray();
    IntArrays.mergeSort(runs, (a, b) -> Long.compare(keys[a], keys[b]));
    int[] order = new int[keys.length];
    int at = 0;
    for (int first : runs) {
      for (int i = first; i < keys.length && keys[i] == keys[first]; i++) {
        order[at++] = i;
      }
    }
    return order;
  }

  /** The index of each number in {@code order}. */
  public static int[] inversePermutation(int[] order) {
    int[] position = new int[order.length];
    for (int i = 0; i < order.length; i++) {
      position[order[i]] = i;
    }
    return position;
  }

  /** The values that are not negative, each once, in ascending order. */
  public static long[] sortedDistinct(List<long[]> pieces) {
    LongArrayList kept = new LongArrayList();
    long last = -1;
    for (long[] piece : pieces) {
      for (long value : piece) {
        if (value >= 0 && value != last) {
          kept.add(value);
          last = value;
        }
      }
    }
    long[] all = kept.elements();
    Arrays.sort(all, 0, kept.size());
    int size = 0;
    for (int i = 0; i < kept.size(); i++) {
      if (size == 0 || all[i] != all[size - 1]) {
        all[size++] = all[i];
      }
    }
    return Arrays.copyOf(all, size);
  }

  /**
   * The size of the largest chunk, when a total is split evenly into the fewest of at most {@code
   * max}.
   */
  public static int evenChunkSize(int total, int max) {
    int pieces = (total - 1) / max + 1;
    return (total - 1) / pieces + 1;
  }

  /** The next length of an array that must hold {@code needed} elements. */
  public static int grownLength(int length, long needed) {
    if (needed > MAX_LENGTH) {
      throw new IllegalStateException("one worker's share is too large; run on more cores");
    }
    return (int) Math.min(MAX_LENGTH, Math.max(needed, 2L * length));
  }

  /** The k for which start[k] ≤ item < start[k + 1], where some ranges may be empty. */
  public static int rangeOf(int[] start, int item) {
    int low = 0;
    for (int high = start.length - 2; low < high; ) {
      int middle = (low + high) >>> 1;
      if (start[middle + 1] <= item) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
