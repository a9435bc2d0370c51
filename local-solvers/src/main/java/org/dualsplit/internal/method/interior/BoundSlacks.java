package org.dualsplit.internal.method.interior;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * The finite bounds of the variables and of the rows' values, each with a slack t and a multiplier
 * z, and the direction (dt, dz) so far. A log term is one more bound at zero, whose product t z
 * ends at its weight instead of at 0. Those come last.
 */
final class BoundSlacks implements Serializable {
  private static final long serialVersionUID = 1;

  /** The multiples of a corrector that are tried (Colombo and Gondzio, 2008). */
  static final double[] WEIGHTS = {1, 0.7, 0.45, 0.2};

  final int[] entity;
  private final double[] sign;
  private final double[] bound;
  private final int firstLog;
  private final double[] log;
  final double[] slack;
  final double[] multiplier;
  private final double[] slackStep;
  private final double[] multiplierStep;

  /** What the next solve is to change t z by. */
  private final double[] productChange;

  /** An equality gets no slack. */
  BoundSlacks(double[] lower, double[] upper, double[] logs) {
    IntArrayList entities = new IntArrayList();
    DoubleArrayList signs = new DoubleArrayList();
    for (int e = 0; e < lower.length; e++) {
      boolean logIsBound = e < logs.length && logs[e] > 0 && lower[e] == 0;
      if (lower[e] < upper[e] && Double.isFinite(lower[e]) && !logIsBound) {
        entities.add(e);
        signs.add(1);
      }
      if (lower[e] < upper[e] && Double.isFinite(upper[e])) {
        entities.add(e);
        signs.add(-1);
      }
    }
    firstLog = entities.size();
    for (int j = 0; j < logs.length; j++) {
      if (logs[j] > 0) {
        entities.add(j);
        signs.add(1);
      }
    }
    entity = entities.toIntArray();
    sign = signs.toDoubleArray();
    bound = new double[entity.length];
    for (int s = 0; s < firstLog; s++) {
      bound[s] = sign[s] > 0 ? lower[entity[s]] : upper[entity[s]];
    }
    log = PrimitiveArrays.select(logs, Arrays.copyOfRange(entity, firstLog, entity.length));
    slack = new double[entity.length];
    multiplier = new double[entity.length];
    slackStep = new double[entity.length];
    multiplierStep = new double[entity.length];
    productChange = new double[entity.length];
  }

  private double distance(int s, double[] values) {
    return sign[s] * (values[entity[s]] - bound[s]);
  }

  private double logWeight(int s) {
    return s < firstLog ? 0 : log[s - firstLog];
  }

  /** The largest amounts by which a start's slacks, and its multipliers, are negative. */
  double[] startViolations(double[] values, double[] gradient) {
    double[] worst = new double[2];
    for (int s = 0; s < entity.length; s++) {
      worst[0] = Math.max(worst[0], -distance(s, values));
      worst[1] = Math.max(worst[1], -sign[s] * gradient[entity[s]]);
    }
    return worst;
  }

  /** The number of slacks that a start leaves positive, and the sum of their logarithms. */
  double[] startSlacks(double[] values) {
    double[] sums = new double[2];
    for (int s = 0; s < entity.length; s++) {
      if (distance(s, values) > 0) {
        sums[0]++;
        sums[1] += Math.log(distance(s, values));
      }
    }
    return sums;
  }

  /**
   * Shifts a start into the interior. A far bound gets a small multiplier, so as not to swamp μ.
   */
  void start(double[] values, double[] gradient, double primalShift, double dualShift) {
    for (int s = 0; s < entity.length; s++) {
      slack[s] = Math.max(0, distance(s, values)) + primalShift;
      multiplier[s] =
          (Math.max(0, sign[s] * gradient[entity[s]]) + dualShift)
                  * Math.min(1, 10 * primalShift / slack[s])
              + logWeight(s) / slack[s];
    }
  }

  /**
   * Subtracts the multipliers from the gradient and adds z / t to Θ; returns the largest difference
   * between a slack and the distance to its bound.
   */
  double linearise(double[] values, double[] gradient, double[] theta) {
    double worst = 0;
    for (int s = 0; s < entity.length; s++) {
      gradient[entity[s]] -= sign[s] * multiplier[s];
      theta[entity[s]] += multiplier[s] / slack[s];
      double residual = Math.abs(distance(s, values) - slack[s]);
      worst = residual > worst ? residual : worst;
    }
    return worst;
  }

  /** Begins the direction with what the slacks lack, and aims every product at its final value. */
  void aimAtOptimum(double[] values, double[] side) {
    for (int s = 0; s < entity.length; s++) {
      slackStep[s] = distance(s, values) - slack[s];
      multiplierStep[s] = 0;
      aim(s, logWeight(s) - multiplier[s] * (slack[s] + slackStep[s]), side);
    }
  }

