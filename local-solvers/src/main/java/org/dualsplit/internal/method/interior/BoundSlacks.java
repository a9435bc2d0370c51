package org.dualsplit.internal.method.interior;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * The finite bounds of the variables and of the rows' values, each with a slack t and a multiplier
 * z, and the direction (dt, dz) so far. A log term is one more bound at zero, whose product t z
 * ends at its weight instead of at 0. Those come last. What such a product has over its weight
 * counts towards μ, and what it lacks is a residual.
 */
final class BoundSlacks implements Serializable {
  private static final long serialVersionUID = 1;

  /** The multiples of a corrector that are tried (Colombo and Gondzio, 2008). */
  static final double[] WEIGHTS = {1, 0.7, 0.45, 0.2};

  /** A residual under this fraction of its terms is their rounding, which no step can remove. */
  private static final double ROUNDING = 0x1p-51;

  final int[] entity;
  private final byte[] sign;
  private final double[] bound;
  private final int firstLog;
  private final double[] log;
  final double[] slack;
  final double[] multiplier;

  /** The distance to the bound, less the slack. */
  private final double[] residual;

  // The direction of the embedding, whose point is this one times τ.
  private final double[] slackStep;
  private final double[] multiplierStep;

  /** What the next solve is to change t z by. */
  private final double[] productChange;

  /** An equality gets no slack. */
  BoundSlacks(double[] lower, double[] upper, double[] logs) {
    IntArrayList entities = new IntArrayList();
    BitSet isUpper = new BitSet();
    for (int e = 0; e < lower.length; e++) {
      boolean logIsBound = e < logs.length && logs[e] > 0 && lower[e] == 0;
      if (lower[e] < upper[e] && Double.isFinite(lower[e]) && !logIsBound) {
        entities.add(e);
      }
      if (lower[e] < upper[e] && Double.isFinite(upper[e])) {
        isUpper.set(entities.size());
        entities.add(e);
      }
    }
    firstLog = entities.size();
    for (int j = 0; j < logs.length; j++) {
      if (logs[j] > 0) {
        entities.add(j);
      }
    }
    entity = entities.toIntArray();
    sign = new byte[entity.length];
    for (int s = 0; s < sign.length; s++) {
      sign[s] = (byte) (isUpper.get(s) ? -1 : 1);
    }
    bound = new double[entity.length];
    for (int s = 0; s < firstLog; s++) {
      bound[s] = sign[s] > 0 ? lower[entity[s]] : upper[entity[s]];
    }
    log = PrimitiveArrays.select(logs, Arrays.copyOfRange(entity, firstLog, entity.length));
    slack = new double[entity.length];
    multiplier = new double[entity.length];
    residual = new double[entity.length];
    slackStep = new double[entity.length];
    multiplierStep = new double[entity.length];
    productChange = new double[entity.length];
  }

  double distance(int s, double[] values) {
    return sign[s] * (values[entity[s]] - bound[s]);
  }

  private double logWeight(int s) {
    return s < firstLog ? 0 : log[s - firstLog];
  }

  /** The part of t z that must fall with μ. */
  private double surplus(int s) {
    double product = slack[s] * multiplier[s];
    return s < firstLog ? product : Math.max(0, product - log[s - firstLog]);
  }

