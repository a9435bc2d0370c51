package org.dualsplit.internal.math.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The lane kernels on the Vector API. The lanes are one vector, or a low one and a high one. The
 * species is that of all other kernels: once the compiler has seen two, it may allocate each
 * vector.
 */
enum VectorLaneKernels implements LaneKernels {
  INSTANCE;

  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
  private static final int WIDTH = SPECIES.length();

  /** Where the high vector begins. At 0 there is none, and the compiler drops its code. */
  private static final int HIGH = LANES - WIDTH;

  static LaneKernels ifUseful() {
    return HIGH == 0 || HIGH == WIDTH ? INSTANCE : ScalarLaneKernels.INSTANCE;
  }

  @Override
  public void addUpdates(
      LaneColumns columns,
      LaneUpdates updates,
      int first,
      int end,
      double[] values,
      double[] weights,
      double[] work) {
    for (int u = first; u < end; u += updates.beginsPass()[u] ? COLUMNS_PER_PASS : 1) {
      if (updates.beginsPass()[u]) {
        addFourUpdates(columns, updates, u, values, weights, work);
      } else {
        int j = updates.column()[u];
        addUpdate(
            columns.rows(), updates.entry()[u], columns.to()[j], values, weights, j * LANES, work);
      }
    }
  }

  private static void addUpdate(
      int[] rows,
      int top,
      int end,
      double[] values,
      double[] weights,
      int weightAt,
      double[] work) {
    DoubleVector low =
        DoubleVector.fromArray(SPECIES, values, top * LANES)
            .mul(DoubleVector.fromArray(SPECIES, weights, weightAt));
    DoubleVector high =
        DoubleVector.fromArray(SPECIES, values, top * LANES + HIGH)
            .mul(DoubleVector.fromArray(SPECIES, weights, weightAt + HIGH));
    for (int e = top; e < end; e++) {
      int row = rows[e] * LANES;
      DoubleVector.fromArray(SPECIES, values, e * LANES)
          .fma(low, DoubleVector.fromArray(SPECIES, work, row))
          .intoArray(work, row);
      if (HIGH > 0) {
        DoubleVector.fromArray(SPECIES, values, e * LANES + HIGH)
            .fma(high, DoubleVector.fromArray(SPECIES, work, row + HIGH))
            .intoArray(work, row + HIGH);
      }
    }
  }

  private static void addFourUpdates(
      LaneColumns columns,
      LaneUpdates updates,
      int u,
      double[] values,
      double[] weights,
      double[] work) {
    int[] rows = columns.rows();
    int[] column = updates.column();
    int[] entry = updates.entry();
    int top = entry[u];
    int end = columns.to()[column[u]];
    int second = (entry[u + 1] - top) * LANES;
    int third = (entry[u + 2] - top) * LANES;
    int fourth = (entry[u + 3] - top) * LANES;
    for (int half = 0; half < LANES; half += WIDTH) {
      int at = top * LANES + half;
      DoubleVector a =
          DoubleVector.fromArray(SPECIES, values, at)
              .mul(DoubleVector.fromArray(SPECIES, weights, column[u] * LANES + half));
      DoubleVector b =
          DoubleVector.fromArray(SPECIES, values, at + second)
              .mul(DoubleVector.fromArray(SPECIES, weights, column[u + 1] * LANES + half));
      DoubleVector c =
          DoubleVector.fromArray(SPECIES, values, at + third)
              .mul(DoubleVector.fromArray(SPECIES, weights, column[u + 2] * LANES + half));
      DoubleVector d =
          DoubleVector.fromArray(SPECIES, values, at + fourth)
              .mul(DoubleVector.fromArray(SPECIES, weights, column[u + 3] * LANES + half));
      for (int e = top; e < end; e++, at += LANES) {
        int row = rows[e] * LANES + half;
        DoubleVector sum =
            DoubleVector.fromArray(SPECIES, values, at)
                .fma(a, DoubleVector.fromArray(SPECIES, work, row));
        sum = DoubleVector.fromArray(SPECIES, values, at + second).fma(b, sum);
        sum = DoubleVector.fromArray(SPECIES, values, at + third).fma(c, sum);
        DoubleVector.fromArray(SPECIES, values, at + fourth).fma(d, sum).intoArray(work, row);
      }
    }
  }

