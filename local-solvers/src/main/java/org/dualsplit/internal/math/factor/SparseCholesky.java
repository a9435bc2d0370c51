package org.dualsplit.internal.math.factor;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.util.Parallel;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/**
 * A sparse factorisation L S Lᵀ, with S a diagonal of given signs, of a positive definite or
 * quasi-definite matrix. Assemble, factor, then solve.
 *
 * <p>For many solves the factor is inverted: a supernode with diagonal block D and rows B under it
 * is stored as [D⁻¹; −B D⁻¹], so that each half of a solve is one dense product a supernode, for a
 * whole panel. A factor that serves only a few solves stays as it is, and takes one lane.
 */
public final class SparseCholesky implements Serializable {
  private static final long serialVersionUID = 1;

  /** Less work than this, a few milliseconds, does not repay waking a thread. */
  private static final double MIN_FLOPS_PER_THREAD = 2e7;

  /** The factorisations that several threads of this JVM are computing together. */
  private static final Map<UUID, NumericFactorisation> JOINT_FACTORISATIONS =
      new ConcurrentHashMap<>();

  /**
   * How to factor. A pivot that has shrunk to {@code smallest} of its scale, or has the wrong sign,
   * marks a dependent row. It is replaced by {@code replacement} times that scale, which only adds
   * to the matrix. The scale is the diagonal entry before any elimination, wherever that was done.
   *
   * @param lift the fraction of its scale that is first added to every pivot, so that rounding
   *     seldom loses one
   * @param countsUpdates true where the scale also takes the updates that have the pivot's sign. A
   *     row that meets negative nodes is assembled nearly empty, so those set its rounding.
   */
  public record FactorRule(
      double lift, double smallest, double replacement, boolean inverts, boolean countsUpdates)
      implements Serializable {
    boolean replaces(double pivot, double scale) {
      return pivot + lift * scale <= smallest * scale;
    }

    /** The size of pivot to use, given the one that elimination left, times its intended sign. */
    double safePivot(double pivot, double scale) {
      return replaces(pivot, scale) ? replacement * (scale > 0 ? scale : 1) : pivot + lift * scale;
    }

    public FactorRule withoutInversion() {
      return new FactorRule(lift, smallest, replacement, false, countsUpdates);
    }
  }

  /** Gives a matrix column by column, as the factorisation reaches each. Threads share it. */
  public interface ColumnSource {
    /** Adds the entry of each position i ≥ {@code position} to out[at + rowOf[i]]. */
    void addColumn(int position, double[] out, int at, int[] rowOf);

    /** The scale that a pivot has from nodes that were eliminated beforehand. */
    double pivotScale(int position);
  }

  private final SymbolicFactor symbolic;

  private final SupernodalStorage store;
  private final boolean[] negative;

  private @Nullable UUID jointKey;
  private boolean shared;
  private Substitution substitution;

  /** By position; empty unless a Schur complement comes in or goes out. */
  private double[] pivotScales = new double[0];

  /** Kept only for a matrix that is factored again and again. */
  private @Nullable FactorisationSchedule schedule;

  private @Nullable SupernodeUpdate assembly;
  private double[] gathered = new double[0];
  private long[] sorting = new long[0];
  private int[] positions = new int[0];

  /** {@code isNegative} tells the nodes whose pivots are to be negative. */
  public SparseCholesky(SymbolicFactor symbolic, Kernels kernels, IntPredicate isNegative) {
    this.symbolic = symbolic;

    store = new SupernodalStorage(symbolic, kernels);
    negative = new boolean[symbolic.size()];
    for (int node = 0; node < negative.length; node++) {
      negative[symbolic.place()[node]] = isNegative.test(node);
    }
    substitution = new Substitution(store, negative, true);
  }

  public Kernels kernels() {
    return store.kernels;
  }

  public SymbolicFactor symbolic() {
    return symbolic;
  }

