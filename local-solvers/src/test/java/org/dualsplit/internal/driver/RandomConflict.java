package org.dualsplit.internal.driver;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * A sparse problem with equalities, ranges and free variables. One point meets all of it but the
 * last row, which demands more of a sum of other rows and bounds than they allow.
 */
final class RandomConflict {
  private static final double INF = DenseProblem.INF;

  /** Its data are of order 1. */
  final DenseProblem plain;

  private final Random random;

  /**
   * Plants the conflict.
   *
   * @param summed how many rows the last one contradicts
   * @param length the most coefficients drawn for a row
   */
  RandomConflict(long seed, int rows, int variables, int summed, int length) {
    random = new Random(seed);
    plain = new DenseProblem(variables, rows);
    double[] point = random.doubles(variables, -2, 2).toArray();
    // Whole coefficients cancel exactly, which makes pivots degenerate.
    boolean whole = random.nextBoolean();
    double curvature = random.nextInt(2);
    for (int j = 0; j < variables; j++) {
      double[] range = random.nextInt(5) == 0 ? new double[] {-INF, INF} : around(point[j]);
      boolean boxed = Double.isFinite(range[0] - range[1]);
      plain.variable(j, curvature, boxed ? random.nextGaussian() : 0, range[0], range[1]);
      plain.subsystem[j] = j / 2;
    }
    double[] last = plain.matrix[rows - 1];
    double most = 0;
    for (int i = 0; i < rows - 1; i++) {
      double[] row = plain.matrix[i];
      for (int e = random.nextInt(length / 3, length + 1); e > 0; e--) {
        row[random.nextInt(variables)] = (random.nextBoolean() ? 1 : -1) * size(whole);
      }
      // Some rows leave no slack, so that bounds combine with a margin of zero.
      boolean tight = i > summed && random.nextInt(8) == 0;
      if (tight) {
        repeatOrPin(i, point);
      }
      double activity = IntStream.range(0, variables).mapToDouble(j -> row[j] * point[j]).sum();
      double[] range =
          random.nextInt(3) == 0 ? new double[] {activity, activity} : around(activity);
      plain.rowBounds[i] = range;
      if (tight) {
        range[0] = activity;
      }
      if (i < summed) {
        range[1] = Math.min(range[1], activity + 0.1);
        double weight = size(whole);
        most += weight * range[1];
        Arrays.setAll(last, j -> last[j] + weight * row[j]);
      }
    }
    for (int j : random.ints(summed / 2, 0, variables).toArray()) {
      plain.bounds[j][1] = Math.min(plain.bounds[j][1], point[j] + 0.1);
      last[j]++;
      most += plain.bounds[j][1];
    }
    plain.rowBounds[rows - 1] = new double[] {most + random.nextDouble(0.5, 2), INF};
  }

  /** Makes a row a multiple of the one before, or of a variable that is at its upper bound. */
  private void repeatOrPin(int i, double[] point) {
    double factor = size(false);
    if (random.nextBoolean()) {
      Arrays.setAll(plain.matrix[i], j -> factor * plain.matrix[i - 1][j]);
    } else {
      int pinned = random.nextInt(plain.n);
      plain.bounds[pinned][1] = point[pinned];
      Arrays.setAll(plain.matrix[i], j -> j == pinned ? factor : 0);
    }
  }

  private double size(boolean whole) {
    return whole ? random.nextInt(1, 4) : random.nextDouble(0.5, 2);
  }

  private double[] around(double value) {
    int open = random.nextInt(4);
    return new double[] {
      open == 0 ? -INF : value - random.nextDouble(0, 2),
      open == 1 ? INF : value + random.nextDouble(0, 2)
    };
  }

  /** The same problem, with rows in units of up to 10^±digits, and variables in half as many. */
  DenseProblem inOtherUnits(int digits) {
    DenseProblem scaled = new DenseProblem(plain.n, plain.m);
    double[] unit = new double[plain.n];
    for (int j = 0; j < plain.n; j++) {
      unit[j] = Math.pow(10, random.nextInt(-digits / 2, digits / 2 + 1));
      scaled.variable(
          j,
          plain.hessian[j][j] * unit[j] * unit[j],
          plain.linear[j] * unit[j],
          plain.bounds[j][0] / unit[j],
          plain.bounds[j][1] / unit[j]);
      scaled.subsystem[j] = plain.subsystem[j];
    }
    for (int i = 0; i < plain.m; i++) {
      double factor = Math.pow(10, random.nextInt(-digits, digits + 1));
      double[] row = plain.matrix[i];
      scaled.row(
          i,
          factor * plain.rowBounds[i][0],
          factor * plain.rowBounds[i][1],
          IntStream.range(0, plain.n).mapToDouble(j -> factor * row[j] * unit[j]).toArray());
    }
    return scaled;
  }
}
