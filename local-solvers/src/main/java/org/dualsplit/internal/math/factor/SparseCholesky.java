package org.dualsplit.internal.math.factor;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntPredicate;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.jspecify.annotations.Nullable;

/**
 * A sparse factorisation L S Lᵀ, with S a diagonal of given signs, of a positive definite or
 * quasi-definite matrix. Assemble, factor once, then solve often, for whole panels at a time.
 *
 * <p>A supernode with diagonal block D and rows B under it ends up stored as [D⁻¹; −B D⁻¹], column
 * by column, so that each half of a solve is one dense product a supernode.
 */
public final class SparseCholesky implements Serializable {
  private static final long serialVersionUID = 1;

  /** The factorisations that several threads of this JVM are computing together. */
  private static final Map<UUID, FactorisationSchedule> JOINT_FACTORISATIONS =
      new ConcurrentHashMap<>();

  private final SymbolicFactor symbolic;
  private final Kernels kernels;
  private final SupernodalStorage store;
  private final boolean[] negative;
  private final double[] row = new double[Kernels.LANE_MULTIPLE * SymbolicFactor.MAX_WIDTH];
  private @Nullable UUID jointKey;
  private boolean shared;
  private double[] gathered = new double[0];
  private long[] sorting = new long[0];
  private int[] positions = new int[0];

  /** {@code isNegative} tells the nodes whose pivots are to be negative. */
  public SparseCholesky(SymbolicFactor symbolic, Kernels kernels, IntPredicate isNegative) {
    this.symbolic = symbolic;
    this.kernels = kernels;
    store = new SupernodalStorage(symbolic, kernels);
    negative = new boolean[symbolic.size()];
    for (int node = 0; node < negative.length; node++) {
      negative[symbolic.place()[node]] = isNegative.test(node);
    }
  }

  public SymbolicFactor symbolic() {
    return symbolic;
  }

  public boolean isNegative(int node) {
    return negative[symbolic.place()[node]];
  }

  /**
   * Makes the next factorisation the last, and a joint one: threads of this JVM that factor under
   * one key at the same time split the work and keep one copy. They must have assembled the same
   * matrix.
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
    store.valuesOf(j)[store.entry(i, j)] += value;
  }

  /**
   * An entry as assembled; after factoring, an entry of the Schur complement on the nodes that are
   * not eliminated.
   */
  public double get(int first, int second) {
    int i = Math.max(symbolic.place()[first], symbolic.place()[second]);
    int j = Math.min(symbolic.place()[first], symbolic.place()[second]);
    return store.valuesOf(j)[store.entry(i, j)];
  }

  /** Adds G Gᵀ on a clique, G being {@code width} columns of {@code count} numbers each. */
  public void addOuterProduct(int[] nodes, int count, double[] columns, int width) {
    if (sorting.length < count) {
      sorting = new long[2 * count];
      positions = new int[2 * count];
    }
    reserve(count * width);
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
    SupernodalStorage.UpdateColumns sorted =
        new SupernodalStorage.UpdateColumns(positions, count, width, gathered, 0, count);
    for (int from = 0, to; from < count; from = to) {
      to = store.runEnd(sorted, from);
      store.addProduct(gathered, from, count, sorted, from, to);
    }
  }

  private void reserve(int numbers) {
    if (gathered.length < numbers) {
      gathered = new double[numbers];
    }
  }

  /**
   * Factors what was assembled. A pivot that has shrunk to {@code smallest} of its diagonal entry,
   * or has the wrong sign, marks a dependent row; it is replaced by {@code replacement} times that
   * entry, which only adds to the matrix.
   *
   * @return the first node whose pivot was replaced, or -1
   */
  public int factor(double smallest, double replacement) {
    UUID key = jointKey;
    shared = key != null;
    FactorisationSchedule schedule =
        key == null
            ? new FactorisationSchedule(store)
            : JOINT_FACTORISATIONS.computeIfAbsent(key, unused -> new FactorisationSchedule(store));
    try {
      System.arraycopy(schedule.values, 0, store.values, 0, store.values.length);
      int position = new NumericFactorisation(store, negative, schedule).run(smallest, replacement);
      return position < 0 ? -1 : PrimitiveArrays.inversePermutation(symbolic.place())[position];
    } finally {
      if (key != null) {
        JOINT_FACTORISATIONS.remove(key, schedule);
      }
    }
  }