  /**
   * Makes the next factorisation the last, and a joint one: threads of this JVM that factor under
   * one key at the same time split the work and keep one copy. They must give the same matrix.
   */
  public void factorJointly(UUID key) {
    jointKey = key;
  }

  public void clear() {
    if (shared) {
      throw new IllegalStateException("other workers read this factor");
    }
    store.clear();
  }

  /** Adds to the entry of two nodes, and so to its symmetric counterpart. */
  public void add(int first, int second, double value) {
    int i = Math.max(symbolic.place()[first], symbolic.place()[second]);
    int j = Math.min(symbolic.place()[first], symbolic.place()[second]);
    store.allocate();
    store.valuesOf(j)[store.columnAt(j) + store.rowIn(store.supernodeAt[j], i, 0)] += value;
  }

  /**
   * Adds the columns of some terms that are columns here, on several threads. These are the
   * eliminated columns, or all where nothing is eliminated.
   *
   * @param rows by position here, the row of the terms that it stands for; ascending
   * @param clears true where the terms replace what was there
   */
  public void addTerms(List<SymmetricTerm> terms, int[] rows, boolean clears, int threads) {
    store.allocate();
    new TermSummation(store, negative, pivotScales(), terms, rows).run(clears, threads);
  }

  private double[] pivotScales() {
    if (pivotScales.length == 0) {
      pivotScales = new double[symbolic.size()];
    }
    return pivotScales;
  }

  /**
   * After factoring, some adjacent columns of the Schur complement that was formed.
   *
   * @param columns their layout
   * @param first the first of them, counted among the held nodes
   */
  public SymmetricTerm heldColumns(LowerColumns columns, int first) {
    int[] valueAt = columns.valueAt();
    double[] values = new double[columns.entries()];
    int position = symbolic.firstHeld() + first;
    for (int k = 0, j = position; k < columns.count(); k++, j++) {
      int diagonal = store.columnAt(j) + j - symbolic.first()[store.supernodeAt[j]];
      System.arraycopy(
          store.valuesOf(j), diagonal, values, valueAt[k], valueAt[k + 1] - valueAt[k]);
    }
    return new SymmetricTerm(
        columns,
        values,
        Arrays.copyOfRange(pivotScales, position, position + columns.count()),
        OuterProducts.NONE);
  }

  /** Visits what a factor that is not inverted takes from the Schur complement: its held rows. */
  public void forEachHeldBlock(OuterProducts.BlockVisitor visitor) {
    for (int s = 0; s < store.eliminated(); s++) {
      int[] below = symbolic.below()[s];
      int from = symbolic.firstHeldRow(s);
      if (from < below.length) {
        visitor.block(below, from, below.length);
        for (int j = symbolic.first()[s]; j < symbolic.first()[s + 1]; j++) {
          visitor.column(
              negative[j] ? 1 : -1, store.valuesOf(j), store.columnAt(j) + store.width(s) + from);
        }
      }
    }
  }

  /** Adds G Gᵀ on a clique, G being {@code width} columns of {@code count} numbers each. */
  public void addOuterProduct(int[] nodes, int count, double[] columns, int width) {
    if (sorting.length < count) {
      sorting = new long[2 * count];
      positions = new int[2 * count];
    }
    store.allocate();
    if (gathered.length < count * width) {
      gathered = new double[count * width];
    }
    for (int i = 0; i < count; i++) {
      sorting[i] = (long) symbolic.place()[nodes[i]] << 32 | i;
    }
    Arrays.sort(sorting, 0, count);
    for (int i = 0; i < count; i++) {
      positions[i] = (int) (sorting[i] >> 32);
      for (int c = 0, from = (int) sorting[i]; c < width; c++) {
        gathered[c * count + i] = columns[c * count + from];
      }
    }
    assembly = assembly == null ? new SupernodeUpdate(store) : assembly;
    for (int from = 0, to; from < count; from = to) {
      to = store.runEnd(positions, from, count);
      int s = store.supernodeAt[positions[from]];
      for (int i = from, hint = 0; i < count; i++, hint++) {
        hint = store.rowIn(s, positions[i], hint);
        assembly.targetRow[i - from] = hint;
      }
      for (int first = 0; first < width; first += SymbolicFactor.MAX_WIDTH) {
        int some = Math.min(width - first, SymbolicFactor.MAX_WIDTH);
        for (int c = 0; c < some; c++) {
          System.arraycopy(
              gathered, (first + c) * count + from, assembly.left, c * (to - from), to - from);
        }
        assembly.add(s, to - from, count - from, some, gathered, first * count + from, count);
      }
    }
  }

