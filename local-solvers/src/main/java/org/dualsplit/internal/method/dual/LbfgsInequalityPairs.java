package org.dualsplit.internal.method.dual;

import java.io.Serializable;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.metric.FactoredMetric;
import org.jspecify.annotations.Nullable;

/**
 * A worker's L-BFGS memory on the inequality and soft rows, whose duals stop at zero. As in
 * Bertsekas's two-metric projection, a dual that a gradient step would take to zero goes there, and
 * the model covers the others. That set changes, so the inner products are redone each round.
 */
final class LbfgsInequalityPairs implements Serializable {
  private static final long serialVersionUID = 1;

  private final DualPoint point;
  private final int[] cells;
  private final double[][] steps = new double[QuasiNewtonTuning.MAX_PAIRS][0];
  private final double[][] changes = new double[QuasiNewtonTuning.MAX_PAIRS][0];

  /** The gradient without the bounds' part. */
  private final double[] smoothGradient;

  /** The gradient, and H, on the rows that the model covers; 0 on the others. */
  private final double[] gradient;

  private final double[] inverse;
  private final double[] work;

  LbfgsInequalityPairs(CommonWorkerState worker, DualPoint point, int[] cells) {
    this.point = point;
    this.cells = cells;
    smoothGradient = worker.panels().allocate(cells.length);
    gradient = worker.panels().allocate(cells.length);
    inverse = worker.panels().allocate(cells.length);
    work = worker.panels().allocate(cells.length);
  }

  void step(CommonWorkerState worker, LbfgsStep move) {
    int lanes = worker.lanes();
    if (move.slot() == move.filled()) {
      steps[move.slot()] = worker.panels().allocate(cells.length);
      changes[move.slot()] = worker.panels().allocate(cells.length);
    }
    double[] weights = move.weights();
    for (int c = 0, at = 0; c < cells.length; c++) {
      for (int k = 0, i = cells[c] * lanes; k < lanes; k++, i++, at++) {
        double along = 0;
        double solved = weights[k] * gradient[at];
        for (int pair = 0; pair < move.filled(); pair++) {
          along += weights[(1 + 2 * pair) * lanes + k] * steps[pair][at];
          solved += weights[(2 + 2 * pair) * lanes + k] * changes[pair][at];
        }
        double dual = point.duals[i];
        double next = dual + along + inverse[at] * solved;
        if (move.forward()[k]) {
          double sign = dual != 0 ? dual : -gradient[at];
          boolean crosses = next * sign <= 0 && point.lower[i] < point.upper[i];
          next = inverse[at] == 0 || crosses ? 0 : next;
        }
        point.duals[i] = ScalarFunctions.admissible(next, point.lower[i], point.upper[i]);
        steps[move.slot()][at] = point.duals[i] - dual;
      }
    }
  }

  /** Adds these rows' terms to the inner products. */
  void addInnerProducts(CommonWorkerState worker, @Nullable LbfgsStep move, double[] model) {
    int lanes = worker.lanes();
    FactoredMetric metric = point.metric;
    for (int c = 0, at = 0; c < cells.length; c++) {
      double softness = point.softness(cells[c]);
      double fixed = 1 / metric.inverse(cells[c]);
      for (int k = 0, i = cells[c] * lanes; k < lanes; k++, i++, at++) {
        double dual = point.duals[i];
        double lower = point.lower[i];
        double upper = point.upper[i];
        double next = softness * dual - point.activity[i];
        if (move != null) {
          double step = steps[move.slot()][at];
          changes[move.slot()][at] = next - smoothGradient[at];
          model[LbfgsInnerProducts.SLOPE * lanes + k] +=
              step == 0 ? 0 : step * (smoothGradient[at] + (2 * dual - step > 0 ? upper : lower));
          model[LbfgsInnerProducts.SLOPE_CHANGE * lanes + k] += step * (next - smoothGradient[at]);
        }
        smoothGradient[at] = next;
        double slope =
            dual == 0
                ? -ScalarFunctions.excess(-next, lower, upper)
                : next + (dual > 0 ? upper : lower);
        double curvature =
            softness
                + (point.curvatureDiagonal.length > 0 && point.curvatureDiagonal[i] > 0
                    ? point.curvatureDiagonal[i]
                    : fixed);
        boolean stops =
            lower < upper && (dual == 0 ? slope == 0 : (dual - slope / curvature) * dual <= 0);
        gradient[at] = stops ? 0 : slope;
        inverse[at] = stops ? 0 : 1 / curvature;
        model[LbfgsInnerProducts.RESIDUAL * lanes + k] +=
            stops ? dual * slope : slope * slope / curvature;
        model[LbfgsInnerProducts.VALUE * lanes + k] +=
            ScalarFunctions.support(dual, lower, upper) + softness * dual * dual / 2;
      }
    }
    if (move != null && cells.length > 0) {
      addProducts(worker.kernels(), move.filledAfter(), lanes, model);
    }
  }

  private void addProducts(Kernels kernels, int filled, int lanes, double[] model) {
    int length = cells.length * lanes;
    double[] withSteps = new double[filled * lanes];
    double[] withChanges = new double[filled * lanes];
    for (int other = -1; other < filled; other++) {
      double[] vector = other < 0 ? gradient : changes[other];
      for (int at = 0; at < length; at++) {
        work[at] = inverse[at] == 0 ? 0 : vector[at];
      }
      kernels.innerProducts(steps, filled, work, length, lanes, withSteps);
      for (int at = 0; at < length; at++) {
        work[at] *= inverse[at];
      }
      int needed = other < 0 ? filled : other + 1;
      kernels.innerProducts(changes, needed, work, length, lanes, withChanges);
      for (int pair = 0; pair < filled; pair++) {
        kernels.add(
            lanes,
            1,
            withSteps,
            pair * lanes,
            model,
            (other < 0 ? LbfgsInnerProducts.sg(pair) : LbfgsInnerProducts.sy(pair, other)) * lanes);
        if (pair < needed) {
          kernels.add(
              lanes,
              1,
              withChanges,
              pair * lanes,
              model,
              (other < 0 ? LbfgsInnerProducts.yhg(pair) : LbfgsInnerProducts.yhy(pair, other))
                  * lanes);
        }
      }
    }
  }
}
