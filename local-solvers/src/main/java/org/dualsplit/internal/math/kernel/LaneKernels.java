package org.dualsplit.internal.math.kernel;

import java.io.Serializable;

/**
 * The loops of a sparse elimination that {@link #LANES} matrices with one pattern go through
 * together. Each number is then so many adjacent ones, so an index is read once for all of them.
 */
public interface LaneKernels extends Serializable {
  int LANES = 8;

  /** The columns that one pass over the rows can take together, where their rows are the same. */
  int COLUMNS_PER_PASS = 4;

  /** Column j has the entries from[j] up to to[j], and entry e lies in row rows[e]. */
  record LaneColumns(int[] from, int[] to, int[] rows) implements Serializable {}

  /**
   * Update u is the outer product of column[u] from entry[u] on, times that column's weight.
   *
   * @param beginsPass true where {@link #COLUMNS_PER_PASS} updates from this one have the same rows
   */
  record LaneUpdates(int[] column, int[] entry, boolean[] beginsPass) implements Serializable {}

  /** Vector loops where the other kernels have them. */
  static LaneKernels like(Kernels kernels) {
    return kernels == Kernels.scalar() ? ScalarLaneKernels.INSTANCE : VectorLaneKernels.ifUseful();
  }

  /** Adds to {@code work} the first column of each update from {@code first} up to {@code end}. */
  void addUpdates(
      LaneColumns columns,
      LaneUpdates updates,
      int first,
      int end,
      double[] values,
      double[] weights,
      double[] work);

  /** For each column j in turn: work += weight[j] · work[j] · column j. */
  void forward(LaneColumns columns, double[] values, double[] weights, double[] work);

  /** For each column j, last first: work[j] = weight[j] · (column j · work − work[j]). */
  void backward(LaneColumns columns, double[] values, double[] weights, double[] work);

  /** out += (C + Cᵀ) in, where C has these columns and lies under the diagonal. */
  void addSymmetricProduct(LaneColumns columns, double[] values, double[] in, double[] out);
}
