package org.dualsplit.internal.math.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * Register tiles for the dense products. A strip's last vector is moved back to end with the strip,
 * overlapping the one before, because JDK 17 compiles masked loads poorly. No vector crosses a
 * method call, which would box it.
 */
final class DenseMicrokernels {
  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
  private static final int WIDTH = SPECIES.length();

  private DenseMicrokernels() {}

  /** Four rows of a product, at two vectors that lie {@code gap} apart. */
  static void fourRows(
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
      int cRow,
      int gap) {
    DoubleVector zero = DoubleVector.zero(SPECIES);
    DoubleVector c00 = zero, c01 = zero, c10 = zero, c11 = zero, c20 = zero, c21 = zero;
    DoubleVector c30 = zero, c31 = zero;
    for (int p = 0, from = aAt, at = bAt; p < k; p++, from += aColumn, at += bRow) {
      DoubleVector b0 = DoubleVector.fromArray(SPECIES, b, at);
      DoubleVector b1 = DoubleVector.fromArray(SPECIES, b, at + gap);
      DoubleVector factor = DoubleVector.broadcast(SPECIES, a[from]);
      c00 = factor.fma(b0, c00);
      c01 = factor.fma(b1, c01);
      factor = DoubleVector.broadcast(SPECIES, a[from + aRow]);
      c10 = factor.fma(b0, c10);
      c11 = factor.fma(b1, c11);
      factor = DoubleVector.broadcast(SPECIES, a[from + 2 * aRow]);
      c20 = factor.fma(b0, c20);
      c21 = factor.fma(b1, c21);
      factor = DoubleVector.broadcast(SPECIES, a[from + 3 * aRow]);
      c30 = factor.fma(b0, c30);
      c31 = factor.fma(b1, c31);
    }
    c00.intoArray(c, cAt);
    c01.intoArray(c, cAt + gap);
    c10.intoArray(c, cAt + cRow);
    c11.intoArray(c, cAt + cRow + gap);
    c20.intoArray(c, cAt + 2 * cRow);
    c21.intoArray(c, cAt + 2 * cRow + gap);
    c30.intoArray(c, cAt + 3 * cRow);
    c31.intoArray(c, cAt + 3 * cRow + gap);
  }

  /**
   * As {@link #fourRows}, where a's rows are adjacent. Their offsets are then constants, without
   * which twelve sums do not stay in 16 registers.
   */
  static void sixRows(
      int k,
      double[] a,
      int aAt,
      int aColumn,
      double[] b,
      int bAt,
      int bRow,
      double[] c,
      int cAt,
      int cRow,
      int gap) {
    DoubleVector zero = DoubleVector.zero(SPECIES);
    DoubleVector c00 = zero, c01 = zero, c10 = zero, c11 = zero, c20 = zero, c21 = zero;
    DoubleVector c30 = zero, c31 = zero, c40 = zero, c41 = zero, c50 = zero, c51 = zero;
    for (int p = 0, from = aAt, at = bAt; p < k; p++, from += aColumn, at += bRow) {
      DoubleVector b0 = DoubleVector.fromArray(SPECIES, b, at);
      DoubleVector b1 = DoubleVector.fromArray(SPECIES, b, at + gap);
      DoubleVector factor = DoubleVector.broadcast(SPECIES, a[from]);
      c00 = factor.fma(b0, c00);
      c01 = factor.fma(b1, c01);
      factor = DoubleVector.broadcast(SPECIES, a[from + 1]);
      c10 = factor.fma(b0, c10);
      c11 = factor.fma(b1, c11);
      factor = DoubleVector.broadcast(SPECIES, a[from + 2]);
      c20 = factor.fma(b0, c20);
      c21 = factor.fma(b1, c21);
      factor = DoubleVector.broadcast(SPECIES, a[from + 3]);
      c30 = factor.fma(b0, c30);
      c31 = factor.fma(b1, c31);
      factor = DoubleVector.broadcast(SPECIES, a[from + 4]);
      c40 = factor.fma(b0, c40);
      c41 = factor.fma(b1, c41);
      factor = DoubleVector.broadcast(SPECIES, a[from + 5]);
      c50 = factor.fma(b0, c50);
      c51 = factor.fma(b1, c51);
    }
    c00.intoArray(c, cAt);
    c01.intoArray(c, cAt + gap);
    c10.intoArray(c, cAt + cRow);
    c11.intoArray(c, cAt + cRow + gap);
    c20.intoArray(c, cAt + 2 * cRow);
    c21.intoArray(c, cAt + 2 * cRow + gap);
    c30.intoArray(c, cAt + 3 * cRow);
    c31.intoArray(c, cAt + 3 * cRow + gap);
    c40.intoArray(c, cAt + 4 * cRow);
    c41.intoArray(c, cAt + 4 * cRow + gap);
    c50.intoArray(c, cAt + 5 * cRow);
    c51.intoArray(c, cAt + 5 * cRow + gap);
  }

