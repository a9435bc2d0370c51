package org.dualsplit.internal.math.factor;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.dualsplit.internal.util.Parallel;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Adds {@link SymmetricTerm}s to the storage of a factor. Each supernode takes its part of the
 * terms in their order, so the bits do not depend on the threads.
 */
final class TermSummation {
  /** Less work than this, in numbers added, does not repay waking a thread. */
  private static final double MIN_VALUES_PER_THREAD = 1e5;

  /** Threads claim supernodes in about this many runs, since single ones can be tiny. */
  private static final int RUNS = 256;

  private final SupernodalStorage store;
  private final SymbolicFactor symbolic;
  private final boolean[] negative;
  private final double[] pivotScales;
  private final List<SymmetricTerm> terms;
  private final int[] rows;

  /** By row of the terms, the position of its column here, or −1 where that takes no terms. */
  private final int[] columnOf;

  /**
   * What some consecutive terms add: supernode s takes the additions from start[s] up to start[s +
   * 1].
   *
   * @param entry by addition, an explicit column k as −1 − k, or the first row entry that it uses
   *     of its {@code block}
   */
  private record Additions(int[] start, int[] term, int[] entry, int[] block) {}

  private interface AdditionVisitor {
    void visit(int supernode, int entry, int block);
  }

  /** See {@link SparseCholesky#addTerms}. */
  TermSummation(
      SupernodalStorage store,
      boolean[] negative,
      double[] pivotScales,
      List<SymmetricTerm> terms,
      int[] rows) {
    this.store = store;
    this.negative = negative;
    this.pivotScales = pivotScales;
    this.terms = terms;
    this.rows = rows;
    symbolic = store.symbolic;
    int columns = symbolic.firstHeld() > 0 ? symbolic.firstHeld() : symbolic.size();
    columnOf = new int[columns == 0 ? 0 : rows[columns - 1] + 1];
    Arrays.fill(columnOf, -1);
    for (int position = 0; position < columns; position++) {
      columnOf[rows[position]] = position;
    }
  }

  /**
   * Terms are sorted together, as a list of supernodes for each of hundreds would outweigh them.
   */
  private Additions sortBySupernode(int from, int to) {
    int[] start = new int[symbolic.count() + 1];
    terms.subList(from, to).forEach(term -> forEachAddition(term, (s, e, b) -> start[s + 1]++));
    PrimitiveArrays.prefixSum(start);
    int count = start[symbolic.count()];
    Additions sorted = new Additions(start, new int[count], new int[count], new int[count]);
    int[] next = start.clone();
    IntStream.range(from, to)
        .forEach(
            t ->
                forEachAddition(
                    terms.get(t),
                    (s, e, b) -> {
                      sorted.term[next[s]] = t;
                      sorted.entry[next[s]] = e;
                      sorted.block[next[s]++] = b;
                    }));
    return sorted;
  }

  private int supernodeOf(int row) {
    return row < columnOf.length && columnOf[row] >= 0 ? store.supernodeAt[columnOf[row]] : -1;
  }

  private void forEachAddition(SymmetricTerm term, AdditionVisitor visitor) {
    LowerColumns columns = term.columns();
    for (int k = 0; k < columns.count(); k++) {
      int s = supernodeOf(columns.diagonal(k));
      if (s >= 0) {
        visitor.visit(s, -1 - k, 0);
      }
    }
    OuterProducts products = term.products();
    for (int b = 0; b < products.blocks(); b++) {
      for (int e = products.rowStart()[b], last = -1; e < products.rowStart()[b + 1]; e++) {
        int s = supernodeOf(products.rows()[e]);
        if (s > last) {
          visitor.visit(s, e, b);
          last = s;
        }
      }
    }
  }

  void run(boolean clears, int threads) {
    double values =
        terms.stream()
            .mapToDouble(each -> each.values().length + each.products().values().length)
            .sum();
    int helping =
        (int) Math.min(threads, 1 + (values + symbolic.entries()) / MIN_VALUES_PER_THREAD);
    List<Additions> sorted =
        Parallel.map(
            helping,
            helping,
            k -> sortBySupernode(k * terms.size() / helping, (k + 1) * terms.size() / helping));
    int count = symbolic.count();
    int length = 1 + count / RUNS;
    AtomicInteger next = new AtomicInteger();
    Parallel.map(
        helping,
        helping,
        thread -> {
          SummingThread summing = new SummingThread();
          for (int from = next.getAndAdd(length); from < count; from = next.getAndAdd(length)) {
            for (int s = from; s < Math.min(count, from + length); s++) {
              summing.sum(s, sorted, clears);
            }
          }
          return thread;
        });
  }

  /** One thread's scratch space. */
  private final class SummingThread {
    private final SupernodeUpdate update = new SupernodeUpdate(store);

    /** By row of the terms, where it lies among the rows of the supernode in hand. */
    private final int[] rowOf = new int[rows.length == 0 ? 0 : rows[rows.length - 1] + 1];

    void sum(int s, List<Additions> sorted, boolean clears) {
      int first = symbolic.first()[s];
      int width = store.width(s);
      int[] below = symbolic.below()[s];
      if (clears) {
        Arrays.fill(store.values[s], store.at[s], store.at[s] + width * store.height(s), 0);
        Arrays.fill(pivotScales, first, first + width, 0);
      }

      for (int c = 0; c < width; c++) {
        rowOf[rows[first + c]] = c;
      }
      for (int i = 0; i < below.length; i++) {
        rowOf[rows[below[i]]] = width + i;
      }
      for (Additions additions : sorted) {
        add(s, additions);
      }
    }

    private void add(int s, Additions additions) {
      for (int a = additions.start[s]; a < additions.start[s + 1]; a++) {
        SymmetricTerm source = terms.get(additions.term[a]);
        int b = additions.block[a];
        int entry = additions.entry[a];
        if (entry < 0) {
          int k = -1 - entry;
          int j = columnOf[source.columns().diagonal(k)];
          source.columns().addColumn(k, source.values(), store.values[s], store.columnAt(j), rowOf);
          pivotScales[j] += source.pivotScales()[k];

        } else {
          addBlock(s, source.products(), b, entry);
        }
      }
    }

    /** Adds the product of a block's rows from {@code from} on. */
    private void addBlock(int s, OuterProducts products, int b, int from) {
      int first = symbolic.first()[s];
      int targetWidth = store.width(s);
      int height = products.rowStart()[b + 1] - from;
      int count = 0;
      for (int i = 0; i < height; i++) {
        update.targetRow[i] = rowOf[products.rows()[from + i]];
        count += update.targetRow[i] < targetWidth ? 1 : 0;
      }
      int stride = products.rowStart()[b + 1] - products.rowStart()[b];
      int at = products.valueStart()[b] + stride - height;
      int width = products.columnStart()[b + 1] - products.columnStart()[b];
      double[] values = products.values();
      for (int p = 0; p < width; p++) {
        int sign = products.sign()[products.columnStart()[b] + p];
        for (int i = 0; i < count; i++) {
          double value = values[at + p * stride + i];
          int j = first + update.targetRow[i];
          update.left[p * count + i] = sign * value;
          pivotScales[j] += (sign < 0) == negative[j] ? value * value : 0;
        }
      }
      update.add(s, count, height, width, values, at, stride);
    }
  }
}