  /** Factors what was assembled on one thread, and inverts it; see {@link FactorRule}. */
  public int factor(double smallest, double replacement) {
    return factor(new FactorRule(0, smallest, replacement, true, false), null, 1);
  }

  /**
   * Factors a matrix, or with null what was assembled. The bits do not depend on the threads.
   *
   * @return the first node whose pivot was replaced, or -1
   */
  public int factor(FactorRule rule, @Nullable ColumnSource matrix, int threads) {
    UUID key = jointKey;

    substitution =
        substitution.inverted == rule.inverts()
            ? substitution
            : new Substitution(store, negative, rule.inverts());
    FactorisationSchedule order = schedule == null ? new FactorisationSchedule(store) : schedule;
    schedule = rule.inverts() ? null : order;
    double[] scales =
        symbolic.first()[symbolic.count()] > symbolic.firstHeld() ? pivotScales() : pivotScales;
    Supplier<NumericFactorisation> own =
        () -> {
          store.allocate();
          return new NumericFactorisation(store, negative, scales, order, rule, matrix);
        };
    NumericFactorisation work =
        key == null ? own.get() : JOINT_FACTORISATIONS.computeIfAbsent(key, unused -> own.get());
    shared = key != null;

    assembly = null;
    try {
      System.arraycopy(work.store.values, 0, store.values, 0, store.values.length);
      int helping = (int) Math.min(threads, 1 + symbolic.flops() / MIN_FLOPS_PER_THREAD);
      int position =
          helping == 1 && key == null
              ? work.runAlone()
              : Parallel.map(helping, helping, thread -> work.join()).get(0);
      return position < 0 ? -1 : PrimitiveArrays.inversePermutation(symbolic.place())[position];
    } finally {
      if (key != null) {
        JOINT_FACTORISATIONS.remove(key, work);
      }
    }
  }

  /** Inverts a factor that was made without that. */
  public void invert() {
    double[] column = new double[store.maxHeight];
    for (int s = 0; s < store.eliminated(); s++) {
      store.invert(s, column);
    }
    substitution = new Substitution(store, negative, true);
    schedule = null;
  }

  /**
   * Forward substitution, on a panel in elimination order. The rows that are not eliminated receive
   * the right-hand side of the Schur complement system.
   */
  public void forward(double[] panel, int lanes) {
    substitution.forward(panel, lanes, 0, store.eliminated());
  }

  /** Back substitution. The rows that are not eliminated must already hold their solution. */
  public void backward(double[] panel, int lanes) {
    substitution.backward(panel, lanes, 0, store.eliminated());
  }

  /**
   * Both substitutions, where every row is eliminated. It solves one connected component at a time,
   * so that its factor stays in cache.
   */
  public void solve(double[] panel, int lanes) {
    for (int from = 0, to = 1; to <= store.at.length; to++) {
      if (symbolic.below()[to - 1].length == 0) {
        substitution.forward(panel, lanes, from, to);
        substitution.backward(panel, lanes, from, to);
        from = to;
      }
    }
  }

  /** An estimate: 8 bytes a value, with a rough allowance for the index arrays. */
  public long bytes() {
    return (long) (8.5 * symbolic.entries()) + 10L * symbolic.size() + 8L * pivotScales.length;
  }
}
