package org.dualsplit.internal.math.kernel;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * Register-tiled loops for the sparse products, written by the rules of {@link DenseMicrokernels}.
 * No block is empty, and a loop that cannot be skipped keeps the JIT compiler from spilling its
 * sums. A row's two vectors may overlap. Both are read before either is written, since a load that
 * partly overlaps a recent store stalls the processor.
 */
final class BlockSparseMicrokernels {
  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
  private static final int WIDTH = SPECIES.length();

  /**
   * Two vectors fit the narrowest strip, so they are always adjacent. A constant gap spares range
   * checks and registers.
   */
  private static final boolean PAIRED = 2 * WIDTH <= Kernels.LANE_MULTIPLE;

  /** Loaded from 2·WIDTH − s, a vector of ones whose first s lanes are zero. */
  private static final double[] RAMP = new double[3 * WIDTH];

  static {
    Arrays.fill(RAMP, 2 * WIDTH, 3 * WIDTH, 1);
  }

  private BlockSparseMicrokernels() {}

  /** Where a tile's first vector lies: at j, or moved back to fit the strip. */
  private static int firstPlace(ProductOperands strips, int j) {
    return Math.min(j, strips.width() - (PAIRED ? 2 : 1) * WIDTH);
  }

  /** How far after the first vector the second lies. */
  private static int gap(ProductOperands strips, int firstPlace) {
    return PAIRED ? WIDTH : Math.min(WIDTH, strips.width() - WIDTH - firstPlace);
  }

  /**
   * Adds the product of a block of three or four rows, over two vectors from offset j of the
   * strips.
   */
  static void fourRows(
      BlockSparseMatrix matrix,
      int b,
      double[] values,
      int valueAt,
      ProductOperands strips,
      int j) {
    int stride = strips.stride();
    int j0 = firstPlace(strips, j);
    int gap = gap(strips, j0);
    int inAt = strips.inAt() + j0;
    double[] in = strips.in();
    int[] index = matrix.index;
    DoubleVector zero = DoubleVector.zero(SPECIES);
    DoubleVector c00 = zero, c01 = zero, c10 = zero, c11 = zero;
    DoubleVector c20 = zero, c21 = zero, c30 = zero, c31 = zero;
    int e = matrix.start[b];
    int end = matrix.end[b];
    int shift = valueAt - 4 * e;
    do {
      int at = shift + 4 * e;
      int from = inAt + index[e] * stride;
      DoubleVector b0 = DoubleVector.fromArray(SPECIES, in, from);
      DoubleVector b1 = DoubleVector.fromArray(SPECIES, in, from + gap);
      DoubleVector factor = DoubleVector.broadcast(SPECIES, values[at]);
      c00 = factor.fma(b0, c00);
      c01 = factor.fma(b1, c01);
      factor = DoubleVector.broadcast(SPECIES, values[at + 1]);
      c10 = factor.fma(b0, c10);
      c11 = factor.fma(b1, c11);
      factor = DoubleVector.broadcast(SPECIES, values[at + 2]);
      c20 = factor.fma(b0, c20);
      c21 = factor.fma(b1, c21);
      factor = DoubleVector.broadcast(SPECIES, values[at + 3]);
      c30 = factor.fma(b0, c30);
      c31 = factor.fma(b1, c31);
    } while (++e < end);
    double[] out = strips.out();
    DoubleVector fresh0 = DoubleVector.fromArray(SPECIES, RAMP, 2 * WIDTH - (j - j0));
    DoubleVector fresh1 =
        DoubleVector.fromArray(SPECIES, RAMP, 2 * WIDTH - Math.max(j - j0 - gap, 0));
    int to = strips.outAt() + j0 + matrix.first[b] * stride;
    c01 = c01.fma(fresh1, DoubleVector.fromArray(SPECIES, out, to + gap));
    c00.fma(fresh0, DoubleVector.fromArray(SPECIES, out, to)).intoArray(out, to);
    c01.intoArray(out, to + gap);
    to += stride;
    c11 = c11.fma(fresh1, DoubleVector.fromArray(SPECIES, out, to + gap));
    c10.fma(fresh0, DoubleVector.fromArray(SPECIES, out, to)).intoArray(out, to);
    c11.intoArray(out, to + gap);
    to += stride;
    c21 = c21.fma(fresh1, DoubleVector.fromArray(SPECIES, out, to + gap));
    c20.fma(fresh0, DoubleVector.fromArray(SPECIES, out, to)).intoArray(out, to);
    c21.intoArray(out, to + gap);
    // A row of padding is all zeros, so it may be added to the row before it.
    to += (matrix.size[b] - 3) * stride;
    c31 = c31.fma(fresh1, DoubleVector.fromArray(SPECIES, out, to + gap));
    c30.fma(fresh0, DoubleVector.fromArray(SPECIES, out, to)).intoArray(out, to);
    c31.intoArray(out, to + gap);
  }

