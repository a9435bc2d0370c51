package org.dualsplit.internal.math.factor;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * The order of work in a left-looking factorisation: the updates that each supernode takes, and the
 * tasks that threads claim. Whole subtrees come first, as they wait for nothing.
 */
final class FactorisationSchedule implements Serializable {
  private static final long serialVersionUID = 1;

  /** A task has at most this share of the work, unless it is one supernode. Rule of thumb. */
  private static final double MAX_TASK_SHARE = 1.0 / 256;

  /** What an update costs beside its arithmetic, in multiplications. Rule of thumb. */
  private static final double WORK_PER_UPDATE = 500;

  /** Supernode s takes updates firstUpdate[s] up to firstUpdate[s + 1]. */
  final int[] firstUpdate;

  /**
   * For each update, the supernode that it comes from and the first of that one's rows that it
   * uses.
   */
  final int[] source;

  final int[] firstRow;

  /** Task t has the supernodes from taskStart[t] up to taskEnd[t]. */
  final IntArrayList taskStart = new IntArrayList();

  final IntArrayList taskEnd = new IntArrayList();
  final int[] taskOf;

  private interface UpdateVisitor {
    void visit(int source, int from, int to, int target);
  }

  FactorisationSchedule(SupernodalStorage store) {
    int count = store.symbolic.count();
    firstUpdate = new int[count + 1];
    double[] work = new double[count];
    Arrays.setAll(
        work,
        s -> WORK_PER_UPDATE + (double) store.width(s) * store.width(s) * store.height(s) / 2);
    forEachUpdate(
        store,
        (s, from, to, target) -> {
          firstUpdate[target + 1]++;
          work[target] +=
              WORK_PER_UPDATE
                  + (double) store.width(s)
                      * (to - from)
                      * (store.symbolic.below()[s].length - from);
        });
    PrimitiveArrays.prefixSum(firstUpdate);
    source = new int[firstUpdate[count]];
    firstRow = new int[source.length];
    int[] next = firstUpdate.clone();
    forEachUpdate(
        store,
        (s, from, to, target) -> {
          source[next[target]] = s;
          firstRow[next[target]++] = from;
        });
    taskOf = new int[count];
    formTasks(store, work);
  }

  private static void forEachUpdate(SupernodalStorage store, UpdateVisitor update) {
    int columns = store.symbolic.first()[store.symbolic.count()];
    for (int s = 0; s < store.eliminated(); s++) {
      int[] below = store.symbolic.below()[s];
      for (int from = 0, to; from < below.length && below[from] < columns; from = to) {
        to = store.runEnd(below, from, below.length);
        update.visit(s, from, to, store.supernodeAt[below[from]]);
      }
    }
  }

  private void formTasks(SupernodalStorage store, double[] work) {
    double limit = MAX_TASK_SHARE * Arrays.stream(work).sum();
    int eliminated = store.eliminated();
    int[] parent = new int[eliminated];
    double[] subtree = work.clone();
    for (int s = 0; s < eliminated; s++) {
      int[] below = store.symbolic.below()[s];
      parent[s] =
          below.length == 0 || below[0] >= store.symbolic.firstHeld()
              ? eliminated
              : store.supernodeAt[below[0]];
      if (parent[s] < eliminated) {
        subtree[parent[s]] += subtree[s];
      }
    }
    IntPredicate small = s -> s < eliminated && subtree[s] <= limit;
    // In postorder a subtree ends with its root, so only there may a task of subtrees end.
    addTasks(work, limit, small, s -> !small.test(parent[s]));
    addTasks(work, 0, s -> s < eliminated && !small.test(s), s -> true);
    addTasks(work, limit, s -> s >= eliminated, s -> true);
  }

  private void addTasks(double[] work, double limit, IntPredicate chosen, IntPredicate mayEnd) {
    double sum = 0;
    for (int s = 0; s < work.length; s++) {
      if (!chosen.test(s)) {
        continue;
      }
      if (taskStart.size() == taskEnd.size()) {
        taskStart.add(s);
        sum = 0;
      }
      taskOf[s] = taskEnd.size();
      sum += work[s];
      if (s + 1 == work.length || !chosen.test(s + 1) || (sum >= limit && mayEnd.test(s))) {
        taskEnd.add(s + 1);
      }
    }
  }

  int tasks() {
    return taskEnd.size();
  }
}
