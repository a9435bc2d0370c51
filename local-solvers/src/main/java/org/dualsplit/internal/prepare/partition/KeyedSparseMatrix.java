package org.dualsplit.internal.prepare.partition;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.util.LongIndex;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.dualsplit.internal.util.SparseIndexSorter;

/**
 * A compressed sparse matrix whose minor indices are long keys, such as global ids, and whose
 * entries have several values. Line i, the data of one variable or row, has the entries from
 * start[i] to start[i + 1], by ascending key.
 *
 * @param keys the distinct keys, ascending
 * @param index each entry's place in {@code keys}
 * @param values for each number that an entry has, an array over the entries
 */
public record KeyedSparseMatrix(int[] start, long[] keys, int[] index, double[][] values)
    implements Serializable {

  /**
   * Entries in coordinate form, in any order. A code indexes {@code keys}, all of which are used.
   */
  public record Triplets(int[] line, int[] code, long[] keys, double[][] values)
      implements Serializable {
    public int size() {
      return line.length;
    }

    public long key(int entry) {
      return keys[code[entry]];
    }
  }

  /** Compresses entries that have {@code width} values each. Duplicates are kept, side by side. */
  public static KeyedSparseMatrix of(int lines, int width, List<Triplets> pieces) {
    int[] start = new int[lines + 1];
    LongIndex seen = new LongIndex();
    int[][] numbers = new int[pieces.size()][];
    for (int p = 0; p < numbers.length; p++) {
      count(pieces.get(p).line(), start);
      numbers[p] = seen.addAll(pieces.get(p).keys());
    }
    PrimitiveArrays.prefixSum(start);
    long[] keys = seen.keys();
    Arrays.sort(keys);
    int[] rank = PrimitiveArrays.inversePermutation(seen.find(keys));
    int[] next = Arrays.copyOf(start, lines);
    int[] index = new int[start[lines]];
    double[][] values = new double[width][index.length];
    for (int p = 0; p < numbers.length; p++) {
      scatter(pieces.get(p), PrimitiveArrays.select(rank, numbers[p]), next, index, values);
    }
    SparseIndexSorter.sort(start, index, values);
    return new KeyedSparseMatrix(start, keys, index, values);
  }

  private static void count(int[] lines, int[] start) {
    for (int line : lines) {
      start[line + 1]++;
    }
  }

  private static void scatter(
      Triplets triplets, int[] rank, int[] next, int[] index, double[][] values) {
    int[] line = triplets.line();
    int[] code = triplets.code();
    double[][] given = triplets.values();
    for (int k = 0; k < line.length; k++) {
      int at = next[line[k]]++;
      index[at] = rank[code[k]];
      for (int v = 0; v < values.length; v++) {
        values[v][at] = given[v][k];
      }
    }
  }

  public int lines() {
    return start.length - 1;
  }

  public int entries() {
    return start[lines()];
  }

  public int from(int line) {
    return start[line];
  }

  public int to(int line) {
    return start[line + 1];
  }

  public int length(int line) {
    return start[line + 1] - start[line];
  }

  public long key(int entry) {
    return keys[index[entry]];
  }

  public long bytes() {
    return 4L * start.length + 8L * keys.length + (4L + 8L * values.length) * index.length;
  }

  public boolean hasDuplicates() {
    for (int line = 0; line < lines(); line++) {
      for (int e = start[line] + 1; e < start[line + 1]; e++) {
        if (index[e] == index[e - 1]) {
          return true;
        }
      }
    }
    return false;
  }

  /** An entry of the line with this key, always the same one. There must be one. */
  public int find(int line, long key) {
    return Arrays.binarySearch(index, from(line), to(line), Arrays.binarySearch(keys, key));
  }

  /** The lines at the given ascending indices, with only the keys that they use. */
  public KeyedSparseMatrix select(int[] lines) {
    if (lines.length == lines()) {
      return this;
    }
    int[] newStart = new int[lines.length + 1];
    for (int i = 0; i < lines.length; i++) {
      newStart[i + 1] = newStart[i] + length(lines[i]);
    }
    int[] newIndex = new int[newStart[lines.length]];
    double[][] newValues = new double[values.length][newIndex.length];
    for (int i = 0; i < lines.length && newStart[i] < newIndex.length; i++) {
      System.arraycopy(index, from(lines[i]), newIndex, newStart[i], length(lines[i]));
      for (int v = 0; v < values.length; v++) {
        System.arraycopy(values[v], from(lines[i]), newValues[v], newStart[i], length(lines[i]));
      }
    }
    return withUsedKeys(newStart, newIndex, newValues);
  }

  /**
   * Drops the zeros of a matrix with one value an entry. It reuses the arrays, so this matrix must
   * not be used afterwards.
   */
  public KeyedSparseMatrix withoutZeros() {
    double[] value = values[0];
    int all = entries();
    int kept = 0;
    for (int line = 0, e = 0; line < lines(); line++) {
      for (int end = start[line + 1]; e < end; e++) {
        if (value[e] != 0) {
          index[kept] = index[e];
          value[kept++] = value[e];
        }
      }
      start[line + 1] = kept;
    }
    return kept == all ? this : withUsedKeys(start, index, values);
  }

  /** This matrix, of one value an entry, with a zero wherever only the other has entries. */
  public KeyedSparseMatrix withPatternOf(KeyedSparseMatrix other) {
    if (other.entries() == 0) {
      return this;
    }
    long[] allKeys = PrimitiveArrays.sortedDistinct(List.of(keys, other.keys));
    LongIndex places = LongIndex.of(allKeys);
    int[] own = places.find(keys);
    int[] others = places.find(other.keys);
    int[] newStart = new int[start.length];
    int[] newIndex = new int[entries() + other.entries()];
    double[] newValues = new double[newIndex.length];
    for (int line = 0, at = 0; line < lines(); line++) {
      for (int e = from(line), f = other.from(line); e < to(line) || f < other.to(line); ) {
        if (f == other.to(line) || (e < to(line) && key(e) <= other.key(f))) {
          newIndex[at] = own[index[e]];
          newValues[at++] = values[0][e++];
        } else {
          int place = others[other.index[f++]];
          if (at == newStart[line] || newIndex[at - 1] != place) {
            newIndex[at++] = place;
          }
        }
      }
      newStart[line + 1] = at;
    }
    return new KeyedSparseMatrix(newStart, allKeys, newIndex, new double[][] {newValues});
  }

  private KeyedSparseMatrix withUsedKeys(int[] newStart, int[] newIndex, double[][] newValues) {
    int[] place = new int[keys.length];
    int entries = newStart[newStart.length - 1];
    for (int e = 0; e < entries; e++) {
      place[newIndex[e]] = 1;
    }
    LongArrayList used = new LongArrayList();
    int count = 0;
    for (int k = 0; k < keys.length; k++) {
      if (place[k] > 0) {
        used.add(keys[k]);
        place[k] = count++;
      }
    }
    for (int e = 0; count < keys.length && e < entries; e++) {
      newIndex[e] = place[newIndex[e]];
    }
    return new KeyedSparseMatrix(newStart, used.toLongArray(), newIndex, newValues);
  }
}
