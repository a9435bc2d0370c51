package org.dualsplit.internal.driver;

import java.util.Arrays;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.SolveStatus;

/** A seeded problem whose answer is known by construction, and the same problem in other units. */
final class PlantedProblem {
  private static final double INF = DenseProblem.INF;

  /** Ways of writing a problem that do not change its answer. */
  enum Disguise {
    SHIFT,
    CONSTANT,
    ROW_SCALES,
    COLUMN_SCALES,
    HUGE_BOUNDS,
    WARM_START
  }

  final SolveStatus truth;
  final DenseProblem written;
  private final Random random;
  private final DenseProblem plain;
  private final double[] point;

  /** A written variable is scale · (plain + shift). */
  private final double[] shift;

  private final double[] scale;

  PlantedProblem(SolveStatus truth, long seed, Set<Disguise> disguises) {
    this.truth = truth;
    random = new Random(seed);
    int n = 4 + random.nextInt(7);
    plain = new DenseProblem(n, 3 + random.nextInt(n - 2));
    point = random.doubles(n, -2, 2).toArray();
    plantOptimum();
    if (truth == SolveStatus.INFEASIBLE) {
      plantContradiction();
    } else if (truth == SolveStatus.UNBOUNDED) {
      plantRay();
    }
    shift = new double[n];
    scale = new double[n];
    written = disguise(disguises);
  }

  /** Bounds round a value, of which one binds on the side that a price of this sign needs. */
  private double[] around(double value, double price) {
    double lower =
        price > 0 ? value : random.nextBoolean() ? -INF : value - random.nextDouble(0.5, 2);
    double upper =
        price < 0 ? value : random.nextBoolean() ? INF : value + random.nextDouble(0.5, 2);
    return new double[] {lower, upper};
  }

  private double price() {
    return (random.nextInt(3) - 1) * random.nextDouble(0.5, 2);
  }

  private static double dot(double[] a, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(j -> a[j] * b[j]).sum();
  }

  /** Chooses the costs so that the point meets the KKT conditions. */
  private void plantOptimum() {
    double curved = random.nextInt(3) / 2.0;
    for (int j = 0; j < plain.n; j++) {
      double price = price();
      double[] range = around(point[j], price);
      double quadratic = random.nextDouble() < curved ? random.nextDouble(0.5, 2) : 0;
      plain.variable(j, quadratic, price, range[0], range[1]);
      plain.subsystem[j] = j / 2;
    }
    if (plain.hessian[0][0] * plain.hessian[1][1] > 0 && random.nextBoolean()) {
      plain.cross(0, 1, random.nextDouble(-0.4, 0.4));
    }
    for (int i = 0; i < plain.m; i++) {
      for (int j : random.ints(0, plain.n).distinct().limit(3).toArray()) {
        plain.matrix[i][j] = (random.nextBoolean() ? 1 : -1) * random.nextDouble(0.5, 2);
      }
      double price = price();
      double activity = dot(plain.matrix[i], point);
      plain.rowBounds[i] = i == 0 ? new double[] {activity, activity} : around(activity, price);
      for (int j = 0; j < plain.n; j++) {
        plain.linear[j] += price * plain.matrix[i][j];
      }
    }
    Arrays.setAll(plain.linear, j -> plain.linear[j] - dot(plain.hessian[j], point));
  }

  /** The last row demands more of a sum than two other rows and a bound allow. */
  private void plantContradiction() {
    int bounded = random.nextInt(plain.n);
    double[] sum = plain.matrix[plain.m - 1];
    Arrays.fill(sum, 0);
    sum[bounded] = 1;
    plain.bounds[bounded][1] = Math.min(plain.bounds[bounded][1], point[bounded] + 1);
    double most = plain.bounds[bounded][1];
    for (int i = 0; i < 2; i++) {
      double weight = random.nextDouble(0.5, 2);
      double[] row = plain.matrix[i];
      plain.rowBounds[i][1] = Math.min(plain.rowBounds[i][1], dot(row, point) + 1);
      most += weight * plain.rowBounds[i][1];
      Arrays.setAll(sum, j -> sum[j] + weight * row[j]);
    }
    plain.rowBounds[plain.m - 1] = new double[] {most + random.nextDouble(0.5, 2), INF};
  }

