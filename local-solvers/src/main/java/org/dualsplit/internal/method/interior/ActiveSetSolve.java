package org.dualsplit.internal.method.interior;

import org.dualsplit.internal.method.presolve.ScaledProblem;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Task;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.runtime.WorkerValue;

/**
 * Takes a nearly optimal point to the optimum of its active set. A bound is active where the slope
 * towards it outweighs the distance from it (Hintermüller, Ito and Kunisch, 2002). Those bounds
 * become equalities and the others are dropped, which leaves one linear system. A point that runs
 * off along a ray has an active set too, and is made an exact ray in the same way.
 */
public final class ActiveSetSolve {
  /**
   * The proximal weight of an entity that no bound holds, against the ratio of prices to values. It
   * is the square root of the rounding, so each solve gains about half the digits.
   */
  private static final double FREE = 1e-8;

  /** The weight that holds an entity at its bound. */
  private static final double HELD = 1e30;

  /** Two solves gain all the digits, and the third is for a badly conditioned set. */
  private static final int SOLVES = 3;

  /** A point is multiplied by this to make a ray, so that no cost or bound counts beside it. */
  private static final double RAY_LENGTH = 0x1p200;

  /** Under this fraction of a ray's typical entry lies what stays bounded. Try 10⁻⁷ to 10⁻⁵. */
  private static final double RAY_NOISE = 1e-6;

  private final NewtonSolver solver;
  private final WorkerValue<BatchStart.SavedPoint> aside;
  private final double priceForValue;

  /** Sets the workers' point aside. */
  public ActiveSetSolve(NewtonSolver solver, double priceForValue) {
    this.solver = solver;
    this.priceForValue = priceForValue;
    aside = solver.points().make((point, mailbox) -> BatchStart.SavedPoint.of(point));
  }

  /** Goes back to that point, so that the interior method can go on. */
  public void restorePoint() {
    WorkerValue<BatchStart.SavedPoint> saved = aside;
    solver.points().defer((point, mailbox) -> saved.take(mailbox).copyTo(point));
    InteriorIterate.share(solver.points());
  }

  /** Frees that point, where the method ends here. */
  public void dropPoint() {
    solver.points().free(aside);
  }

  /**
   * Moves the workers to a point that another method found, and returns its ratio of prices to
   * values.
   */
  public static double adoptPoint(NewtonSolver solver) {
    InteriorIterate.share(solver.points());
    InteriorIterate.Sizes sizes = InteriorIterate.sizes(solver.points(), Double.POSITIVE_INFINITY);
    double ratio = sizes.price() / sizes.value();
    return ratio > 0 && Double.isFinite(ratio) ? ratio : 1;
  }

  /** Guesses the active set at the workers' point, and moves them to its optimum. */
  public void next() {
    WorkerGroup<InteriorIterate> workers = solver.points();
    double ratio = priceForValue;
    Job<InteriorIterate> job = workers.job().then((point, mailbox) -> hold(point, ratio));
    solver.factor(InteriorIterate.addSharing(job), ratio);
    for (int solve = 0; solve < SOLVES; solve++) {
      solver.solveUncounted((point, mailbox) -> setRightSide(point, ratio, 1));
      workers.defer((point, mailbox) -> moveValues(point, ratio));
      workers.defer((point, mailbox) -> movePrices(point, ratio));
      InteriorIterate.share(workers);
    }
  }

  /**
   * Takes the prices, or else the values, to the nearest exact ray of their active set. Prices then
   * have Aᵀy = 0 on the variables off their bounds, and values have A x = 0 on the binding rows.
   */
  public void projectOnRay(boolean ofPrices) {
    double ratio = priceForValue;
    project((point, mailbox) -> holdForRay(point, ratio, ofPrices), ofPrices);
    InteriorIterate.Sizes sizes = InteriorIterate.sizes(solver.points(), Double.POSITIVE_INFINITY);
    double noise = RAY_NOISE * (ofPrices ? sizes.price() : sizes.value());
    project((point, mailbox) -> dropNoise(point, ratio, ofPrices, noise), ofPrices);
  }

