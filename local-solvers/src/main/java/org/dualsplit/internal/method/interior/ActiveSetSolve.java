package org.dualsplit.internal.method.interior;

import org.dualsplit.internal.method.presolve.ScaledProblem;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.runtime.WorkerValue;

/**
 * Takes a nearly optimal point to the optimum of its active set. A bound is active where the slope
 * towards it outweighs the distance from it (Hintermüller, Ito and Kunisch, 2002). Those bounds
 * become equalities and the others are dropped, which leaves one linear system.
 */
public final class ActiveSetSolve {
  /**
   * The proximal weight of an entity that no bound holds, against the ratio of prices to values. It
   * is the square root of the rounding, so each solve gains about half the digits.
   */
  static final double FREE = 1e-8;

  /** The weight that holds an entity at its bound. */
  static final double HELD = 1e30;

  /** Two solves gain all the digits, and the third is for a badly conditioned set. */
  static final int SOLVES = 3;

  private final NewtonSolver solver;
  private final WorkerValue<SavedPoint> aside;
  private final double priceForValue;

  /** Sets the workers' point aside. */
  public ActiveSetSolve(NewtonSolver solver, double priceForValue) {
    this.solver = solver;
    this.priceForValue = priceForValue;
    aside = solver.points().make((point, mailbox) -> SavedPoint.of(point));
  }

  /** Goes back to that point and frees it, so that the interior method can go on. */
  public void restorePoint() {
    WorkerValue<SavedPoint> saved = aside;
    solver.points().defer((point, mailbox) -> saved.take(mailbox).copyTo(point));
    InteriorIterate.share(solver.points());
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

  /** Moves the prices, or else the values, to the nearest exact ray; see {@link RayProjection}. */
  public void projectOnRay(boolean ofPrices) {
    RayProjection.run(solver, priceForValue, ofPrices);
  }

  static void moveValues(InteriorIterate point, double priceForValue) {
    for (int e = 0; e < point.values.length; e++) {
      point.values[e] += isHeld(point, e, priceForValue) ? 0 : point.correction[e];
    }
  }

  static void movePrices(InteriorIterate point, double priceForValue) {
    for (int row = 0, e = point.problem.variables; e < point.values.length; e++, row++) {
      point.duals[row] += isHeld(point, e, priceForValue) ? point.system.solution[e] : 0;
    }
  }

  static boolean isHeld(InteriorIterate point, int e, double priceForValue) {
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

  static void setRightSide(InteriorIterate point, double priceForValue, double ofRowResidual) {
    point.findGradient();
    for (int e = 0; e < point.values.length; e++) {
      point.system.rightSide[e] =
          isHeld(point, e, priceForValue) ? 0 : -(point.gradient[e] + logSlope(point, e));
    }
    point.eliminateRowValues(ofRowResidual);
  }
}
