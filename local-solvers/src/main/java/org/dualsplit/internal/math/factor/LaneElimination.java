package org.dualsplit.internal.math.factor;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntComparator;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.math.kernel.LaneKernels;
import org.dualsplit.internal.util.Cancellation;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Factors {@link LaneKernels#LANES} quasi-definite matrices with one pattern at once, as C D⁻¹ Cᵀ
 * with the pivots D on the diagonal of C. Small blocks have tiny supernodes, on which {@link
 * SparseCholesky} spends its time on indices. Here those are read once for all lanes.
 *
 * <p>The nodes come in the order of elimination. No earlier node meets one of the leading ones, so
 * their columns of C are the matrix's own. The last ones are held, and end as a Schur complement.
 * The caller keeps two arrays for each group of lanes: the values, which are the matrix's entries
 * under the diagonal and then C's; and the weights, which are −1 over each pivot.
 */
public final class LaneElimination implements Serializable {
  private static final long serialVersionUID = 1;
  private static final int LANES = LaneKernels.LANES;

  private final LaneKernels kernels;
  private final boolean[] negative;
  private final int leading;
  private final int firstHeld;
  private final LaneKernels.LaneColumns matrix;
  private final LaneKernels.LaneColumns factor;
  private final LaneKernels.LaneUpdates updates;

  /**
   * Column j takes the updates from firstUpdate[2 j] up to firstUpdate[2 j + 2]. Those before
   * firstUpdate[2 j + 1] come from pivots of the other sign, and so make its own pivot larger.
   */
  private final int[] firstUpdate;

  /**
   * @param lower by node that is not held, its later neighbours in ascending order
   */
  public LaneElimination(SparseMatrix lower, boolean[] negative, int leading, Kernels kernels) {
    this.kernels = LaneKernels.like(kernels);
    this.negative = negative;
    this.leading = leading;
    firstHeld = lower.lines();
    int[] from = Arrays.copyOf(lower.start(), firstHeld);
    int[] to = Arrays.copyOfRange(lower.start(), 1, firstHeld + 1);
    factor = withFill(lower, from.clone(), to.clone());
    matrix = new LaneKernels.LaneColumns(from, to, factor.rows());
    firstUpdate = new int[2 * negative.length + 1];
    updates = listUpdates();
  }

  /** A column has the rows of the matrix's, and those of its children in the elimination tree. */
  private LaneKernels.LaneColumns withFill(SparseMatrix lower, int[] from, int[] to) {
    IntArrayList rows = new IntArrayList(lower.index(), 0, lower.entries());
    BitSet[] fill = new BitSet[negative.length];
    Arrays.setAll(fill, j -> new BitSet());
    for (int j = 0; j < firstHeld; j++) {
      if (j >= leading) {
        for (int e = from[j]; e < to[j]; e++) {
          fill[j].set(rows.getInt(e) - j);
        }
        from[j] = rows.size();
        for (int below = fill[j].nextSetBit(0); below >= 0; below = fill[j].nextSetBit(below + 1)) {
          rows.add(j + below);
        }
        to[j] = rows.size();
      }
      for (int e = from[j] + 1; e < to[j]; e++) {
        int parent = rows.getInt(from[j]);
        fill[parent].set(rows.getInt(e) - parent);
      }
    }
    return new LaneKernels.LaneColumns(from, to, rows.toIntArray());
  }

  private LaneKernels.LaneUpdates listUpdates() {
    int[] rows = factor.rows();
    int[] columnOf = new int[rows.length];
    int[] list = new int[rows.length];
    Arrays.fill(list, -1);
    for (int j = 0; j < firstHeld; j++) {
      for (int e = factor.from()[j]; e < factor.to()[j]; e++) {
        columnOf[e] = j;
        list[e] = 2 * rows[e] + (negative[j] == negative[rows[e]] ? 1 : 0);
        firstUpdate[list[e] + 1]++;
      }
    }
    PrimitiveArrays.prefixSum(firstUpdate);
    IntComparator byRows =
        (a, b) ->
            Arrays.compare(rows, a, factor.to()[columnOf[a]], rows, b, factor.to()[columnOf[b]]);
    int[] entry = new int[firstUpdate[firstUpdate.length - 1]];
    boolean[] beginsPass = new boolean[entry.length];
    int at = 0;
    for (int[] some : PrimitiveArrays.groups(list, 2 * negative.length)) {
      IntArrays.mergeSort(some, byRows);
      for (int u = 0; u < some.length; u++, at++) {
        int last = u + LaneKernels.COLUMNS_PER_PASS - 1;
        entry[at] = some[u];
        beginsPass[at] = last < some.length && byRows.compare(some[u], some[last]) == 0;
      }
    }
    return new LaneKernels.LaneUpdates(PrimitiveArrays.select(columnOf, entry), entry, beginsPass);
  }

  public int size() {
    return negative.length;
  }

  public int firstHeld() {
    return firstHeld;
  }

  public boolean isNegative(int node) {
    return negative[node];
  }

  /** The values of one lane. */
  public int entries() {
    return factor.rows().length;
  }

  /** Those among them that a factorisation writes. */
  public int factorEntries() {
    return entries() - matrix.to()[firstHeld - 1];
  }

  /** The work of one lane, beyond that of the leading columns. */
  public double flops() {
    return IntStream.range(leading, firstHeld)
        .mapToDouble(j -> SymbolicFactor.flops(1, factor.to()[j] - factor.from()[j]))
        .sum();
  }

  /** Where the matrix's entry between two nodes lies among one lane's values. */
  public int entryOf(int first, int second) {
    int column = Math.min(first, second);
    return Arrays.binarySearch(
        matrix.rows(), matrix.from()[column], matrix.to()[column], Math.max(first, second));
  }

  /**
   * Factors one group of lanes, and adds the sum of their Schur complements to {@code term}.
   *
   * @param weights holds the matrix's diagonal at first
   * @param term by held node, its column from the diagonal down
   * @param termScales by held node; see {@link SparseCholesky.FactorRule}
   */
  public void factor(
      SparseCholesky.FactorRule rule,
      double[] values,
      double[] weights,
      double[][] term,
      double[] termScales) {
    Cancellation.check();
    for (int at = 0; at < leading * LANES; at++) {
      weights[at] = -1 / weights[at];
    }
    double[] work = new double[size() * LANES];
    double[] scale = new double[LANES];
    for (int j = leading; j < size(); j++) {
      if (j < firstHeld) {
        assemble(j, values, weights, work);
      }
      kernels.addUpdates(
          factor, updates, firstUpdate[2 * j], firstUpdate[2 * j + 1], values, weights, work);
      System.arraycopy(work, j * LANES, scale, 0, LANES);
      kernels.addUpdates(
          factor, updates, firstUpdate[2 * j + 1], firstUpdate[2 * j + 2], values, weights, work);
      if (j < firstHeld) {
        pivot(j, rule, scale, weights, work);
        store(j, values, work);
      } else {
        termScales[j - firstHeld] += Math.abs(sum(scale, 0));
        addToTerm(j, term[j - firstHeld], work);
      }
    }
  }

  private void assemble(int j, double[] values, double[] diagonal, double[] work) {
    System.arraycopy(diagonal, j * LANES, work, j * LANES, LANES);
    for (int e = matrix.from()[j]; e < matrix.to()[j]; e++) {
      System.arraycopy(values, e * LANES, work, matrix.rows()[e] * LANES, LANES);
    }
  }

  private void pivot(
      int j, SparseCholesky.FactorRule rule, double[] scale, double[] weights, double[] work) {
    double sign = negative[j] ? -1 : 1;
    for (int k = 0, at = j * LANES; k < LANES; k++, at++) {
      weights[at] = -sign / rule.safePivot(sign * work[at], Math.abs(scale[k]));
    }
  }

  /** It leaves the rows of {@code work} under the diagonal zero for the next column. */
  private void store(int j, double[] values, double[] work) {
    for (int e = factor.from()[j]; e < factor.to()[j]; e++) {
      for (int k = 0, row = factor.rows()[e] * LANES; k < LANES; k++) {
        values[e * LANES + k] = work[row + k];
        work[row + k] = 0;
      }
    }
  }

  private static void addToTerm(int j, double[] column, double[] work) {
    for (int i = 0; i < column.length; i++) {
      column[i] += sum(work, j + i);
    }
    Arrays.fill(work, j * LANES, work.length, 0);
  }

  /** The sum of a node's lanes. */
  public static double sum(double[] panel, int node) {
    double sum = 0;
    for (int k = 0; k < LANES; k++) {
      sum += panel[node * LANES + k];
    }
    return sum;
  }

  /** Forward substitution. The held nodes receive the right side of the complement. */
  public void forward(double[] values, double[] weights, double[] panel) {
    kernels.forward(factor, values, weights, panel);
  }

  /** Back substitution. The held nodes must have their solution. */
  public void backward(double[] values, double[] weights, double[] panel) {
    kernels.backward(factor, values, weights, panel);
  }

  /** Adds the product of the matrix without its diagonal. */
  public void addProduct(double[] values, double[] in, double[] out) {
    kernels.addSymmetricProduct(matrix, values, in, out);
  }

  public long bytes() {
    return 13L * entries() + 25L * size();
  }
}
