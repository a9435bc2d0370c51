package org.dualsplit.internal.bench;

import java.util.Arrays;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * The dual Newton method with conjugate gradients, the paper's baseline in Table 3, for equality
 * rows and hard bounds. It runs on one thread and counts what a distributed run would exchange.
 */
final class NewtonCgBaseline {
  /** The parameters that Table 3 lists: of the inner solve, then of the backtracking. */
  private static final double INNER_TOLERANCE = 1e-4;

  private static final double SHRINK = 0.8;
  private static final double DESCENT = 0.3;

  /**
   * Clipped variables can make the Newton matrix singular, so this fraction of a typical entry is
   * added to its diagonal.
   */
  private static final double REGULARISATION = 1e-8;

  /**
   * What a run cost.
   *
   * @param local the exchanges between neighbours: one for each product with Aᵀ and then A
   * @param global the sums over all subsystems
   */
  record ExchangeCount(int local, int global, boolean reached) {}

  private final FlatQuadraticProgram problem;
  private final int max;
  private final double shift;
  private double[] prices;
  private double[] x = new double[0];
  private double[] gradient = new double[0];
  private int local;
  private int global;

  /** It gives up after {@code max} local exchanges. */
  NewtonCgBaseline(FlatQuadraticProgram problem, int max) {
    this.problem = problem;
    this.max = max;
    prices = new double[problem.rows()];
    shift = REGULARISATION / Arrays.stream(problem.quadratic()).average().orElseThrow();
  }

  ExchangeCount run(Predicate<double[]> done) {
    double value = evaluateDual();
    while (!done.test(x) && local < max) {
      double[] direction = direction();
      double slope = sum(gradient, direction);
      double[] from = prices;
      double before = value;
      for (double step = 1; local < max; step *= SHRINK) {
        prices = from.clone();
        add(step, direction, prices);
        value = evaluateDual();
        if (value <= before + DESCENT * step * slope) {
          break;
        }
      }
    }
    return new ExchangeCount(local, global, done.test(x));
  }

  /** The primal step. Returns the negated dual function, whose sum is one global exchange. */
  private double evaluateDual() {
    double[] dualSlope = problem.transposeTimes(prices);
    x = new double[dualSlope.length];
    Arrays.setAll(
        x,
        j -> problem.bounded(j, (dualSlope[j] - problem.linear()[j]) / problem.quadratic()[j], 1));
    gradient = problem.times(x);
    add(-1, problem.rowLower(), gradient);
    local++;
    return sum(prices, gradient)
        - IntStream.range(0, x.length)
            .mapToDouble(j -> (problem.linear()[j] + problem.quadratic()[j] * x[j] / 2) * x[j])
            .sum();
  }

  private double[] direction() {
    double[] direction = new double[gradient.length];
    double[] residual = Arrays.stream(gradient).map(value -> -value).toArray();
    double[] search = residual.clone();
    double squared = sum(residual, residual);
    double enough = INNER_TOLERANCE * INNER_TOLERANCE * squared;
    while (squared > enough && local + 1 < max) {
      double[] product = hessianTimes(search);
      double length = squared / sum(search, product);
      add(length, search, direction);
      add(-length, product, residual);
      double next = sum(residual, residual);
      double keep = next / squared;
      Arrays.setAll(search, i -> residual[i] + keep * search[i]);
      squared = next;
    }
    return direction;
  }

  private double[] hessianTimes(double[] vector) {
    double[] dualSlope = problem.transposeTimes(vector);
    Arrays.setAll(
        dualSlope,
        j ->
            x[j] > problem.lower()[j] && x[j] < problem.upper()[j]
                ? dualSlope[j] / problem.quadratic()[j]
                : 0);
    double[] product = problem.times(dualSlope);
    add(shift, vector, product);
    local++;
    return product;
  }

  /** An inner product, which is a global exchange. */
  private double sum(double[] first, double[] second) {
    global++;
    return IntStream.range(0, first.length).mapToDouble(i -> first[i] * second[i]).sum();
  }

  private static void add(double factor, double[] from, double[] to) {
    Arrays.setAll(to, i -> to[i] + factor * from[i]);
  }
}
