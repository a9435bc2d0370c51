package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import org.dualsplit.internal.util.PackedInts;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Changes to numbers, sorted into groups such as scenarios. Group g has changes start[g] to start[g
 * + 1].
 */
public record ChangeList(int[] start, int[] key, int[] target, double[] value)
    implements Serializable {
  /** Sees one change. Its {@code key} says what is changed of the {@code target}. */
  public interface ChangeVisitor {
    void visit(int group, int key, int target, double value);
  }

  /** Runs the source twice: to count, and then to fill. A group keeps their order. */
  public static ChangeList of(int groups, Consumer<ChangeVisitor> source) {
    int[] start = new int[groups + 1];
    source.accept((group, key, target, value) -> start[group + 1]++);
    PrimitiveArrays.prefixSum(start);
    int[] next = start.clone();
    int count = start[groups];
    ChangeList all = new ChangeList(start, new int[count], new int[count], new double[count]);
    source.accept(
        (group, key, target, value) -> {
          int at = next[group]++;
          all.key[at] = key;
          all.target[at] = target;
          all.value[at] = value;
        });
    return all;
  }

  static ChangeList ofFields(int[] start, byte[] fields, int[] target, double[] value) {
    int[] key = new int[fields.length];
    Arrays.setAll(key, e -> fields[e]);
    return new ChangeList(start, key, target, value);
  }

  int groups() {
    return start.length - 1;
  }

  void forEach(ChangeVisitor visitor) {
    for (int group = 0; group < groups(); group++) {
      for (int e = start[group]; e < start[group + 1]; e++) {
        visitor.visit(group, key[e], target[e], value[e]);
      }
    }
  }

  /**
   * So many groups, each a copy of the one that {@code source} gives, or empty where that is −1.
   */
  ChangeList regrouped(int groups, IntUnaryOperator source) {
    return of(
        groups,
        visitor -> {
          for (int group = 0; group < groups; group++) {
            int old = source.applyAsInt(group);
            for (int e = old < 0 ? 0 : start[old]; old >= 0 && e < start[old + 1]; e++) {
              visitor.visit(group, key[e], target[e], value[e]);
            }
          }
        });
  }

  /** Each group by rising key; equal ones keep their order. */
  ChangeList sortedByKey() {
    long[] keys = new long[key.length];
    for (int group = 0; group < groups(); group++) {
      for (int e = start[group]; e < start[group + 1]; e++) {
        keys[e] = PackedInts.pair(group, key[e]);
      }
    }
    int[] order = PrimitiveArrays.sortedIndices(keys);
    return new ChangeList(
        start,
        PrimitiveArrays.select(key, order),
        PrimitiveArrays.select(target, order),
        PrimitiveArrays.select(value, order));
  }

  byte[] fields() {
    byte[] fields = new byte[key.length];
    for (int e = 0; e < fields.length; e++) {
      fields[e] = (byte) key[e];
    }
    return fields;
  }
}