  /** As {@link #sixRows}. It needs 32 registers. */
  static void eightRows(
      int k,
      double[] a,
      int aAt,
      int aColumn,
      double[] b,
      int bAt,
      int bRow,
      double[] c,
      int cAt,
      int cRow,
      int gap) {
    DoubleVector zero = DoubleVector.zero(SPECIES);
    DoubleVector c00 = zero, c01 = zero, c10 = zero, c11 = zero;
    DoubleVector c20 = zero, c21 = zero, c30 = zero, c31 = zero;
    DoubleVector c40 = zero, c41 = zero, c50 = zero, c51 = zero;
    DoubleVector c60 = zero, c61 = zero, c70 = zero, c71 = zero;
    for (int p = 0, from = aAt, at = bAt; p < k; p++, from += aColumn, at += bRow) {
      DoubleVector b0 = DoubleVector.fromArray(SPECIES, b, at);
      DoubleVector b1 = DoubleVector.fromArray(SPECIES, b, at + gap);
      DoubleVector factor = DoubleVector.broadcast(SPECIES, a[from]);
      c00 = factor.fma(b0, c00);
      c01 = factor.fma(b1, c01);
      factor = DoubleVector.broadcast(SPECIES, a[from + 1]);
      c10 = factor.fma(b0, c10);
      c11 = factor.fma(b1, c11);
      factor = DoubleVector.broadcast(SPECIES, a[from + 2]);
      c20 = factor.fma(b0, c20);
      c21 = factor.fma(b1, c21);
      factor = DoubleVector.broadcast(SPECIES, a[from + 3]);
      c30 = factor.fma(b0, c30);
      c31 = factor.fma(b1, c31);
      factor = DoubleVector.broadcast(SPECIES, a[from + 4]);
      c40 = factor.fma(b0, c40);
      c41 = factor.fma(b1, c41);
      factor = DoubleVector.broadcast(SPECIES, a[from + 5]);
      c50 = factor.fma(b0, c50);
      c51 = factor.fma(b1, c51);
      factor = DoubleVector.broadcast(SPECIES, a[from + 6]);
      c60 = factor.fma(b0, c60);
      c61 = factor.fma(b1, c61);
      factor = DoubleVector.broadcast(SPECIES, a[from + 7]);
      c70 = factor.fma(b0, c70);
      c71 = factor.fma(b1, c71);
    }
    c00.intoArray(c, cAt);
    c01.intoArray(c, cAt + gap);
    c10.intoArray(c, cAt + cRow);
    c11.intoArray(c, cAt + cRow + gap);
    c20.intoArray(c, cAt + 2 * cRow);
    c21.intoArray(c, cAt + 2 * cRow + gap);
    c30.intoArray(c, cAt + 3 * cRow);
    c31.intoArray(c, cAt + 3 * cRow + gap);
    c40.intoArray(c, cAt + 4 * cRow);
    c41.intoArray(c, cAt + 4 * cRow + gap);
    c50.intoArray(c, cAt + 5 * cRow);
    c51.intoArray(c, cAt + 5 * cRow + gap);
    c60.intoArray(c, cAt + 6 * cRow);
    c61.intoArray(c, cAt + 6 * cRow + gap);
    c70.intoArray(c, cAt + 7 * cRow);
    c71.intoArray(c, cAt + 7 * cRow + gap);
  }

  /** One whole row of a product. */
  static void oneRow(
      int n,
      int k,
      double[] a,
      int aAt,
      int aColumn,
      double[] b,
      int bAt,
      int bRow,
      double[] c,
      int cAt) {
    int last = n - WIDTH;
    for (int j = 0; j < n; j += 4 * WIDTH) {
      int j0 = Math.min(j, last);
      int j1 = Math.min(j + WIDTH, last);
      int j2 = Math.min(j + 2 * WIDTH, last);
      int j3 = Math.min(j + 3 * WIDTH, last);
      DoubleVector zero = DoubleVector.zero(SPECIES);
      DoubleVector c0 = zero, c1 = zero, c2 = zero, c3 = zero;
      for (int p = 0, from = aAt, at = bAt; p < k; p++, from += aColumn, at += bRow) {
        DoubleVector factor = DoubleVector.broadcast(SPECIES, a[from]);
        c0 = factor.fma(DoubleVector.fromArray(SPECIES, b, at + j0), c0);
        c1 = factor.fma(DoubleVector.fromArray(SPECIES, b, at + j1), c1);
        c2 = factor.fma(DoubleVector.fromArray(SPECIES, b, at + j2), c2);
        c3 = factor.fma(DoubleVector.fromArray(SPECIES, b, at + j3), c3);
      }
      c0.intoArray(c, cAt + j0);
      c1.intoArray(c, cAt + j1);
      c2.intoArray(c, cAt + j2);
      c3.intoArray(c, cAt + j3);
    }
  }
}