  /** The last two variables can rise together, which changes no row and lowers the cost. */
  private void plantRay() {
    int first = plain.n - 2;
    int second = plain.n - 1;
    double ratio = random.nextDouble(0.5, 2);
    for (int i = 0; i < plain.m; i++) {
      double before = dot(plain.matrix[i], point);
      plain.matrix[i][second] = -ratio * plain.matrix[i][first];
      double moved = dot(plain.matrix[i], point) - before;
      plain.rowBounds[i] =
          new double[] {plain.rowBounds[i][0] + moved, plain.rowBounds[i][1] + moved};
    }
    double slope = random.nextDouble(-2, 2);
    plain.variable(first, 0, slope, plain.bounds[first][0], INF);
    plain.variable(
        second, 0, -ratio * slope - random.nextDouble(0.1, 1), plain.bounds[second][0], INF);
  }

  private double power(boolean wanted, int from, int to) {
    return wanted ? Math.pow(10, random.nextInt(from, to + 1)) : 1;
  }

  private DenseProblem disguise(Set<Disguise> disguises) {
    DenseProblem out = new DenseProblem(plain.n, plain.m);
    double offset = disguises.contains(Disguise.SHIFT) ? power(true, 3, 9) : 0;
    // A ray that meets a huge bound is no ray.
    double none =
        disguises.contains(Disguise.HUGE_BOUNDS) && truth != SolveStatus.UNBOUNDED ? 1e12 : INF;
    out.constant = disguises.contains(Disguise.CONSTANT) ? power(true, 6, 12) : 0;
    for (int j = 0; j < plain.n; j++) {
      scale[j] = power(disguises.contains(Disguise.COLUMN_SCALES), -6, 6);
      shift[j] = offset * random.nextDouble(-1, 1) / Math.max(1, scale[j]);
    }
    for (int j = 0; j < plain.n; j++) {
      out.subsystem[j] = plain.subsystem[j];
      out.linear[j] = (plain.linear[j] - dot(plain.hessian[j], shift)) / scale[j];
      out.bounds[j] = moved(plain.bounds[j], shift[j], scale[j], none);
      for (int k = 0; k < plain.n; k++) {
        out.hessian[j][k] = plain.hessian[j][k] / (scale[j] * scale[k]);
      }
    }
    for (int i = 0; i < plain.m; i++) {
      double factor = power(disguises.contains(Disguise.ROW_SCALES), -6, 6);
      double[] row = plain.matrix[i];
      Arrays.setAll(out.matrix[i], j -> factor * row[j] / scale[j]);
      out.rowBounds[i] = moved(plain.rowBounds[i], dot(row, shift), factor, none);
    }
    return out;
  }

  /** A huge bound is written only where it lies well outside the values. */
  private static double[] moved(double[] range, double by, double factor, double none) {
    double absent = Math.abs(factor * by) < none / 100 ? none : INF;
    return Arrays.stream(range)
        .map(
            bound ->
                Double.isInfinite(bound) ? Math.copySign(absent, bound) : factor * (bound + by))
        .toArray();
  }

  private double cost(double[] x) {
    return IntStream.range(0, plain.n)
        .mapToDouble(j -> x[j] * (plain.linear[j] + dot(plain.hessian[j], x) / 2))
        .sum();
  }

  /** In the plain units, the worst of a written point's violations and its distance in cost. */
  double error(double[] values) {
    double[] x = new double[plain.n];
    Arrays.setAll(x, j -> values[j] / scale[j] - shift[j]);
    double worst = truth == SolveStatus.OPTIMAL ? Math.abs(cost(x) - cost(point)) : 0;
    for (int j = 0; j < plain.n; j++) {
      worst = Math.max(worst, Math.abs(DenseProblem.excess(x[j], plain.bounds[j])));
    }
    for (int i = 0; i < plain.m; i++) {
      worst =
          Math.max(
              worst, Math.abs(DenseProblem.excess(dot(plain.matrix[i], x), plain.rowBounds[i])));
    }
    return worst;
  }
}
