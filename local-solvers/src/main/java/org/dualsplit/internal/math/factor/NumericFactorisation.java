package org.dualsplit.internal.math.factor;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.dualsplit.internal.util.Cancellation;
import org.jspecify.annotations.Nullable;

/**
 * A left-looking supernodal factorisation, which any number of threads may join. A supernode
 * applies the updates of its descendants in a fixed order, so its values do not depend on which
 * thread does what.
 */
final class NumericFactorisation {

  /** Within a supernode, this many columns at a time take the earlier ones in one product. */
  private static final int BLOCK_WIDTH = 12;

  /** So many values of the factor (256 kB) stay in the second-level cache. */
  private static final int VALUES_PER_BATCH = 1 << 15;

  /** Each batch maps the rows of all held supernodes, which must stay a small part of its work. */
  private static final int VALUES_PER_HELD_ROW = 16;

  final SupernodalStorage store;
  private final SymbolicFactor symbolic;
  private final boolean[] negative;
  private final double[] pivotScales;
  private final boolean countsUpdates;
  private final FactorisationSchedule schedule;
  private final SparseCholesky.FactorRule rule;
  private final SparseCholesky.@Nullable ColumnSource matrix;
  private final SharedTaskQueue eliminations;
  private final SharedTaskQueue inversions;
  private final AtomicInteger replaced = new AtomicInteger(Integer.MAX_VALUE);

  /**
   * With no {@code matrix}, the storage holds it already.
   *
   * @param negative by position
   * @param pivotScales by position, or empty: read for a matrix that is stored already, and written
   *     for the held columns
   */
  NumericFactorisation(
      SupernodalStorage store,
      boolean[] negative,
      double[] pivotScales,
      FactorisationSchedule schedule,
      SparseCholesky.FactorRule rule,
      SparseCholesky.@Nullable ColumnSource matrix) {
    this.store = store;
    this.negative = negative;
    this.pivotScales = pivotScales;
    countsUpdates =
        rule.countsUpdates() && IntStream.range(0, negative.length).anyMatch(p -> negative[p]);
    this.schedule = schedule;
    this.rule = rule;
    this.matrix = matrix;
    symbolic = store.symbolic;
    eliminations = new SharedTaskQueue(schedule.tasks());
    inversions = new SharedTaskQueue(rule.inverts() ? schedule.tasks() : 0);
  }

  /**
   * The same bits on one thread alone. The held columns take the updates of each batch of
   * supernodes while that is still in cache, and do not read the whole factor again at the end.
   */
  int runAlone() {
    FactorThread thread = new FactorThread();
    int eliminated = store.eliminated();
    long heldRows = IntStream.range(eliminated, symbolic.count()).mapToLong(store::height).sum();
    long batchSize = Math.max(VALUES_PER_BATCH, VALUES_PER_HELD_ROW * heldRows);
    int[] nextUpdate = Arrays.copyOfRange(schedule.firstUpdate, eliminated, symbolic.count());
    for (int held = eliminated; held < symbolic.count(); held++) {
      thread.assemble(held);
      thread.saveScales(held);
    }
    for (int s = 0; s < eliminated; ) {
      for (long values = 0; s < eliminated && values < batchSize; s++) {
        thread.eliminate(s, false);
        values += (long) store.width(s) * store.height(s);
      }
      for (int held = eliminated; held < symbolic.count(); held++) {
        nextUpdate[held - eliminated] = thread.updateHeld(held, nextUpdate[held - eliminated], s);
      }
    }
    return finish(thread);
  }

  /**
   * Works until the factor is complete. Returns the first position whose pivot was replaced, or -1.
   */
  int join() {
    FactorThread thread = new FactorThread();
    eliminations.runAll(task -> forEachSupernode(task, s -> thread.eliminate(s, true)));
    return finish(thread);
  }

  private int finish(FactorThread thread) {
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

    /** That supernode's pivot scales; see {@link SparseCholesky.FactorRule}. */
    private final double[] scale = new double[store.maxWidth];

    private final double[] column = new double[store.maxHeight];
    private boolean hasNegativeColumn;

    /** Where other threads take part, it {@code waits} for the sources of its updates. */
    void eliminate(int s, boolean waits) {
      Cancellation.check();
      assemble(s);
      for (int u = schedule.firstUpdate[s]; u < schedule.firstUpdate[s + 1]; u++) {
        int source = schedule.source[u];
        if (waits && schedule.taskOf[source] != schedule.taskOf[s]) {
          eliminations.await(schedule.taskOf[source]);
        }
        takeUpdate(s, source, schedule.firstRow[u]);
      }
      if (symbolic.first()[s] < symbolic.firstHeld()) {
        factorColumns(s);
      } else {
        saveScales(s);
      }
    }

    void saveScales(int s) {
      System.arraycopy(scale, 0, pivotScales, symbolic.first()[s], store.width(s));
    }

    /**
     * Takes the updates from {@code first} on whose sources are before {@code end}; returns the
     * next.
     */
    int updateHeld(int s, int first, int end) {
      int u = first;
      if (u < schedule.firstUpdate[s + 1] && schedule.source[u] < end) {
        mapRows(s);
        System.arraycopy(pivotScales, symbolic.first()[s], scale, 0, store.width(s));
        for (; u < schedule.firstUpdate[s + 1] && schedule.source[u] < end; u++) {
          takeUpdate(s, schedule.source[u], schedule.firstRow[u]);
        }
        saveScales(s);
      }
      return u;
    }

    private void mapRows(int s) {
      int first = symbolic.first()[s];
      int width = store.width(s);
      int[] below = symbolic.below()[s];
      hasNegativeColumn = false;
      for (int c = 0; c < width; c++) {
        rowOf[first + c] = c;
        hasNegativeColumn |= negative[first + c];
      }
      for (int i = 0; i < below.length; i++) {
        rowOf[below[i]] = width + i;
      }
    }

    void assemble(int s) {
      mapRows(s);
      int first = symbolic.first()[s];
      int width = store.width(s);
      int height = store.height(s);
      double[] panel = store.values[s];
      for (int c = 0, at = store.at[s]; c < width; c++, at += height) {
        if (matrix != null) {
          Arrays.fill(panel, at, at + height, 0);
          matrix.addColumn(first + c, panel, at, rowOf);
        }
        double carried =
            matrix != null
                ? matrix.pivotScale(first + c)
                : pivotScales.length > 0 ? pivotScales[first + c] : 0;
        scale[c] = Math.max(carried, Math.abs(panel[at + c]));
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
      for (int p = 0, first = symbolic.first()[s]; countsUpdates && p < width; p++) {
        boolean adds = negative[symbolic.first()[source] + p];
        for (int i = 0, from = p * count; (adds || hasNegativeColumn) && i < count; i++) {
          int c = update.targetRow[i];
          scale[c] +=
              adds == negative[first + c] ? 0 : update.left[from + i] * update.left[from + i];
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
        scale[c] +=
            countsUpdates && negative[first + p] != negative[first + c] ? factor * factor : 0;
        store.kernels.add(height - c, factor, panel, row + p * height, panel, top);
      }
      double sign = negative[first + c] ? -1 : 1;
      if (rule.replaces(sign * panel[top], scale[c])) {
        replaced.accumulateAndGet(first + c, Math::min);
      }
      Arrays.fill(panel, top - c, top, 0);
      panel[top] = Math.sqrt(rule.safePivot(sign * panel[top], scale[c]));
      double inverse = sign / panel[top];
      for (int i = top + 1; i < top + height - c; i++) {
        panel[i] *= inverse;
      }
    }

    void invert(int s) {
      store.invert(s, column);
    }
  }
}
