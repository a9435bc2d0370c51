package org.dualsplit.internal.method.interior;

import java.util.Arrays;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.kernel.BlockSparseMatrix;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.Iterate;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;

/**
 * A worker's interior point. Each row has a value w within its bounds, and A x − w = y / penalty,
 * which is 0 for a hard row. Entities are the home variables and then the own rows.
 */
final class InteriorIterate implements Iterate, SizedState {
  private static final long serialVersionUID = 1;

  final NewtonSystem system;
  private final LocalProblem problem;
  private final int variables;
  private final double[] lower;
  private final double[] upper;
  private final double[] linear;
  private final double[] quadratic;

  /** A proximal weight that makes a slightly indefinite Hessian definite. */
  private final double[] proximal;

  private final double[] softness;
  private final double crossTermWeight;
  final BoundSlacks slacks;
  private final double[] values;
  private final double[] duals;
  private final double[] clipped;
  private final double[] activity;
  private final double[] dualSlope;

  /** The Lagrangian's gradient by entity. */
  private final double[] gradient;

  private final double[] theta;
  private final double[] rightSide;
  private final double[] step;
  private double[] residuals = new double[2];

  InteriorIterate(CommonWorkerState worker, NewtonSystem system, InteriorAttempt attempt) {
    this.system = system;
    problem = worker.problem();
    variables = system.variables;
    int size = system.size;
    int steps = problem.steps();
    AttemptProblem target = AttemptProblem.of(worker, system, attempt);
    lower = target.lower();
    upper = target.upper();
    linear = target.linear();
    quadratic = target.quadratic();
    softness = target.softness();
    crossTermWeight = target.cross();
    proximal = new double[variables];
    Arrays.setAll(proximal, e -> target.cross() * worker.diagonalShift(e / steps));
    double[] logs = target.logs();
    slacks = new BoundSlacks(lower, upper, logs);
    values = new double[size];
    Arrays.setAll(values, e -> ScalarFunctions.clip(0, lower[e], upper[e]));
    duals = new double[system.rows.held()];
    activity = new double[duals.length];
    clipped = new double[problem.variables().count() * steps];
    Arrays.fill(clipped, Double.NaN);
    dualSlope = new double[clipped.length];
    gradient = new double[size];
    theta = new double[size];
    rightSide = new double[size];
    step = new double[size];
  }

  private boolean isFixed(int e) {
    return lower[e] == upper[e];
  }

  private boolean isFreeRow(int e) {
    return e >= variables && Double.isInfinite(lower[e]) && Double.isInfinite(upper[e]);
  }

  void sendActivity(Mailbox mailbox) {
    system
        .rows
        .matrix()
        .multiplyHome(BlockSparseMatrix.CoefficientForm.SIGNED, values, activity, 1);
    system.rows.matrix().halo().sendPartials(activity, problem.steps(), mailbox);
  }

  void receiveActivity(Mailbox mailbox) {
    system.rows.matrix().halo().addPartials(activity, problem.steps(), mailbox);
  }

  private double rowResidual(int e) {
    return isFreeRow(e)
        ? 0
        : activity[e - variables] - values[e] - softness[e] * duals[e - variables];
  }

  private void findGradient() {
    system
        .rows
        .matrix()
        .multiplyTransposed(BlockSparseMatrix.CoefficientForm.SIGNED, duals, dualSlope, 1);
    for (int e = 0; e < values.length; e++) {
      double slope =
          e < variables
              ? linear[e]
                  + quadratic[e] * values[e]
                  + crossTermWeight * problem.cross().dot(e / problem.steps(), values, 1, 0)
                  + dualSlope[e]
              : -duals[e - variables];
      gradient[e] = isFixed(e) ? 0 : slope;
    }
  }

  /** Sets up the least-squares system of the start, in which every scaled entity weighs 1. */
  void factorStart(Mailbox mailbox) {
    Arrays.setAll(theta, e -> isFreeRow(e) ? 0 : 1 / (system.unit[e] * system.unit[e]));
    setDiagonal(0);
    system.factor(0, 1e-10, false, 0, mailbox);
  }