  /**
   * Forward substitution, on a panel in elimination order. The rows that are not eliminated receive
   * the right-hand side of the Schur complement system.
   */
  public void forward(double[] panel, int lanes) {
    forward(panel, lanes, 0, store.eliminated());
  }

  /** Back substitution. The rows that are not eliminated must already hold their solution. */
  public void backward(double[] panel, int lanes) {
    backward(panel, lanes, 0, store.eliminated());
  }

  /**
   * Both substitutions, where every row is eliminated. It solves one connected component at a time,
   * so that its factor stays in cache.
   */
  public void solve(double[] panel, int lanes) {
    for (int from = 0, to = 1; to <= store.at.length; to++) {
      if (symbolic.below()[to - 1].length == 0) {
        forward(panel, lanes, from, to);
        backward(panel, lanes, from, to);
        from = to;
      }
    }
  }

  private void forward(double[] panel, int lanes, int from, int to) {
    reserve(store.maxHeight * lanes);
    double[] out = gathered;
    for (int s = from; s < to; s++) {
      int first = symbolic.first()[s];
      int width = store.width(s);
      int[] below = symbolic.below()[s];
      int height = width + below.length;
      if (lanes == 1) {
        kernels.multiply(
            1, height, width, panel, first, 0, 1, store.values[s], store.at[s], height, out, 0, 0);
        for (int i = 0; i < below.length; i++) {
          panel[below[i]] += out[width + i];
        }
      } else {
        kernels.multiply(
            height,
            lanes,
            width,
            store.values[s],
            store.at[s],
            1,
            height,
            panel,
            first * lanes,
            lanes,
            out,
            0,
            lanes);
        for (int i = 0, end; i < below.length; i = end) {
          end = runEnd(below, i);
          kernels.add((end - i) * lanes, 1, out, (width + i) * lanes, panel, below[i] * lanes);
        }
      }
      System.arraycopy(out, 0, panel, first * lanes, width * lanes);
      for (int c = 0; c < width; c++) {
        if (negative[first + c]) {
          kernels.add(lanes, -2, out, c * lanes, panel, (first + c) * lanes);
        }
      }
    }
  }

  private static int runEnd(int[] rows, int from) {
    int end = from + 1;
    while (end < rows.length && rows[end] == rows[end - 1] + 1) {
      end++;
    }
    return end;
  }

  private void backward(double[] panel, int lanes, int from, int to) {
    double[] in = gathered;
    for (int s = to - 1; s >= from; s--) {
      int first = symbolic.first()[s];
      int width = store.width(s);
      int[] below = symbolic.below()[s];
      int height = width + below.length;
      System.arraycopy(panel, first * lanes, in, 0, width * lanes);
      if (lanes == 1) {
        for (int i = 0; i < below.length; i++) {
          in[width + i] = panel[below[i]];
        }
        kernels.multiplyVector(width, height, store.values[s], store.at[s], in, panel, first, row);
      } else {
        for (int i = 0, end; i < below.length; i = end) {
          end = runEnd(below, i);
          System.arraycopy(panel, below[i] * lanes, in, (width + i) * lanes, (end - i) * lanes);
        }
        kernels.multiply(
            width,
            lanes,
            height,
            store.values[s],
            store.at[s],
            height,
            1,
            in,
            0,
            lanes,
            panel,
            first * lanes,
            lanes);
      }
    }
  }

  /** An estimate: 8 bytes a value, with a rough allowance for the index arrays. */
  public long bytes() {
    return (long) (8.5 * symbolic.entries()) + 10L * symbolic.size();
  }
}
