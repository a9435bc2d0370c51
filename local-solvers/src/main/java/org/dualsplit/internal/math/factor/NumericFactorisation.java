package org.dualsplit.internal.math.factor;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A left-looking supernodal factorisation, which any number of threads may join. A supernode
 * applies the updates of its descendants in a fixed order, so its values do not depend on which
 * thread does what.
 */
final class NumericFactorisation {
  /** Within a supernode, this many columns at a time take the earlier ones in one product. */
  private static final int BLOCK_WIDTH = 12;

  final SupernodalStorage store;
  private final SymbolicFactor symbolic;
  private final boolean[] negative;
  private final FactorisationSchedule schedule;
  private final SparseCholesky.FactorRule rule;
  private final SparseCholesky.@Nullable ColumnSource matrix;
  private final SharedTaskQueue eliminations;
  private final SharedTaskQueue inversions;
  private final AtomicInteger replaced = new AtomicInteger(Integer.MAX_VALUE);

  /** {@code negative} is by position. With no {@code matrix}, the storage holds it already. */
  NumericFactorisation(
      SupernodalStorage store,
      boolean[] negative,
      FactorisationSchedule schedule,
      SparseCholesky.FactorRule rule,
      SparseCholesky.@Nullable ColumnSource matrix) {
    this.store = store;
    this.negative = negative;
    this.schedule = schedule;
    this.rule = rule;
    this.matrix = matrix;
    symbolic = store.symbolic;
    eliminations = new SharedTaskQueue(schedule.tasks());
    inversions = new SharedTaskQueue(rule.inverts() ? schedule.tasks() : 0);
  }

  /**
   * Works until the factor is complete. Returns the first position whose pivot was replaced, or -1.
   */
  int join() {
    FactorThread thread = new FactorThread();
    eliminations.runAll(task -> forEachSupernode(task, thread::eliminate));
    inversions.runAll(task -> forEachSupernode(task, thread::invert));
    return replaced.get() == Integer.MAX_VALUE ? -1 : replaced.get();
  }

  private void forEachSupernode(int task, IntConsumer work) {
    for (int s = schedule.taskStart.getInt(task); s < schedule.taskEnd.getInt(task); s++) {
      work.accept(s);
    }
  }

  /** One thread's scratch space. */
  private final class FactorThread {
    private final SupernodeUpdate update = new SupernodeUpdate(store);

    /** By position, where it lies among the rows of the supernode in hand. */
    private final int[] rowOf = new int[symbolic.size()];

    /** The sizes of that supernode's pivots as they were assembled. */
    private final double[] diagonal = new double[store.maxWidth];

    /** The sums of the squares that were added to or taken from those pivots. */
    private final double[] updates = new double[store.maxWidth];

    private final double[] column = new double[store.maxHeight];

    void eliminate(int s) {
      assemble(s);
      for (int u = schedule.firstUpdate[s]; u < schedule.firstUpdate[s + 1]; u++) {
        int source = schedule.source[u];
        if (schedule.taskOf[source] != schedule.taskOf[s]) {
          eliminations.await(schedule.taskOf[source]);
        }
        takeUpdate(s, source, schedule.firstRow[u]);
      }
      if (symbolic.first()[s] < symbolic.firstHeld()) {
        factorColumns(s);
      }
    }

    private void assemble(int s) {
      int first = symbolic.first()[s];
      int width = store.width(s);
      int[] below = symbolic.below()[s];
      int height = width + below.length;
      for (int c = 0; c < width; c++) {
        rowOf[first + c] = c;
      }
      for (int i = 0; i < below.length; i++) {
        rowOf[below[i]] = width + i;
      }
      double[] panel = store.values[s];
      for (int c = 0, at = store.at[s]; c < width; c++, at += height) {
        if (matrix != null) {
          Arrays.fill(panel, at, at + height, 0);
          matrix.addColumn(first + c, panel, at, rowOf);
        }
        diagonal[c] = Math.abs(panel[at + c]);
        updates[c] = 0;
      }
    }

