package org.dualsplit.internal.math.factor;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntPredicate;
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

  /** A shorter column is faster in a plain loop than in a kernel. */
  private static final int MIN_KERNEL_HEIGHT = 32;

  /** The factorisations that several threads of this JVM are computing together. */
  private static final Map<UUID, NumericFactorisation> JOINT_FACTORISATIONS =
      new ConcurrentHashMap<>();

  /**
   * How to factor. A pivot that has shrunk to {@code smallest} of its diagonal entry, or has the
   * wrong sign, marks a dependent row. It is replaced by {@code replacement} times that entry,
   * which only adds to the matrix.
   */
  public record FactorRule(double smallest, double replacement, boolean inverts)
      implements Serializable {}

  /** Gives a matrix column by column, as the factorisation reaches each. Threads share it. */
  @FunctionalInterface
  public interface ColumnSource {
    /** Adds the entry of each position i ≥ {@code position} to out[at + rowOf[i]]. */
    void addColumn(int position, double[] out, int at, int[] rowOf);
  }

  private final SymbolicFactor symbolic;
  private final Kernels kernels;
  private final SupernodalStorage store;
  private final boolean[] negative;
  private final double[] row = new double[Kernels.LANE_MULTIPLE * SymbolicFactor.MAX_WIDTH];
  private @Nullable UUID jointKey;
  private boolean shared;
  private boolean inverted;

  /** Kept only for a matrix that is factored again and again. */
  private @Nullable FactorisationSchedule schedule;

  private @Nullable SupernodeUpdate assembly;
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

  private void reserve(int numbers) {
    if (gathered.length < numbers) {
      gathered = new double[numbers];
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
    shared = key != null;
    inverted = rule.inverts();
    FactorisationSchedule order = schedule == null ? new FactorisationSchedule(store) : schedule;
    schedule = inverted ? null : order;
    assembly = null;
    NumericFactorisation own = new NumericFactorisation(store, negative, order, rule, matrix);
    NumericFactorisation work =
        key == null ? own : JOINT_FACTORISATIONS.computeIfAbsent(key, unused -> own);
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
    reserve((store.maxHeight + store.maxWidth) * lanes);
    double[] out = gathered;
    for (int s = from; s < to; s++) {
      int first = symbolic.first()[s];
      int width = store.width(s);
      int[] below = symbolic.below()[s];
      int height = width + below.length;
      if (!inverted) {
        substituteForward(s, panel, out);
      } else if (lanes == 1) {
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

  /** Leaves the supernode's own solution at the start of {@code out}. */
  private void substituteForward(int s, double[] vector, double[] out) {
    int first = symbolic.first()[s];
    int width = store.width(s);
    int[] below = symbolic.below()[s];
    int height = width + below.length;
    double[] values = store.values[s];
    if (height < MIN_KERNEL_HEIGHT || width == 1) {
      for (int c = 0, at = store.at[s]; c < width; c++, at += height) {
        double solved = vector[first + c] / values[at + c];
        out[c] = solved;
        for (int i = c + 1; i < width; i++) {
          vector[first + i] -= solved * values[at + i];
        }
        for (int i = 0; i < below.length; i++) {
          vector[below[i]] -= solved * values[at + width + i];
        }
      }
      return;
    }
    System.arraycopy(vector, first, out, 0, width);
    Arrays.fill(out, width, height, 0);
    for (int c = 0, at = store.at[s]; c < width; c++, at += height + 1) {
      out[c] /= values[at];
      kernels.add(height - c - 1, -out[c], values, at + 1, out, c + 1);
    }
    for (int i = 0; i < below.length; i++) {
      vector[below[i]] += out[width + i];
    }
  }

  private void substituteBackward(int s, double[] vector, double[] in) {
    int first = symbolic.first()[s];
    int width = store.width(s);
    int[] below = symbolic.below()[s];
    int height = width + below.length;
    double[] values = store.values[s];
    boolean small = height < MIN_KERNEL_HEIGHT || width == 1;
    if (!small) {
      Arrays.fill(in, 0, width, 0);
      for (int i = 0; i < below.length; i++) {
        in[width + i] = vector[below[i]];
      }
      kernels.multiplyVector(width, height, values, store.at[s], in, in, height, row);
    }
    for (int c = width - 1; c >= 0; c--) {
      int at = store.at[s] + c * height;
      double sum = small ? 0 : in[height + c];
      for (int i = 0; small && i < below.length; i++) {
        sum += values[at + width + i] * vector[below[i]];
      }
      for (int i = c + 1; i < width; i++) {
        sum += values[at + i] * vector[first + i];
      }
      vector[first + c] = (vector[first + c] - sum) / values[at + c];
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
      if (!inverted) {
        substituteBackward(s, panel, in);
        continue;
      }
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
