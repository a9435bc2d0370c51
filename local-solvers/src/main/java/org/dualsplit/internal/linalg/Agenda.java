package org.dualsplit.internal.linalg;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import org.dualsplit.internal.packed.PrimitiveArrays;

/** What the threads that make one factor have in common: its numbers, and the work still to do. */
final class Agenda {
  final double[][] slab;

  /** The size of each pivot as assembled. */
  final double[] diagonal;

  /** Supernode s takes updates firstUpdate[s] up to firstUpdate[s + 1]. */
  final int[] firstUpdate;

  /** An update comes from this supernode, beginning at this one of its rows below. */
  final int[] source;

  final int[] firstRow;
  final Jobs eliminations;
  final Jobs inversions;
  private final AtomicInteger replaced = new AtomicInteger(Integer.MAX_VALUE);

  private interface Update {
    void visit(int source, int firstRow, int target);
  }

  Agenda(Trapezoids store) {
    slab = store.slab;
    diagonal = new double[store.shape.firstHeld()];
    Arrays.setAll(diagonal, j -> Math.abs(store.slabOf(j)[store.entry(j, j)]));
    int count = store.shape.count();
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
    eliminations = new Jobs(count);
    inversions = new Jobs(store.eliminated());
  }

  private static void forEachUpdate(Trapezoids store, Update update) {
    for (int s = 0; s < store.eliminated(); s++) {
      int[] below = store.shape.below()[s];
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
