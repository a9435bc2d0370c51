package org.dualsplit.internal.method.interior;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.kernel.Kernels;

/**
 * The finite bounds of the variables and of the rows' values, each with a slack t and a multiplier
 * z. A log term is one more bound at zero, whose product t z ends at its weight instead of at 0.
 */
final class BoundSlacks implements Serializable {
  private static final long serialVersionUID = 1;

  private final int[] entity;
  private final double[] sign;
  private final double[] bound;
  private final double[] log;
  private final double[] slack;
  private final double[] multiplier;
  private final double[] slackStep;
  private final double[] multiplierStep;

  /** What the step is to change t z by. */
  private final double[] productChange;

  /** A variable or row whose bounds are equal gets no slack. */
  BoundSlacks(double[] lower, double[] upper, double[] logs) {
    IntArrayList entities = new IntArrayList();
    DoubleArrayList data = new DoubleArrayList();
    for (int e = 0; e < lower.length; e++) {
      double weight = e < logs.length ? logs[e] : 0;
      double[][] candidates = {
        {1, weight > 0 && lower[e] == 0 ? Double.NEGATIVE_INFINITY : lower[e], 0},
        {-1, upper[e], 0},
        {1, weight > 0 ? 0 : Double.NEGATIVE_INFINITY, weight}
      };
      for (double[] side : candidates) {
        if (lower[e] < upper[e] && Double.isFinite(side[1])) {
          entities.add(e);
          Arrays.stream(side).forEach(data::add);
        }
      }
    }
    entity = entities.toIntArray();
    sign = IntStream.range(0, entity.length).mapToDouble(s -> data.getDouble(3 * s)).toArray();
    bound = IntStream.range(0, entity.length).mapToDouble(s -> data.getDouble(3 * s + 1)).toArray();
    log = IntStream.range(0, entity.length).mapToDouble(s -> data.getDouble(3 * s + 2)).toArray();
    slack = new double[entity.length];
    multiplier = new double[entity.length];
    slackStep = new double[entity.length];
    multiplierStep = new double[entity.length];
    productChange = new double[entity.length];
  }

  private double distance(int s, double[] values) {
    return sign[s] * (values[entity[s]] - bound[s]);
  }

  /** The largest scaled amounts by which a start's slacks, and its multipliers, are negative. */
  double[] startViolations(double[] values, double[] gradient, double[] unit) {
    double[] worst = new double[2];
    for (int s = 0; s < entity.length; s++) {
      worst[0] = Math.max(worst[0], -distance(s, values) / unit[entity[s]]);
      worst[1] = Math.max(worst[1], -sign[s] * gradient[entity[s]] * unit[entity[s]]);
    }
    return worst;
  }

  /** The number of slacks that a start leaves positive, and the sum of their scaled logarithms. */
  double[] startSlacks(double[] values, double[] unit) {
    double[] sums = new double[2];
    for (int s = 0; s < entity.length; s++) {
      if (distance(s, values) > 0) {
        sums[0]++;
        sums[1] += Math.log(distance(s, values) / unit[entity[s]]);
      }
    }
    return sums;
  }

  /**
   * Shifts a start into the interior. A far bound gets a small multiplier, so as not to swamp μ.
   */
  void start(
      double[] values, double[] gradient, double[] unit, double primalShift, double dualShift) {
    for (int s = 0; s < entity.length; s++) {
      double scale = unit[entity[s]];
      slack[s] = Math.max(0, distance(s, values)) + primalShift * scale;
      multiplier[s] =
          (Math.max(0, sign[s] * gradient[entity[s]]) + dualShift / scale)
                  * Math.min(1, 10 * primalShift * scale / slack[s])
              + log[s] / slack[s];
    }
  }

  /**
   * Subtracts the multipliers from the gradient and adds z / t to Θ; returns the largest scaled
   * difference between a slack and the distance to its bound.
   */
  double linearise(double[] values, double[] unit, double[] gradient, double[] theta) {
    double slackResidual = 0;
    for (int s = 0; s < entity.length; s++) {
      gradient[entity[s]] -= sign[s] * multiplier[s];
      theta[entity[s]] += multiplier[s] / slack[s];
      slackResidual =
          Math.max(slackResidual, Math.abs(distance(s, values) - slack[s]) / unit[entity[s]]);
    }
    return slackResidual;
  }

  /** Sets the target of each product t z, less a multiple of the last step's second-order term. */
  void setTarget(double target, double correction) {
    for (int s = 0; s < entity.length; s++) {
      productChange[s] =
          log[s]
              + target
              - slack[s] * multiplier[s]
              - correction * slackStep[s] * multiplierStep[s];
    }
  }

  /** Adds the bounds' terms to the Newton system's right side. */
  void addToRightSide(double[] values, double[] side) {
    for (int s = 0; s < entity.length; s++) {
      side[entity[s]] +=
          sign[s]
              * (productChange[s] - multiplier[s] * (distance(s, values) - slack[s]))
              / slack[s];
    }
  }

  StepLimits completeStep(double[] values, double[] step) {
    double[] sums = new double[5];
    double primal = Double.POSITIVE_INFINITY;
    double dual = Double.POSITIVE_INFINITY;
    for (int s = 0; s < entity.length; s++) {
      double dt = sign[s] * step[entity[s]] + (distance(s, values) - slack[s]);
      double dz = (productChange[s] - multiplier[s] * dt) / slack[s];
      slackStep[s] = dt;
      multiplierStep[s] = dz;
      primal = dt < 0 ? Math.min(primal, -slack[s] / dt) : primal;
      dual = dz < 0 ? Math.min(dual, -multiplier[s] / dz) : dual;
      if (log[s] == 0) {
        sums[0]++;
        sums[1] += slack[s] * multiplier[s];
        sums[2] += dt * multiplier[s];
        sums[3] += slack[s] * dz;
        sums[4] += dt * dz;
      }
    }
    return new StepLimits(primal, dual, sums);
  }

  void move(double primal, double dual) {
    Kernels.scalar().add(entity.length, primal, slackStep, 0, slack, 0);
    Kernels.scalar().add(entity.length, dual, multiplierStep, 0, multiplier, 0);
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

    double shorter() {
      return Math.min(primal, dual);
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
