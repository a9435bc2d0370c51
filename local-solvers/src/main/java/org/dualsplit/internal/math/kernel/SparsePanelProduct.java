package org.dualsplit.internal.math.kernel;

import java.util.Arrays;

/** A sparse matrix times a panel: one term of a sum of products. */
public record SparsePanelProduct(BlockSparseMatrix matrix, ProductOperands strips) {
  /**
   * This many values of the result (64 kB) stay in cache while every term adds to them. Rule of
   * thumb.
   */
  private static final int VALUES_PER_TILE = 1 << 13;

  /**
   * Computes the first {@code lines} rows of the sum, in the output array that all the terms have
   * in common.
   */
  public static void sum(
      Kernels kernels,
      BlockSparseMatrix.CoefficientForm form,
      int lines,
      SparsePanelProduct... terms) {
    double[] out = terms[0].strips.out();
    int stride = terms[0].strips.stride();
    int[] next = new int[terms.length];
    for (int end = 0, cleared = 0; end < lines; ) {
      end = Math.min(lines, end + Math.max(BlockSparseMatrix.MAX_HEIGHT, VALUES_PER_TILE / stride));
      int reach = Math.min(lines, end + BlockSparseMatrix.MAX_HEIGHT);
      Arrays.fill(out, cleared * stride, reach * stride, 0);
      cleared = reach;
      for (int t = 0; t < terms.length; t++) {
        next[t] = terms[t].matrix.addRows(kernels, form, terms[t].strips, next[t], end);
      }
    }
  }
}