    private void takeUpdate(int s, int source, int from) {
      int[] below = symbolic.below()[source];
      int end = symbolic.first()[s + 1];
      int count = 0;
      for (int i = from; i < below.length; i++) {
        update.targetRow[i - from] = rowOf[below[i]];
        count += below[i] < end ? 1 : 0;
      }
      int width = store.width(source);
      subtract(s, source, width, width + from, count);
    }

    /** Subtracts L S Lᵀ over the source's first columns, from one of its rows on. */
    private void subtract(int s, int source, int width, int top, int count) {
      double[] columns = store.values[source];
      int stride = store.height(source);
      int at = store.at[source] + top;
      for (int p = 0; p < width; p++) {
        double sign = negative[symbolic.first()[source] + p] ? 1 : -1;
        for (int i = 0; i < count; i++) {
          update.left[p * count + i] = sign * columns[at + p * stride + i];
        }
      }
      for (int p = 0; rule.countsUpdates() && p < width; p++) {
        for (int i = 0, from = p * count; i < count; i++) {
          updates[update.targetRow[i]] += update.left[from + i] * update.left[from + i];
        }
      }
      update.add(s, count, stride - top, width, columns, at, stride);
    }

    private void factorColumns(int s) {
      int width = store.width(s);
      int height = store.height(s);
      for (int block = 0; block < width; block += BLOCK_WIDTH) {
        int end = Math.min(width, block + BLOCK_WIDTH);
        if (block > 0) {
          for (int i = block; i < height; i++) {
            update.targetRow[i - block] = i;
          }
          subtract(s, s, block, block, end - block);
        }
        for (int c = block; c < end; c++) {
          makeColumn(s, block, c);
        }
      }
    }

    /** Makes column c of a supernode, which lacks only the updates from column {@code block} on. */
    private void makeColumn(int s, int block, int c) {
      double[] panel = store.values[s];
      int first = symbolic.first()[s];
      int height = store.height(s);
      int row = store.at[s] + c;
      int top = row + c * height;
      for (int p = block; p < c; p++) {
        double factor = (negative[first + p] ? 1 : -1) * panel[row + p * height];
        updates[c] += factor * factor;
        store.kernels.add(height - c, factor, panel, row + p * height, panel, top);
      }
      double sign = negative[first + c] ? -1 : 1;
      double pivot = sign * panel[top];
      // A row that meets negative nodes is assembled nearly empty, so its updates set its rounding.
      double terms = rule.countsUpdates() ? Math.max(diagonal[c], updates[c]) : diagonal[c];
      if (pivot <= rule.smallest() * terms) {
        pivot = rule.replacement() * (terms > 0 ? terms : 1);
        replaced.accumulateAndGet(first + c, Math::min);
      }
      Arrays.fill(panel, top - c, top, 0);
      panel[top] = Math.sqrt(pivot);
      double scale = sign / panel[top];
      for (int i = top + 1; i < top + height - c; i++) {
        panel[i] *= scale;
      }
    }

    /** Converts a supernode to the inverted form that {@link SparseCholesky} describes. */
    void invert(int s) {
      int width = store.width(s);
      int height = store.height(s);
      double[] panel = store.values[s];
      for (int c = width - 1; c >= 0 && symbolic.first()[s] < symbolic.firstHeld(); c--) {
        int at = store.at[s] + c * height;
        store.kernels.multiply(
            1,
            height - c,
            width - c - 1,
            panel,
            at + c + 1,
            0,
            1,
            panel,
            at + height + c,
            height,
            column,
            0,
            0);
        double inverse = 1 / panel[at + c];
        Arrays.fill(panel, at, at + width, 0);
        for (int i = c + 1; i < height; i++) {
          panel[at + i] = -inverse * (panel[at + i] + column[i - c]);
        }
        panel[at + c] = inverse;
      }
    }
  }
}