  private void setDiagonal(double ofQuadratic) {
    for (int e = 0; e < values.length; e++) {
      double square = system.unit[e] * system.unit[e];
      if (e < variables) {
        system.diagonal[e] =
            isFixed(e)
                ? NewtonSystem.HUGE_DIAGONAL / square
                : ofQuadratic * (quadratic[e] + proximal[e]) + theta[e];
      } else {
        system.diagonal[e] =
            isFreeRow(e)
                ? NewtonSystem.HUGE_DIAGONAL * square
                : softness[e] + (isFixed(e) ? 0 : 1 / theta[e]);
      }
    }
  }

  /**
   * Asks for the least change that meets the rows, or for the duals that best cancel the gradient.
   */
  void setStartRightSide(boolean primal) {
    findGradient();
    Arrays.setAll(rightSide, e -> primal ? 0 : -gradient[e]);
    setReducedRightSide(primal ? 1 : 0);
  }

  private void setReducedRightSide(double ofRowResidual) {
    for (int e = 0; e < values.length; e++) {
      system.rightSide[e] =
          e < variables
              ? rightSide[e]
              : (isFixed(e) || isFreeRow(e) ? 0 : rightSide[e] / theta[e])
                  - ofRowResidual * rowResidual(e);
    }
  }

  private void findStep() {
    for (int e = 0; e < values.length; e++) {
      double solved = system.solution[e];
      step[e] =
          isFixed(e) || isFreeRow(e)
              ? 0
              : e < variables ? solved : (rightSide[e] + solved) / theta[e];
    }
  }

  void takeStart(boolean primal) {
    findStep();
    move(primal ? 1 : 0, primal ? 0 : 1);
    findGradient();
  }

  double[] startViolations() {
    return slacks.startViolations(values, gradient, system.unit);
  }

  double[] startSlacks() {
    return slacks.startSlacks(values, system.unit);
  }

  void moveInside(double primalShift, double dualShift) {
    slacks.start(values, gradient, system.unit, primalShift, dualShift);
  }

  /** The number of entities, and the sums of their squared scaled values and prices. */
  double[] magnitudes() {
    double[] sums = {values.length, 0, 0};
    for (int e = 0; e < values.length; e++) {
      double price = e < variables ? linear[e] + quadratic[e] * values[e] : duals[e - variables];
      sums[1] += Math.pow(values[e] / system.unit[e], 2);
      sums[2] += Math.pow(price * system.unit[e], 2);
    }
    return sums;
  }

  /** Factors the Newton system, and finds the largest scaled primal and dual residuals. */
  void linearise(double primalShift, double dualShift, boolean relative, Mailbox mailbox) {
    findGradient();
    Arrays.fill(theta, 0);
    double[] worst = {slacks.linearise(values, system.unit, gradient, theta), 0};
    for (int e = 0; e < values.length; e++) {
      worst[0] = Math.max(worst[0], e < variables ? 0 : Math.abs(rowResidual(e)) / system.unit[e]);
      worst[1] = Math.max(worst[1], Math.abs(gradient[e]) * system.unit[e]);
    }
    setDiagonal(1);
    system.factor(primalShift, dualShift, relative, crossTermWeight, mailbox);
    residuals = worst;
  }

  double[] residuals() {
    return residuals;
  }

  /** Sets the right side for the complementarity targets of the slacks. */
  void setRightSide() {
    Arrays.setAll(rightSide, e -> -gradient[e]);
    slacks.addToRightSide(values, rightSide);
    setReducedRightSide(1);
  }

  BoundSlacks.StepLimits completeStep() {
    findStep();
    return slacks.completeStep(values, step);
  }

  void move(double primal, double dual) {
    Kernels.scalar().add(values.length, primal, step, 0, values, 0);
    Kernels.scalar().add(duals.length, dual, system.solution, variables, duals, 0);
    slacks.move(primal, dual);
    for (int j = 0; j < variables; j++) {
      clipped[j] = ScalarFunctions.clip(values[j], lower[j], upper[j]);
    }
  }

  @Override
  public double[] values(CommonWorkerState worker) {
    return clipped;
  }

  @Override
  public void multipliers(CommonWorkerState worker, double[] out) {
    system.rows.scatter(duals, out, 1);
  }

  @Override
  public long bytes() {
    return 200L * values.length;
  }
}