  private void project(Task.Stage<InteriorIterate> guess, boolean ofPrices) {
    WorkerGroup<InteriorIterate> workers = solver.points();
    double ratio = priceForValue;
    solver.factor(
        InteriorIterate.addSharing(workers.job().then(guess)),
        new ProximalWeights.Pair(0, FREE / ratio));
    for (int solve = 0; solve < SOLVES; solve++) {
      solver.solveUncounted((point, mailbox) -> setRightSide(point, ratio, ofPrices ? 0 : 1));
      workers.defer(
          ofPrices
              ? (point, mailbox) -> movePrices(point, ratio)
              : (point, mailbox) -> moveValues(point, ratio));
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
      point.theta[e] = (isHeld ? HELD : row < 0 ? FREE : 1 / HELD) * priceForValue;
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
      boolean isUnstopped =
          Double.isInfinite(point.gradient[e] > 0 ? problem.lower[e] : problem.upper[e]);
      if (ofPrices && row < 0 && isUnstopped) {
        point.theta[e] = FREE * priceForValue;
      } else if (ofPrices && row >= 0 && (isUnstopped || Math.abs(point.duals[row]) < noise)) {
        point.theta[e] = priceForValue / HELD;
        point.duals[row] = 0;
      } else if (!ofPrices
          && (value < problem.lower[e]
              || value > problem.upper[e]
              || (row < 0 && Math.abs(value) < noise))) {
        point.theta[e] = HELD * priceForValue;
        point.values[e] = 0;
      }
    }
    setRayDiagonal(point, priceForValue);
  }

  /** A row that is not held is left out, even an equality. */
  private static void setRayDiagonal(InteriorIterate point, double priceForValue) {
    point.setDiagonal(true);
    for (int e = point.problem.variables; e < point.values.length; e++) {
      if (!isHeld(point, e, priceForValue)) {
        point.system.diagonal[e] = HELD / priceForValue;
      }
    }
  }

  private static void moveValues(InteriorIterate point, double priceForValue) {
    for (int e = 0; e < point.values.length; e++) {
      point.values[e] += isHeld(point, e, priceForValue) ? 0 : point.correction[e];
    }
  }

  private static void movePrices(InteriorIterate point, double priceForValue) {
    for (int row = 0, e = point.problem.variables; e < point.values.length; e++, row++) {
      point.duals[row] += isHeld(point, e, priceForValue) ? point.system.solution[e] : 0;
    }
  }

  private static boolean isHeld(InteriorIterate point, int e, double priceForValue) {
    return point.theta[e] == HELD * priceForValue;
  }

  /** The slope of an entity's log term. */
  private static double logSlope(InteriorIterate point, int e) {
    ScaledProblem problem = point.problem;
    return e < problem.variables && problem.logs[e] > 0 ? -problem.logs[e] / point.values[e] : 0;
  }

  private static void hold(InteriorIterate point, double priceForValue) {
    ScaledProblem problem = point.problem;
    point.findGradient();
    for (int e = 0, row = -problem.variables; e < point.values.length; e++, row++) {
      double value =
          row < 0
              ? point.values[e]
              : point.activity[row] - problem.softness[row] * point.duals[row];
      double ofLog = logSlope(point, e);
      double pushed = value - (point.gradient[e] + ofLog) / priceForValue;
      boolean atLower = pushed <= problem.lower[e] && (ofLog == 0 || problem.lower[e] > 0);
      if (atLower || pushed >= problem.upper[e]) {
        point.values[e] = atLower ? problem.lower[e] : problem.upper[e];
        point.theta[e] = HELD * priceForValue;
      } else {
        point.values[e] = value;
        point.theta[e] = ofLog == 0 ? FREE * priceForValue : -ofLog / value;
        if (row >= 0) {
          point.duals[row] = 0;
        }
      }
    }
    point.setDiagonal(true);
  }

  private static void setRightSide(
      InteriorIterate point, double priceForValue, double ofRowResidual) {
    point.findGradient();
    for (int e = 0; e < point.values.length; e++) {
      point.system.rightSide[e] =
          isHeld(point, e, priceForValue) ? 0 : -(point.gradient[e] + logSlope(point, e));
    }
    point.eliminateRowValues(ofRowResidual);
  }
}
