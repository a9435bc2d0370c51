package org.dualsplit.internal.method.dual;

import java.io.Serializable;
import java.util.Arrays;

/**
 * One scenario's L-BFGS recursion and line search, on the driver. Every point tried costs a round,
 * so the search is nonmonotone: a step is accepted if it ends below the highest of the last few
 * points (Grippo, Lampariello and Lucidi). Otherwise it backtracks. A direction that does not
 * descend is replaced by the gradient step L⁻¹g, which always does.
 */
final class LbfgsLineSearch implements Serializable {
  private static final long serialVersionUID = 1;

  private final int maxPairs;
  private final ProximalCentreRule centreRule = new ProximalCentreRule();

  /** By pair: the least sᵀy that it may count with; 0 for a pair that must not be used. */
  private final double[] minCurvature = new double[QuasiNewtonTuning.MAX_PAIRS];

  /** How far the last few accepted points lie above the current one. */
  private final double[] recentValueOffsets = new double[QuasiNewtonTuning.NONMONOTONE_WINDOW];

  private double[] sums = new double[0];
  private int lane;
  private int lanes;
  private int accepted;
  private double value;
  private boolean skipsAcceptanceTest = true;
  private double slope;
  private double stepLength;
  private double lastMove;
  private int backtracks;

  LbfgsLineSearch(int maxPairs) {
    this.maxPairs = maxPairs;
  }

  private double sum(int entry) {
    return sums[entry * lanes + lane];
  }

  /**
   * Reads the inner products after the step in slot {@code newest}, and writes this lane of the
   * next move.
   */
  void decide(double[] model, int inLane, int newest, LbfgsStep next) {
    sums = model;
    lane = inLane;
    lanes = next.forward().length;
    if (skipsAcceptanceTest) {
      Arrays.fill(recentValueOffsets, 0);
      minCurvature[newest] = 0;
    } else if (!isAccepted(newest)) {
      backtrack(newest, next);
      return;
    }
    value = sum(LbfgsInnerProducts.VALUE);
    recentValueOffsets[++accepted % QuasiNewtonTuning.NONMONOTONE_WINDOW] = 0;
    backtracks = 0;
    double promised = direction(newest, next);
    // A new centre changes φ, so the step taken with it is neither judged nor learnt from.
    skipsAcceptanceTest =
        centreRule.isDue(
            Math.max(promised, sum(LbfgsInnerProducts.RESIDUAL)), sum(LbfgsInnerProducts.DRIFT));
    next.recentre()[lane] = skipsAcceptanceTest;
    next.forward()[lane] = true;
  }

  private boolean isAccepted(int newest) {
    double measured = sum(LbfgsInnerProducts.VALUE) - value;
    double trapezium = sum(LbfgsInnerProducts.SLOPE) + sum(LbfgsInnerProducts.SLOPE_CHANGE) / 2;
    // Near the optimum the values differ by less than their rounding, so the change is estimated
    // from the slopes.
    double change =
        Math.abs(measured - trapezium)
                <= QuasiNewtonTuning.VALUE_ROUNDING * sum(LbfgsInnerProducts.MAGNITUDE)
            ? trapezium
            : measured;
    value = sum(LbfgsInnerProducts.VALUE);
    double highest = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < QuasiNewtonTuning.NONMONOTONE_WINDOW; i++) {
      recentValueOffsets[i] -= change;
      highest = Math.max(highest, recentValueOffsets[i]);
    }
    minCurvature[newest] =
        QuasiNewtonTuning.MIN_CURVATURE_RATIO * Math.abs(sum(LbfgsInnerProducts.SLOPE));
    if (backtracks == 0) {
      slope = sum(LbfgsInnerProducts.SLOPE);
      stepLength = 1;
      lastMove = 1;
    }
    if (stepLength == 0) {
      Arrays.fill(minCurvature, 0);
      return true;
    }
    return slope <= 0 && highest >= -QuasiNewtonTuning.SUFFICIENT_DECREASE * stepLength * slope;
  }

  private void backtrack(int newest, LbfgsStep next) {
    double climb = -recentValueOffsets[accepted % QuasiNewtonTuning.NONMONOTONE_WINDOW];
    double share = -slope * stepLength / (2 * (climb - slope * stepLength));
    boolean hopeless = ++backtracks > QuasiNewtonTuning.MAX_BACKTRACKS || !(slope < 0);
    double target = hopeless ? 0 : stepLength * (share > 0.02 ? Math.min(share, 0.5) : 0.02);
    next.weights()[(1 + 2 * newest) * lanes + lane] = (target - stepLength) / lastMove;
    lastMove = target - stepLength;
    stepLength = target;
  }

  /** The two-loop recursion, on the coefficients of the stored vectors. Returns −gᵀd. */
  private double direction(int newest, LbfgsStep next) {
    int[] pairs = new int[next.filled()];
    int count = 0;
    for (int age = 0; age < next.filled(); age++) {
      int pair = Math.floorMod(newest - age, maxPairs);
      if (minCurvature[pair] > 0
          && sum(LbfgsInnerProducts.sy(pair, pair)) > -0.01 * minCurvature[pair]) {
        pairs[count++] = pair;
      }
    }
    double[] ofChange = new double[count];
    for (int i = 0; i < count; i++) {
      double product = sum(LbfgsInnerProducts.sg(pairs[i]));
      for (int j = 0; j < i; j++) {
        product -= ofChange[j] * sum(LbfgsInnerProducts.sy(pairs[i], pairs[j]));
      }
      ofChange[i] = product / curvature(pairs[i]);
    }
    double scale = count == 0 ? 1 : scale(pairs[0]);
    double[] ofStep = new double[count];
    double promised = scale * sum(LbfgsInnerProducts.RESIDUAL);
    for (int i = count - 1; i >= 0; i--) {
      double product = scale * sum(LbfgsInnerProducts.yhg(pairs[i]));
      for (int j = 0; j < count; j++) {
        product -= scale * ofChange[j] * sum(LbfgsInnerProducts.yhy(pairs[i], pairs[j]));
        product += j > i ? ofStep[j] * sum(LbfgsInnerProducts.sy(pairs[j], pairs[i])) : 0;
      }
      ofStep[i] = ofChange[i] - product / curvature(pairs[i]);
      next.weights()[(1 + 2 * pairs[i]) * lanes + lane] = -ofStep[i];
      next.weights()[(2 + 2 * pairs[i]) * lanes + lane] = scale * ofChange[i];
      promised +=
          ofStep[i] * sum(LbfgsInnerProducts.sg(pairs[i]))
              - scale * ofChange[i] * sum(LbfgsInnerProducts.yhg(pairs[i]));
    }
    next.weights()[lane] = -scale;
    return promised;
  }

  private double curvature(int pair) {
    return Math.max(minCurvature[pair], sum(LbfgsInnerProducts.sy(pair, pair)));
  }

  private double scale(int pair) {
    double ratio = sum(LbfgsInnerProducts.sy(pair, pair)) / sum(LbfgsInnerProducts.yhy(pair, pair));
    return ratio > 0 ? Math.min(ratio, QuasiNewtonTuning.MAX_INITIAL_SCALE) : 1;
  }
}