  /** What a log term's product lacks of its weight. */
  private double shortfall(int s) {
    return s < firstLog ? 0 : Math.max(0, log[s - firstLog] - slack[s] * multiplier[s]);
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

  /** The number of a start's slacks that are positive and not far, and their logarithms' sum. */
  double[] startSlacks(double[] values, double far) {
    double[] sums = new double[2];
    for (int s = 0; s < entity.length; s++) {
      double distance = distance(s, values);
      if (distance > 0 && distance < far) {
        sums[0]++;
        sums[1] += Math.log(distance);
      }
    }
    return sums;
  }

  /**
   * Shifts a start into the interior. So that neither swamps μ, a far bound gets a small
   * multiplier, and a variable with a prohibitive cost starts close to its bound.
   */
  void start(
      double[] values,
      double[] gradient,
      double primalShift,
      double dualShift,
      double prohibitive) {
    for (int s = 0; s < entity.length; s++) {
      double push = sign[s] * gradient[entity[s]];
      if (push > prohibitive && s < firstLog) {
        slack[s] = primalShift * dualShift / push;
        multiplier[s] = push;
        values[entity[s]] = bound[s] + sign[s] * slack[s];
      } else {
        slack[s] = Math.max(0, distance(s, values)) + primalShift;
        multiplier[s] =
            (Math.max(0, push) + dualShift) * Math.min(1, 10 * primalShift / slack[s])
                + logWeight(s) / slack[s];
      }
    }
  }

  /**
   * Subtracts the multipliers from the gradient and adds z / t to Θ; returns the largest difference
   * between a slack and the distance to its bound.
   */
  double linearise(double[] values, double[] gradient, double[] theta) {
    double worst = 0;
    for (int s = 0; s < entity.length; s++) {
      double slope = gradient[entity[s]] - sign[s] * multiplier[s];
      gradient[entity[s]] = Math.abs(slope) <= ROUNDING * multiplier[s] ? 0 : slope;
      theta[entity[s]] += multiplier[s] / slack[s];
      double miss = distance(s, values) - slack[s];
      residual[s] = Math.abs(miss) <= ROUNDING * Math.abs(bound[s]) ? 0 : miss;
      worst = Math.abs(residual[s]) > worst ? Math.abs(residual[s]) : worst;
    }
    return worst;
  }

  /** Asks the next solve to change each product by a multiple of its surplus. */
  void aimAtMultiple(double multiple) {
    for (int s = 0; s < entity.length; s++) {
      productChange[s] = multiple * surplus(s);
    }
  }

  /** Mehrotra's corrector: the target, less a multiple of the direction's second-order term. */
  void aimAtCentre(double target, double correction, double tauStep) {
    for (int s = 0; s < entity.length; s++) {
      double second = slackStep[s] * multiplierStep[s] - logWeight(s) * tauStep * tauStep;
      productChange[s] = target - correction * second;
    }
  }

  /**
   * Gondzio's corrector: brings the products that steps of these lengths would give near the
   * target. {@code tauSquared} is what those steps would multiply the log weights by.
   */
  void aimAtOutliers(double target, double alongPrimal, double alongDual, double tauSquared) {
    for (int s = 0; s < entity.length; s++) {
      double product =
          (slack[s] + alongPrimal * slackStep[s]) * (multiplier[s] + alongDual * multiplierStep[s]);
      productChange[s] = towards(product, target + tauSquared * logWeight(s));
    }
  }

  /** The change that brings a product within range of its target. A huge one is only lowered. */
  static double towards(double product, double target) {
    double most = target * InteriorTuning.CENTRALITY_RANGE;
    double change =
        ScalarFunctions.clip(product, target / InteriorTuning.CENTRALITY_RANGE, most) - product;
    return change < -most ? -most : change;
  }

  /** Adds the products' changes to a right side that removes {@code share} of the residuals. */
  void addToRightSide(double share, double[] side) {
    for (int s = firstLog; s < entity.length; s++) {
      productChange[s] += share * shortfall(s);
    }
    if (share == 0) {
      for (int s = 0; s < entity.length; s++) {
        side[entity[s]] += sign[s] * productChange[s] / slack[s];
      }
      return;
    }
    for (int s = 0; s < entity.length; s++) {
      side[entity[s]] +=
          sign[s] * (productChange[s] - share * multiplier[s] * residual[s]) / slack[s];
    }
  }

  /** The bounds' part of the gap equation, given the solution for that right side. */
  double gapChange(double share, double[] solution) {
    double sum = 0;
    for (int s = 0; s < entity.length; s++) {
      double dt = sign[s] * solution[entity[s]] + share * residual[s];
      double shortfall = shortfall(s);
      sum +=
          productChange[s]
              + share * (surplus(s) - shortfall)
              + ((productChange[s] - multiplier[s] * dt) * residual[s] - dt * shortfall) / slack[s];
    }
    return sum;
  }

  /**
   * A solution, to which {@code tauStep} times the direction of τ has been added.
   *
   * @param share how much of the residuals the solution alone removes
   */
  record Correction(double[] values, double share, double tauStep) {}

  private double slackChange(int s, Correction by) {
    return sign[s] * by.values[entity[s]]
        + (by.share + by.tauStep) * residual[s]
        + by.tauStep * slack[s];
  }

  /** From z dt + t dz = the product's change, in the embedding. */
  private double multiplierChange(int s, Correction by, double slackChange) {
    double change = productChange[s];
    change += s < firstLog ? 0 : by.tauStep * (2 * log[s - firstLog] - shortfall(s));
    return (change - multiplier[s] * slackChange) / slack[s];
  }

  /**
   * How far the direction could go with each of the first so many {@link #WEIGHTS} of a correction
   * added: the primal lengths, then the dual ones.
   */
  double[] limitsWith(Correction by, int weights) {
    double[] limits = new double[2 * WEIGHTS.length];
    Arrays.setAll(limits, at -> at % WEIGHTS.length < weights ? InteriorTuning.LONGEST_STEP : 0);
    double least = WEIGHTS[weights - 1];
    double primal = InteriorTuning.LONGEST_STEP;
    double dual = InteriorTuning.LONGEST_STEP;
    for (int s = 0; s < entity.length; s++) {
      double dt = slackChange(s, by);
      double dz = multiplierChange(s, by, dt);
      if (mayBlock(slack[s], slackStep[s], dt, least, primal)) {
        primal = shorten(limits, 0, slack[s], slackStep[s], dt);
      }
      if (mayBlock(multiplier[s], multiplierStep[s], dz, least, dual)) {
        dual = shorten(limits, WEIGHTS.length, multiplier[s], multiplierStep[s], dz);
      }
    }
    return limits;
  }

  /**
   * A value that the longest step leaves positive under the least weight and under 1 shortens none.
   */
  private static boolean mayBlock(
      double value, double step, double correction, double leastWeight, double longest) {
    return value + longest * (step + correction) < 0
        || value + longest * (step + leastWeight * correction) < 0;
  }

  /** Returns the longest of the limits that it has shortened. */
  static double shorten(double[] limits, int at, double value, double step, double correction) {
    double longest = 0;
    for (int w = 0; w < WEIGHTS.length; w++) {
      double change = step + WEIGHTS[w] * correction;
      if (value + limits[at + w] * change < 0) {
        limits[at + w] = -value / change;
      }
      longest = Math.max(longest, limits[at + w]);
    }
    return longest;
  }

  /** Adds multiples of a correction's primal and dual parts to the direction. */
  void addCorrection(Correction by, double primalWeight, double dualWeight) {
    for (int s = 0; s < entity.length; s++) {
      double dt = slackChange(s, by);
      slackStep[s] += primalWeight * dt;
      multiplierStep[s] += dualWeight * multiplierChange(s, by, dt);
    }
  }

  /**
   * Makes a correction the direction, or adds it to that, and returns what the predictor then
   * allows.
   */
  StepLimits predict(Correction by, boolean adds) {
    double primal = InteriorTuning.LONGEST_STEP;
    double dual = InteriorTuning.LONGEST_STEP;
    double products = 0;
    double alongPrimal = 0;
    double alongDual = 0;
    double secondOrder = 0;
    for (int s = 0; s < entity.length; s++) {
      double change = slackChange(s, by);
      double dt = adds ? slackStep[s] + change : change;
      double dz = multiplierChange(s, by, change) + (adds ? multiplierStep[s] : 0);
      slackStep[s] = dt;
      multiplierStep[s] = dz;
      primal = slack[s] + primal * dt < 0 ? -slack[s] / dt : primal;
      dual = multiplier[s] + dual * dz < 0 ? -multiplier[s] / dz : dual;
      double surplus = surplus(s);
      products += surplus;
      alongPrimal += s < firstLog ? dt * multiplier[s] : -surplus / 2;
      alongDual += s < firstLog ? slack[s] * dz : -surplus / 2;
      secondOrder += s < firstLog ? dt * dz : 0;
    }
    return new StepLimits(
        primal, dual, new double[] {entity.length, products, alongPrimal, alongDual, secondOrder});
  }

  /** Σ t z, less the log weights. */
  double complementarity() {
    double sum = 0;
    for (int s = 0; s < entity.length; s++) {
      sum += surplus(s);
    }
    return sum;
  }

  /** Takes steps of these lengths, and divides each side by the τ that it reaches. */
  void move(double primal, double primalTau, double dual, double dualTau) {
    for (int s = 0; s < entity.length; s++) {
      slack[s] = (slack[s] + primal * slackStep[s]) / primalTau;
      multiplier[s] = (multiplier[s] + dual * multiplierStep[s]) / dualTau;
    }
  }

  long bytes() {
    return 61L * entity.length;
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
          / sums[0];
    }
  }
}
