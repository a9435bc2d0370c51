package org.dualsplit.internal.math.factor;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * The state shared by the threads that compute one factor: its storage, the dependencies between
 * supernodes, and the tasks that remain.
 */
final class FactorisationSchedule {
  final double[][] values;

  /** The size of each pivot as assembled. */
  final double[] diagonal;

  /** Supernode s takes updates firstUpdate[s] up to firstUpdate[s + 1]. */
  final int[] firstUpdate;

  /**
   * For each update, the supernode that it comes from and the first of that one's rows that it
   * uses.
   */
  final int[] source;

  final int[] firstRow;
  final SharedTaskQueue eliminations;
  final SharedTaskQueue inversions;
  private final AtomicInteger replaced = new AtomicInteger(Integer.MAX_VALUE);

  private interface UpdateVisitor {
    void visit(int source, int firstRow, int target);
  }

  FactorisationSchedule(SupernodalStorage store) {
    values = store.values;
    diagonal = new double[store.symbolic.firstHeld()];
    Arrays.setAll(diagonal, j -> Math.abs(store.valuesOf(j)[store.entry(j, j)]));
    int count = store.symbolic.count();
    firstUpdate = new int[count + 1];
    forEachUpdate(store, (from, row, target) -> firstUpdate[target + 1]++);
    PrimitiveArrays.prefixSum(firstUpdate);
    source = new int[firstUpdate[count]];
    firstRow = new int[source.length];
    int[] next = firstUpdate.clone();
    forEachUpdate(
        store,
        (from, row, target) -> {
          source[next[target]] = from;
          firstRow[next[target]++] = row;
        });
    eliminations = new SharedTaskQueue(count);
    inversions = new SharedTaskQueue(store.eliminated());
  }

  private static void forEachUpdate(SupernodalStorage store, UpdateVisitor update) {
    for (int s = 0; s < store.eliminated(); s++) {
      int[] below = store.symbolic.below()[s];
      for (int i = 0, last = -1; i < below.length; i++) {
        int target = store.supernodeAt[below[i]];
        if (target != last) {
          update.visit(s, i, target);
        }
        last = target;
      }
    }
  }

  void replaced(int position) {
    replaced.accumulateAndGet(position, Math::min);
  }

  /** The first position whose pivot was replaced, or -1. */
  int firstReplaced() {
    return replaced.get() == Integer.MAX_VALUE ? -1 : replaced.get();
  }
}