  /** As {@link #fourRows}, for five or six. */
  static void sixRows(
      BlockSparseMatrix matrix,
      int b,
      double[] values,
      int valueAt,
      ProductOperands strips,
      int j) {
    int stride = strips.stride();
    int j0 = firstPlace(strips, j);
    int gap = gap(strips, j0);
    int inAt = strips.inAt() + j0;
    double[] in = strips.in();
    int[] index = matrix.index;
    DoubleVector zero = DoubleVector.zero(SPECIES);
    DoubleVector c00 = zero, c01 = zero, c10 = zero, c11 = zero;
    DoubleVector c20 = zero, c21 = zero, c30 = zero, c31 = zero;
    DoubleVector c40 = zero, c41 = zero, c50 = zero, c51 = zero;
    int e = matrix.start[b];
    int end = matrix.end[b];
    int shift = valueAt - 6 * e;
    do {
      int at = shift + 6 * e;
      int from = inAt + index[e] * stride;
      DoubleVector b0 = DoubleVector.fromArray(SPECIES, in, from);
      DoubleVector b1 = DoubleVector.fromArray(SPECIES, in, from + gap);
      DoubleVector factor = DoubleVector.broadcast(SPECIES, values[at]);
      c00 = factor.fma(b0, c00);
      c01 = factor.fma(b1, c01);
      factor = DoubleVector.broadcast(SPECIES, values[at + 1]);
      c10 = factor.fma(b0, c10);
      c11 = factor.fma(b1, c11);
      factor = DoubleVector.broadcast(SPECIES, values[at + 2]);
      c20 = factor.fma(b0, c20);
      c21 = factor.fma(b1, c21);
      factor = DoubleVector.broadcast(SPECIES, values[at + 3]);
      c30 = factor.fma(b0, c30);
      c31 = factor.fma(b1, c31);
      factor = DoubleVector.broadcast(SPECIES, values[at + 4]);
      c40 = factor.fma(b0, c40);
      c41 = factor.fma(b1, c41);
      factor = DoubleVector.broadcast(SPECIES, values[at + 5]);
      c50 = factor.fma(b0, c50);
      c51 = factor.fma(b1, c51);
    } while (++e < end);
    double[] out = strips.out();
    DoubleVector fresh0 = DoubleVector.fromArray(SPECIES, RAMP, 2 * WIDTH - (j - j0));
    DoubleVector fresh1 =
        DoubleVector.fromArray(SPECIES, RAMP, 2 * WIDTH - Math.max(j - j0 - gap, 0));
    int to = strips.outAt() + j0 + matrix.first[b] * stride;
    c01 = c01.fma(fresh1, DoubleVector.fromArray(SPECIES, out, to + gap));
    c00.fma(fresh0, DoubleVector.fromArray(SPECIES, out, to)).intoArray(out, to);
    c01.intoArray(out, to + gap);
    to += stride;
    c11 = c11.fma(fresh1, DoubleVector.fromArray(SPECIES, out, to + gap));
    c10.fma(fresh0, DoubleVector.fromArray(SPECIES, out, to)).intoArray(out, to);
    c11.intoArray(out, to + gap);
    to += stride;
    c21 = c21.fma(fresh1, DoubleVector.fromArray(SPECIES, out, to + gap));
    c20.fma(fresh0, DoubleVector.fromArray(SPECIES, out, to)).intoArray(out, to);
    c21.intoArray(out, to + gap);
    to += stride;
    c31 = c31.fma(fresh1, DoubleVector.fromArray(SPECIES, out, to + gap));
    c30.fma(fresh0, DoubleVector.fromArray(SPECIES, out, to)).intoArray(out, to);
    c31.intoArray(out, to + gap);
    to += stride;
    c41 = c41.fma(fresh1, DoubleVector.fromArray(SPECIES, out, to + gap));
    c40.fma(fresh0, DoubleVector.fromArray(SPECIES, out, to)).intoArray(out, to);
    c41.intoArray(out, to + gap);
    to += (matrix.size[b] - 5) * stride;
    c51 = c51.fma(fresh1, DoubleVector.fromArray(SPECIES, out, to + gap));
    c50.fma(fresh0, DoubleVector.fromArray(SPECIES, out, to)).intoArray(out, to);
    c51.intoArray(out, to + gap);
  }

