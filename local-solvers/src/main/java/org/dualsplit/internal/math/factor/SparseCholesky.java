package org.dualsplit.internal.math.factor;

import java.io.Serializable;
import java.util.Arrays;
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
   * How to factor. A pivot that has shrunk to {@code smallest} of its diagonal entry, or has the
   * wrong sign, marks a dependent row. It is replaced by {@code replacement} times that entry,
   * which only adds to the matrix.
   */
  public record FactorRule(double smallest, double replacement, boolean inverts)
      implements Serializable {
    /**
     * The interior method's factors, which are not inverted, also measure a pivot against the terms
     * that were added to it.
     */
    boolean countsUpdates() {
      return !inverts;
    }
  }

  /** Gives a matrix column by column, as the factorisation reaches each. Threads share it. */
  @FunctionalInterface
  public interface ColumnSource {
    /** Adds the entry of each position i ≥ {@code position} to out[at + rowOf[i]]. */
    void addColumn(int position, double[] out, int at, int[] rowOf);
  }

  private final SymbolicFactor symbolic;

  private final SupernodalStorage store;
  private final boolean[] negative;

  private @Nullable UUID jointKey;
  private boolean shared;
  private Substitution substitution;

  /** The assembly of a joint factorisation, which only the first thread to arrive runs. */
  private transient @Nullable Runnable deferredAssembly;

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

  public SymbolicFactor symbolic() {
    return symbolic;
  }

  public boolean isNegative(int node) {
    return negative[symbolic.place()[node]];
  }

  /**
   * Makes the next factorisation the last, and a joint one: threads of this JVM that factor under
   * one key at the same time split the work and keep one copy. They must give {@link #assemble} the
   * same matrix.
   */
  public void factorJointly(UUID key) {
    jointKey = key;
  }

  /**
   * Clears the matrix and has {@code additions} add its entries, by the time that it is factored.
   */
  public void assemble(Runnable additions) {
    deferredAssembly =
        () -> {
          clear();
          additions.run();
        };
    if (jointKey == null) {
      finishAssembly();
    }
  }

  private void finishAssembly() {
    Runnable waiting = deferredAssembly;
    deferredAssembly = null;
    if (waiting != null) {
      waiting.run();
    }
    store.allocate();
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

  /** After factoring, the values of the Schur complement for some of the held {@code columns}. */
  public double[] complement(LowerColumns columns, int first, int end) {
    int[] valueAt = columns.valueAt();
    double[] values = new double[valueAt[end] - valueAt[first]];
    for (int k = first; k < end; k++) {
      int j = symbolic.firstHeld() + k;
      int diagonal = store.columnAt(j) + j - symbolic.first()[store.supernodeAt[j]];
      System.arraycopy(
          store.valuesOf(j),
          diagonal,
          values,
          valueAt[k] - valueAt[first],
          valueAt[k + 1] - valueAt[k]);
    }
    return values;
  }

  /** Receives the held rows of a column of L: values[at + e] at position rows[e], from e = from. */
  @FunctionalInterface
  public interface HeldRowsVisitor {
    void accept(boolean negative, int[] rows, int from, double[] values, int at);
  }

  /** Visits each column of a factor that is not inverted, where it has held rows. */
  public void forEachHeldPart(HeldRowsVisitor visitor) {
    for (int s = 0; s < store.eliminated(); s++) {
      int[] below = symbolic.below()[s];
      int found = Arrays.binarySearch(below, symbolic.firstHeld());
      int from = found < 0 ? -1 - found : found;
      for (int j = symbolic.first()[s]; from < below.length && j < symbolic.first()[s + 1]; j++) {
        visitor.accept(
            negative[j], below, from, store.values[s], store.columnAt(j) + store.width(s));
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
    return factor(new FactorRule(smallest, replacement, true), null, 1);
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
    Supplier<NumericFactorisation> own =
        () -> {
          finishAssembly();
          return new NumericFactorisation(store, negative, order, rule, matrix);
        };
    NumericFactorisation work =
        key == null ? own.get() : JOINT_FACTORISATIONS.computeIfAbsent(key, unused -> own.get());
    shared = key != null;
    deferredAssembly = null;
    assembly = null;
    try {
      System.arraycopy(work.store.values, 0, store.values, 0, store.values.length);
      int helping = (int) Math.min(threads, 1 + symbolic.flops() / MIN_FLOPS_PER_THREAD);
      int position = Parallel.map(helping, helping, thread -> work.join()).get(0);
      return position < 0 ? -1 : PrimitiveArrays.inversePermutation(symbolic.place())[position];
    } finally {
      if (key != null) {
        JOINT_FACTORISATIONS.remove(key, work);
      }
    }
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
    return (long) (8.5 * symbolic.entries()) + 10L * symbolic.size();
  }
}
