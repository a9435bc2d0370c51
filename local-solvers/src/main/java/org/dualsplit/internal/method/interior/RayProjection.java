package org.dualsplit.internal.method.interior;

import org.dualsplit.internal.method.presolve.ScaledProblem;
import org.dualsplit.internal.runtime.Task;
import org.dualsplit.internal.runtime.WorkerGroup;

/**
 * Makes an exact ray of a point that is running off along one. It is an {@link ActiveSetSolve} with
 * no costs and with every bound at zero. Prices then have Aᵀy = 0 on the variables off their
 * bounds, and values have A x = 0 on the binding rows. One side is done at a time, as the other's
 * rounding would spoil it.
 */
final class RayProjection {
  /** A point is multiplied by this to make a ray, so that no cost or bound counts beside it. */
  private static final double RAY_LENGTH = 0x1p200;

  /** Under this fraction of a ray's typical entry lies what stays bounded. Try 10⁻⁷ to 10⁻⁵. */
  private static final double RAY_NOISE = 1e-6;

  private RayProjection() {}

  /** {@code ratio} is the size of a price for each unit of a value. */
  static void run(NewtonSolver solver, double ratio, boolean ofPrices) {
    project(solver, ratio, ofPrices, (point, mailbox) -> holdForRay(point, ratio, ofPrices));
    InteriorIterate.Sizes sizes = InteriorIterate.sizes(solver.points(), Double.POSITIVE_INFINITY);
    double noise = RAY_NOISE * (ofPrices ? sizes.price() : sizes.value());
    project(solver, ratio, ofPrices, (point, mailbox) -> dropNoise(point, ratio, ofPrices, noise));
  }

  private static void project(
      NewtonSolver solver, double ratio, boolean ofPrices, Task.Stage<InteriorIterate> guess) {
    WorkerGroup<InteriorIterate> workers = solver.points();
    solver.factor(
        InteriorIterate.addSharing(workers.job().then(guess)),
        new ProximalWeights.Pair(0, ActiveSetSolve.FREE / ratio));
    for (int solve = 0; solve < ActiveSetSolve.SOLVES; solve++) {
      solver.solveUncounted(
          (point, mailbox) -> ActiveSetSolve.setRightSide(point, ratio, ofPrices ? 0 : 1));
      workers.defer(
          ofPrices
              ? (point, mailbox) -> ActiveSetSolve.movePrices(point, ratio)
              : (point, mailbox) -> ActiveSetSolve.moveValues(point, ratio));
      InteriorIterate.share(workers);
    }
  }

  /** No ray moves what has two bounds, so that is always held. */
  private static void holdForRay(InteriorIterate point, double priceForValue, boolean ofPrices) {
    ScaledProblem problem = point.problem;
    point.findGradient();
    for (int e = 0, row = -problem.variables; e < point.values.length; e++, row++) {
      double pushed = point.values[e] - point.gradient[e] / priceForValue;
      boolean isHeld =
          Double.isFinite(problem.upper[e] - problem.lower[e])
              || pushed <= problem.lower[e]
              || pushed >= problem.upper[e];
      if (row < 0) {
        isHeld |= !ofPrices && problem.quadratic[e] > 0 && problem.cross.length(e) == 0;
      } else {
        isHeld &= !ofPrices || problem.softness[row] == 0;
        point.duals[row] *= isHeld && ofPrices ? RAY_LENGTH : 0;
      }
      point.values[e] *= isHeld || ofPrices ? 1 : RAY_LENGTH;
      point.theta[e] =
          (isHeld ? ActiveSetSolve.HELD : row < 0 ? ActiveSetSolve.FREE : 1 / ActiveSetSolve.HELD)
              * priceForValue;
    }
    setRayDiagonal(point, priceForValue);
  }

  /**
   * The second guess sets to zero the entries that the first has left tiny, or with the wrong sign.
   */
  private static void dropNoise(
      InteriorIterate point, double priceForValue, boolean ofPrices, double noise) {
    ScaledProblem problem = point.problem;
    point.findGradient();
    for (int e = 0, row = -problem.variables; e < point.values.length; e++, row++) {
      double value = point.values[e];
      boolean isUnstopped = !point.isStopped(e);
      if (ofPrices && row < 0 && isUnstopped) {
        point.theta[e] = ActiveSetSolve.FREE * priceForValue;
      } else if (ofPrices && row >= 0 && (isUnstopped || Math.abs(point.duals[row]) < noise)) {
        point.theta[e] = priceForValue / ActiveSetSolve.HELD;
        point.duals[row] = 0;
      } else if (!ofPrices
          && (value < problem.lower[e]
              || value > problem.upper[e]
              || (row < 0 && Math.abs(value) < noise))) {
        point.theta[e] = ActiveSetSolve.HELD * priceForValue;
        point.values[e] = 0;
      }
    }
    setRayDiagonal(point, priceForValue);
  }

  /** A row that is not held is left out, even an equality. */
  private static void setRayDiagonal(InteriorIterate point, double priceForValue) {
    point.setDiagonal(true);
    for (int e = point.problem.variables; e < point.values.length; e++) {
      if (!ActiveSetSolve.isHeld(point, e, priceForValue)) {
        point.system.diagonal[e] = ActiveSetSolve.HELD / priceForValue;
      }
    }
  }
}