  /** As {@link #fourRows}, for seven or eight. It needs 32 registers. */
  static void eightRows(
      BlockSparseMatrix matrix,
      int b,
      double[] values,
      int valueAt,
      ProductOperands strips,
      int j) {
    int stride = strips.stride();
    int j0 = firstPlace(strips, j);
    int gap = gap(strips, j0);
    int inAt = strips.inAt() + j0;
    double[] in = strips.in();
    int[] index = matrix.index;
    DoubleVector zero = DoubleVector.zero(SPECIES);
    DoubleVector c00 = zero, c01 = zero, c10 = zero, c11 = zero;
    DoubleVector c20 = zero, c21 = zero, c30 = zero, c31 = zero;
    DoubleVector c40 = zero, c41 = zero, c50 = zero, c51 = zero;
    DoubleVector c60 = zero, c61 = zero, c70 = zero, c71 = zero;
    int e = matrix.start[b];
    int end = matrix.end[b];
    int shift = valueAt - 8 * e;
    do {
      int at = shift + 8 * e;
      int from = inAt + index[e] * stride;
      DoubleVector b0 = DoubleVector.fromArray(SPECIES, in, from);
      DoubleVector b1 = DoubleVector.fromArray(SPECIES, in, from + gap);
      DoubleVector factor = DoubleVector.broadcast(SPECIES, values[at]);
      c00 = factor.fma(b0, c00);
      c01 = factor.fma(b1, c01);
      factor = DoubleVector.broadcast(SPECIES, values[at + 1]);
      c10 = factor.fma(b0, c10);
      c11 = factor.fma(b1, c11);
      factor = DoubleVector.broadcast(SPECIES, values[at + 2]);
      c20 = factor.fma(b0, c20);
      c21 = factor.fma(b1, c21);
      factor = DoubleVector.broadcast(SPECIES, values[at + 3]);
      c30 = factor.fma(b0, c30);
      c31 = factor.fma(b1, c31);
      factor = DoubleVector.broadcast(SPECIES, values[at + 4]);
      c40 = factor.fma(b0, c40);
      c41 = factor.fma(b1, c41);
      factor = DoubleVector.broadcast(SPECIES, values[at + 5]);
      c50 = factor.fma(b0, c50);
      c51 = factor.fma(b1, c51);
      factor = DoubleVector.broadcast(SPECIES, values[at + 6]);
      c60 = factor.fma(b0, c60);
      c61 = factor.fma(b1, c61);
      factor = DoubleVector.broadcast(SPECIES, values[at + 7]);
      c70 = factor.fma(b0, c70);
      c71 = factor.fma(b1, c71);
    } while (++e < end);
    double[] out = strips.out();
    DoubleVector fresh0 = DoubleVector.fromArray(SPECIES, RAMP, 2 * WIDTH - (j - j0));
    DoubleVector fresh1 =
        DoubleVector.fromArray(SPECIES, RAMP, 2 * WIDTH - Math.max(j - j0 - gap, 0));
    int to = strips.outAt() + j0 + matrix.first[b] * stride;
    c01 = c01.fma(fresh1, DoubleVector.fromArray(SPECIES, out, to + gap));
    c00.fma(fresh0, DoubleVector.fromArray(SPECIES, out, to)).intoArray(out, to);
    c01.intoArray(out, to + gap);
    to += stride;
    c11 = c11.fma(fresh1, DoubleVector.fromArray(SPECIES, out, to + gap));
    c10.fma(fresh0, DoubleVector.fromArray(SPECIES, out, to)).intoArray(out, to);
    c11.intoArray(out, to + gap);
    to += stride;
    c21 = c21.fma(fresh1, DoubleVector.fromArray(SPECIES, out, to + gap));
    c20.fma(fresh0, DoubleVector.fromArray(SPECIES, out, to)).intoArray(out, to);
    c21.intoArray(out, to + gap);
    to += stride;
    c31 = c31.fma(fresh1, DoubleVector.fromArray(SPECIES, out, to + gap));
    c30.fma(fresh0, DoubleVector.fromArray(SPECIES, out, to)).intoArray(out, to);
    c31.intoArray(out, to + gap);
    to += stride;
    c41 = c41.fma(fresh1, DoubleVector.fromArray(SPECIES, out, to + gap));
    c40.fma(fresh0, DoubleVector.fromArray(SPECIES, out, to)).intoArray(out, to);
    c41.intoArray(out, to + gap);
    to += stride;
    c51 = c51.fma(fresh1, DoubleVector.fromArray(SPECIES, out, to + gap));
    c50.fma(fresh0, DoubleVector.fromArray(SPECIES, out, to)).intoArray(out, to);
    c51.intoArray(out, to + gap);
    to += stride;
    c61 = c61.fma(fresh1, DoubleVector.fromArray(SPECIES, out, to + gap));
    c60.fma(fresh0, DoubleVector.fromArray(SPECIES, out, to)).intoArray(out, to);
    c61.intoArray(out, to + gap);
    to += (matrix.size[b] - 7) * stride;
    c71 = c71.fma(fresh1, DoubleVector.fromArray(SPECIES, out, to + gap));
    c70.fma(fresh0, DoubleVector.fromArray(SPECIES, out, to)).intoArray(out, to);
    c71.intoArray(out, to + gap);
  }

