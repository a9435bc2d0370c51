package org.dualsplit.internal.math.kernel;

import java.io.Serializable;

/**
 * The loops that a round and a factorisation spend their time in. A panel holds one vector for each
 * of its lanes, lane innermost. Each implementation sums in a fixed order, so results repeat.
 */
public interface Kernels extends Serializable {
  /** Panels hold one lane or a multiple of this many, which every vector width divides. */
  int LANE_MULTIPLE = 8;

  static Kernels scalar() {
    return ScalarKernels.INSTANCE;
  }

  /** The Vector API kernels where the JVM has that module and real vectors, else plain loops. */
  static Kernels fastest() {
    return hasVectorApi() ? VectorKernels.ifUseful() : scalar();
  }

  static boolean hasVectorApi() {
    return ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent();
  }

  String label();

  /** The most rows of a {@link BlockSparseMatrix}'s block whose sums stay in registers: 6 or 8. */
  int maxBlockHeight();

  /** c = a b, for a of m × k with element (i, p) at aAt + i·aRow + p·aColumn, and b, c by rows. */
  void multiply(
      int m,
      int n,
      int k,
      double[] a,
      int aAt,
      int aRow,
      int aColumn,
      double[] b,
      int bAt,
      int bRow,
      double[] c,
      int cAt,
      int cRow);

  /** out = a x, for a of m × n stored by rows. {@code scratch} has room for 8m numbers. */
  void multiplyVector(
      int m, int n, double[] a, int aAt, double[] x, double[] out, int outAt, double[] scratch);

  /** to += factor · from, over n numbers. */
  void add(int n, double factor, double[] from, int fromAt, double[] to, int toAt);

  /** Adds the product of block b, which is not diagonal. Its values begin at {@code valueAt}. */
  void addBlockProduct(
      BlockSparseMatrix matrix, int b, double[] values, int valueAt, ProductOperands strips);

  /** out[v·lanes + k] = the inner product of panels[v] with {@code with} in lane k. */
  void innerProducts(
      double[][] panels, int count, double[] with, int length, int lanes, double[] out);

  /**
   * Sets {@code change} to {@code solved} − {@code change}, and then does {@link #innerProducts}
   * with the gradient, in one pass over memory. Two more products follow in {@code out}: those of
   * the step and of the change with the last gradient.
   */
  void secantProducts(
      double[][] panels, int count, SecantOperands pair, int length, int lanes, double[] out);

  /**
   * out = Σ weights[v·lanes + k] · panels[v] in lane k, where {@code out} may be one of the panels.
   * The same pass adds it to {@code total}, unless that is empty.
   */
  void linearCombination(
      double[][] panels,
      int count,
      double[] weights,
      int length,
      int lanes,
      double[] out,
      double[] total);

  /** x = (offset − dualSlope) / curvature, clipped to its bounds, over a range of the panels. */
  void clip(DiagonalStepOperands costs, int from, int to);

  /**
   * In lane k, out[k] = Σ (½ curvature · x + dualSlope − offset) · x and out[lanes + k] = Σ
   * proximal · (x − centre)². If {@code clips}, it first sets x as {@link #clip} does, in the same
   * pass.
   */
  void evaluateLagrangian(
      DiagonalStepOperands costs, boolean clips, int length, int lanes, double[] out);
}