  /**
   * Mehrotra's corrector: adds the target, less a multiple of the direction's second-order term.
   *
   * <p>Where the optimal values are unbounded, the barrier drives slacks to infinity, and the
   * Newton system loses its digits. So each is charged {@code price}, which keeps it under target /
   * price.
   */
  void aimAtCentre(double target, double correction, double price, double[] side) {
    for (int s = 0; s < entity.length; s++) {
      side[entity[s]] -= s < firstLog ? sign[s] * price : 0;
      aim(s, target - correction * slackStep[s] * multiplierStep[s], side);
    }
  }

  /**
   * Gondzio's corrector: brings the products that steps of these lengths would give near the
   * target.
   */
  void aimAtOutliers(double target, double alongPrimal, double alongDual, double[] side) {
    double least = target / InteriorTuning.CENTRALITY_RANGE;
    double most = target * InteriorTuning.CENTRALITY_RANGE;
    for (int s = 0; s < entity.length; s++) {
      double product =
          (slack[s] + alongPrimal * slackStep[s]) * (multiplier[s] + alongDual * multiplierStep[s]);
      double change = ScalarFunctions.clip(product, least, most) - product;
      aim(s, s >= firstLog ? 0 : change < -most ? -most : change, side);
    }
  }

  private void aim(int s, double change, double[] side) {
    productChange[s] = change;
    side[entity[s]] += sign[s] * change / slack[s];
  }

  /**
   * How far the direction could go with each of the {@link #WEIGHTS} of a correction added: the
   * primal lengths, then the dual ones.
   */
  double[] limitsWith(double[] correction) {
    int weights = WEIGHTS.length;
    double[] limits = PrimitiveArrays.filledDoubles(2 * weights, InteriorTuning.LONGEST_STEP);
    for (int s = 0; s < entity.length; s++) {
      double dt = sign[s] * correction[entity[s]];
      shorten(limits, 0, slack[s], slackStep[s], dt);
      shorten(
          limits,
          weights,
          multiplier[s],
          multiplierStep[s],
          (productChange[s] - multiplier[s] * dt) / slack[s]);
    }
    return limits;
  }

  private static void shorten(
      double[] limits, int at, double value, double step, double correction) {
    for (int w = 0; w < WEIGHTS.length; w++) {
      double change = step + WEIGHTS[w] * correction;
      if (value + limits[at + w] * change < 0) {
        limits[at + w] = -value / change;
      }
    }
  }

  /** Adds multiples of a correction's primal and dual parts to the direction. */
  void addCorrection(double[] correction, double primalWeight, double dualWeight) {
    for (int s = 0; s < entity.length; s++) {
      double dt = sign[s] * correction[entity[s]];
      slackStep[s] += primalWeight * dt;
      multiplierStep[s] += dualWeight * (productChange[s] - multiplier[s] * dt) / slack[s];
    }
  }

  /** What the direction as it stands allows. */
  StepLimits limits() {
    double[] sums = {firstLog, 0, 0, 0, 0};
    double primal = InteriorTuning.LONGEST_STEP;
    double dual = InteriorTuning.LONGEST_STEP;
    for (int s = 0; s < entity.length; s++) {
      double dt = slackStep[s];
      double dz = multiplierStep[s];
      primal = slack[s] + primal * dt < 0 ? -slack[s] / dt : primal;
      dual = multiplier[s] + dual * dz < 0 ? -multiplier[s] / dz : dual;
      if (s < firstLog) {
        sums[1] += slack[s] * multiplier[s];
        sums[2] += dt * multiplier[s];
        sums[3] += slack[s] * dz;
        sums[4] += dt * dz;
      }
    }
    return new StepLimits(primal, dual, sums);
  }

  /** Σ t z, log terms aside. */
  double complementarity() {
    double sum = 0;
    for (int s = 0; s < firstLog; s++) {
      sum += slack[s] * multiplier[s];
    }
    return sum;
  }

  void move(double primal, double dual) {
    Kernels.scalar().add(entity.length, primal, slackStep, 0, slack, 0);
    Kernels.scalar().add(entity.length, dual, multiplierStep, 0, multiplier, 0);
  }

  long bytes() {
    return 60L * entity.length;
  }

  /**
   * How far a step can go before a slack, or a multiplier, reaches zero.
   *
   * @param sums the number of bounds, then Σ t z, Σ dt z, Σ t dz and Σ dt dz
   */
  record StepLimits(double primal, double dual, double[] sums) implements Serializable {
    StepLimits plus(StepLimits other) {
      double[] total = sums.clone();
      Arrays.setAll(total, i -> total[i] + other.sums[i]);
      return new StepLimits(Math.min(primal, other.primal), Math.min(dual, other.dual), total);
    }

    /** The mean of t z after steps of the given lengths. */
    double mu(double alongPrimal, double alongDual) {
      return (sums[1]
              + alongPrimal * sums[2]
              + alongDual * sums[3]
              + alongPrimal * alongDual * sums[4])
          / Math.max(1, sums[0]);
    }
  }
}