  /** As {@link #fourRows}, for a block of one row. */
  static void oneRow(
      BlockSparseMatrix matrix,
      int b,
      double[] values,
      int valueAt,
      ProductOperands strips,
      int j) {
    int j0 = firstPlace(strips, j);
    int gap = gap(strips, j0);
    int inAt = strips.inAt() + j0;
    double[] in = strips.in();
    DoubleVector c0 = DoubleVector.zero(SPECIES);
    DoubleVector c1 = c0;
    for (int e = matrix.start[b], end = matrix.end[b], at = valueAt; e < end; e++, at++) {
      int from = inAt + matrix.index[e] * strips.stride();
      DoubleVector factor = DoubleVector.broadcast(SPECIES, values[at]);
      c0 = factor.fma(DoubleVector.fromArray(SPECIES, in, from), c0);
      c1 = factor.fma(DoubleVector.fromArray(SPECIES, in, from + gap), c1);
    }
    double[] out = strips.out();
    int to = strips.outAt() + j0 + matrix.first[b] * strips.stride();
    DoubleVector fresh0 = DoubleVector.fromArray(SPECIES, RAMP, 2 * WIDTH - (j - j0));
    DoubleVector fresh1 =
        DoubleVector.fromArray(SPECIES, RAMP, 2 * WIDTH - Math.max(j - j0 - gap, 0));
    c1 = c1.fma(fresh1, DoubleVector.fromArray(SPECIES, out, to + gap));
    c0.fma(fresh0, DoubleVector.fromArray(SPECIES, out, to)).intoArray(out, to);
    c1.intoArray(out, to + gap);
  }
}
