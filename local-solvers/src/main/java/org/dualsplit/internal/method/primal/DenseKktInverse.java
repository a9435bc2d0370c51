package org.dualsplit.internal.method.primal;

import java.io.Serializable;
import java.util.Arrays;

/**
 * The inverse of a small KKT matrix, whose leading block is the paper's M11. One product with it
 * takes a fraction of the time of a refined sparse solve.
 */
final class DenseKktInverse implements Serializable {
  private static final long serialVersionUID = 1;

  /** Up to this many variables and rows, the inverse (300 kB) stays in the processor's cache. */
  static final int MAX_SIZE = 200;

  /** Solves H x + Bᵀ y = gradient, B x = side, for one lane. */
  interface KktSolve {
    void solve(double[] gradient, double[] side, double[] x, double[] y);
  }

  private final int variables;

  /**
   * Each has x and then y. They are arrays of their own, so that the JIT compiler vectorises sums
   * of them.
   */
  private final double[][] columns;

  private final double[] sum;

  DenseKktInverse(int variables, int rows, KktSolve exact) {
    this.variables = variables;
    sum = new double[variables + rows];
    columns = new double[sum.length][];
    for (int c = 0; c < columns.length; c++) {
      double[] gradient = new double[variables];
      double[] side = new double[rows];
      (c < variables ? gradient : side)[c < variables ? c : c - variables] = 1;
      double[] x = new double[variables];
      double[] y = new double[rows];
      exact.solve(gradient, side, x, y);
      columns[c] = Arrays.copyOf(x, sum.length);
      System.arraycopy(y, 0, columns[c], variables, rows);
    }
  }

  /**
   * Solves for one scenario. Rows that are not kept have zero columns, and may have infinite sides.
   */
  void solve(double[] offset, double[] dualSlope, double[] side, double[] x, double[] y) {
    double[] total = sum;
    Arrays.fill(total, 0);
    for (int c = 0; c < columns.length; c++) {
      double multiple = c < variables ? offset[c] - dualSlope[c] : side[c - variables];
      if (multiple != 0 && (c < variables || !Double.isInfinite(multiple))) {
        double[] column = columns[c];
        for (int i = 0; i < total.length; i++) {
          total[i] += multiple * column[i];
        }
      }
    }
    System.arraycopy(total, 0, x, 0, variables);
    System.arraycopy(total, variables, y, 0, total.length - variables);
  }
}
