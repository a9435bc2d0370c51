package org.dualsplit.internal.dual;

import java.util.Arrays;

/**
 * One scenario's L-BFGS recursion and line search, on the driver. Every point tried costs a round,
 * so the search is nonmonotone: a step is accepted if it ends below the highest of the last few
 * points (Grippo, Lampariello and Lucidi). Otherwise it backtracks. A direction that does not
 * descend is replaced by the gradient step L⁻¹g, which always does.
 */
final class Search {

  private final int ring;
  private final Centring centring = new Centring();

  /** By pair: the least sᵀy that it may count with; 0 for a pair that must not be used. */
  private final double[] least = new double[QuasiNewtonTuning.MAX_PAIRS];

  /** How far the last few accepted points lie above the current one. */
  private final double[] above = new double[QuasiNewtonTuning.NONMONOTONE_WINDOW];

  private double[] sums = new double[0];
  private int lane;
  private int lanes;
  private int accepted;
  private double value;
  private boolean fresh = true;
  private double slope;
  private double position;
  private double lastMove;
  private int retreats;

  Search(int ring) {
    this.ring = ring;
  }

  private double sum(int entry) {
    return sums[entry * lanes + lane];
  }

  /**
   * Reads the model after the step in slot {@code newest}, and writes this lane of the next move.
   */
  void decide(double[] model, int inLane, int newest, Move next) {
    sums = model;
    lane = inLane;
    lanes = next.forward().length;
    if (fresh) {
      Arrays.fill(above, 0);
      least[newest] = 0;
    } else if (!stands(newest)) {
      retreat(newest, next);
      return;
    }
    value = sum(Model.VALUE);
    above[++accepted % QuasiNewtonTuning.NONMONOTONE_WINDOW] = 0;
    retreats = 0;
    double promised = direction(newest, next);
    // A new centre changes φ, so the step taken with it is neither judged nor learnt from.
    fresh = centring.isDue(Math.max(promised, sum(Model.RESIDUAL)), sum(Model.DRIFT));
    next.recentre()[lane] = fresh;
    next.forward()[lane] = true;
  }

  private boolean stands(int newest) {
    double measured = sum(Model.VALUE) - value;
    double trapezium = sum(Model.SLOPE) + sum(Model.RISE) / 2;
    // Near the optimum the values differ by less than their rounding, but the slopes still tell.
    double change =
        Math.abs(measured - trapezium) <= QuasiNewtonTuning.VALUE_ROUNDING * sum(Model.MAGNITUDE)
            ? trapezium
            : measured;
    value = sum(Model.VALUE);
    double highest = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < QuasiNewtonTuning.NONMONOTONE_WINDOW; i++) {
      above[i] -= change;
      highest = Math.max(highest, above[i]);
    }
    least[newest] = QuasiNewtonTuning.MIN_CURVATURE_RATIO * Math.abs(sum(Model.SLOPE));
    if (retreats == 0) {
      slope = sum(Model.SLOPE);
      position = 1;
      lastMove = 1;
    }
    if (position == 0) {
      Arrays.fill(least, 0);
      return true;
    }
    return slope <= 0 && highest >= -QuasiNewtonTuning.SUFFICIENT_DECREASE * position * slope;
  }

  private void retreat(int newest, Move next) {
    double climb = -above[accepted % QuasiNewtonTuning.NONMONOTONE_WINDOW];
    double share = -slope * position / (2 * (climb - slope * position));
    boolean hopeless = ++retreats > QuasiNewtonTuning.MAX_BACKTRACKS || !(slope < 0);
    double target = hopeless ? 0 : position * (share > 0.02 ? Math.min(share, 0.5) : 0.02);
    next.weights()[(1 + 2 * newest) * lanes + lane] = (target - position) / lastMove;
    lastMove = target - position;
    position = target;
  }

  /** The two-loop recursion, on the coefficients of the stored vectors. Returns −gᵀd. */
  private double direction(int newest, Move next) {
    int[] pairs = new int[next.filled()];
    int count = 0;
    for (int age = 0; age < next.filled(); age++) {
      int pair = Math.floorMod(newest - age, ring);
      if (least[pair] > 0 && sum(Model.sy(pair, pair)) > -0.01 * least[pair]) {
        pairs[count++] = pair;
      }
    }
    double[] ofChange = new double[count];
    for (int i = 0; i < count; i++) {
      double product = sum(Model.sg(pairs[i]));
      for (int j = 0; j < i; j++) {
        product -= ofChange[j] * sum(Model.sy(pairs[i], pairs[j]));
      }
      ofChange[i] = product / curvature(pairs[i]);
    }
    double scale = count == 0 ? 1 : scale(pairs[0]);
    double[] ofStep = new double[count];
    double promised = scale * sum(Model.RESIDUAL);
    for (int i = count - 1; i >= 0; i--) {
      double product = scale * sum(Model.yhg(pairs[i]));
      for (int j = 0; j < count; j++) {
        product -= scale * ofChange[j] * sum(Model.yhy(pairs[i], pairs[j]));
        product += j > i ? ofStep[j] * sum(Model.sy(pairs[j], pairs[i])) : 0;
      }
      ofStep[i] = ofChange[i] - product / curvature(pairs[i]);
      next.weights()[(1 + 2 * pairs[i]) * lanes + lane] = -ofStep[i];
      next.weights()[(2 + 2 * pairs[i]) * lanes + lane] = scale * ofChange[i];
      promised +=
          ofStep[i] * sum(Model.sg(pairs[i])) - scale * ofChange[i] * sum(Model.yhg(pairs[i]));
    }
    next.weights()[lane] = -scale;
    return promised;
  }

  private double curvature(int pair) {
    return Math.max(least[pair], sum(Model.sy(pair, pair)));
  }

  private double scale(int pair) {
    double ratio = sum(Model.sy(pair, pair)) / sum(Model.yhy(pair, pair));
    return ratio > 0 ? Math.min(ratio, QuasiNewtonTuning.MAX_INITIAL_SCALE) : 1;
  }
}