  @Override
  public void forward(LaneColumns columns, double[] values, double[] weights, double[] work) {
    int[] rows = columns.rows();
    int[] from = columns.from();
    int[] to = columns.to();
    for (int j = 0, at = 0; j < from.length; j++, at += LANES) {
      DoubleVector low =
          DoubleVector.fromArray(SPECIES, work, at)
              .mul(DoubleVector.fromArray(SPECIES, weights, at));
      DoubleVector high =
          DoubleVector.fromArray(SPECIES, work, at + HIGH)
              .mul(DoubleVector.fromArray(SPECIES, weights, at + HIGH));
      for (int e = from[j], end = to[j]; e < end; e++) {
        int row = rows[e] * LANES;
        DoubleVector.fromArray(SPECIES, values, e * LANES)
            .fma(low, DoubleVector.fromArray(SPECIES, work, row))
            .intoArray(work, row);
        if (HIGH > 0) {
          DoubleVector.fromArray(SPECIES, values, e * LANES + HIGH)
              .fma(high, DoubleVector.fromArray(SPECIES, work, row + HIGH))
              .intoArray(work, row + HIGH);
        }
      }
    }
  }

  @Override
  public void backward(LaneColumns columns, double[] values, double[] weights, double[] work) {
    int[] rows = columns.rows();
    int[] from = columns.from();
    int[] to = columns.to();
    for (int j = from.length - 1, at = j * LANES; j >= 0; j--, at -= LANES) {
      DoubleVector low = DoubleVector.fromArray(SPECIES, work, at).neg();
      DoubleVector high = DoubleVector.fromArray(SPECIES, work, at + HIGH).neg();
      for (int e = to[j] - 1, first = from[j]; e >= first; e--) {
        int row = rows[e] * LANES;
        low =
            DoubleVector.fromArray(SPECIES, values, e * LANES)
                .fma(DoubleVector.fromArray(SPECIES, work, row), low);
        if (HIGH > 0) {
          high =
              DoubleVector.fromArray(SPECIES, values, e * LANES + HIGH)
                  .fma(DoubleVector.fromArray(SPECIES, work, row + HIGH), high);
        }
      }
      low.mul(DoubleVector.fromArray(SPECIES, weights, at)).intoArray(work, at);
      if (HIGH > 0) {
        high.mul(DoubleVector.fromArray(SPECIES, weights, at + HIGH)).intoArray(work, at + HIGH);
      }
    }
  }

  @Override
  public void addSymmetricProduct(LaneColumns columns, double[] values, double[] in, double[] out) {
    int[] rows = columns.rows();
    int[] from = columns.from();
    int[] to = columns.to();
    for (int j = 0, at = 0; j < from.length; j++, at += LANES) {
      DoubleVector low = DoubleVector.fromArray(SPECIES, in, at);
      DoubleVector high = DoubleVector.fromArray(SPECIES, in, at + HIGH);
      DoubleVector lowSum = DoubleVector.fromArray(SPECIES, out, at);
      DoubleVector highSum = DoubleVector.fromArray(SPECIES, out, at + HIGH);
      for (int e = from[j], end = to[j]; e < end; e++) {
        int row = rows[e] * LANES;
        DoubleVector value = DoubleVector.fromArray(SPECIES, values, e * LANES);
        lowSum = value.fma(DoubleVector.fromArray(SPECIES, in, row), lowSum);
        value.fma(low, DoubleVector.fromArray(SPECIES, out, row)).intoArray(out, row);
        if (HIGH > 0) {
          value = DoubleVector.fromArray(SPECIES, values, e * LANES + HIGH);
          highSum = value.fma(DoubleVector.fromArray(SPECIES, in, row + HIGH), highSum);
          value
              .fma(high, DoubleVector.fromArray(SPECIES, out, row + HIGH))
              .intoArray(out, row + HIGH);
        }
      }
      lowSum.intoArray(out, at);
      if (HIGH > 0) {
        highSum.intoArray(out, at + HIGH);
      }
    }
  }
}
