package org.dualsplit.internal.method.interior;

import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.presolve.ScaledProblem;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;

/**
 * A worker's interior point, and the direction from it. Each row has a value w within its bounds,
 * and A x − w = y / penalty, which is 0 for a hard row. The direction is the sum of a predictor and
 * correctors, each the solution of the same Newton system for another right side.
 */
final class InteriorIterate implements SizedState {
  private static final long serialVersionUID = 1;

  final NewtonSystem system;
  final BoundSlacks slacks;
  final ScaledProblem.UserPoint userPoint;
  private final ScaledProblem problem;
  private final int variables;

  // By entity.
  private final double[] values;
  private final double[] step;

  /** The Lagrangian's gradient. */
  private final double[] gradient;

  private final double[] theta;

  // By row held.
  private final double[] duals;
  private final double[] activity;

  /** By own row. */
  private final double[] dualStep;

  /** By own row, the right side of its value's equation, which is eliminated before a solve. */
  private final double[] valueSide;

  /** The last solution, with each own row's change of value in place of its dual's. */
  private final double[] correction;

  private double[] residuals = new double[2];

  InteriorIterate(ScaledProblem problem) {
    this.problem = problem;
    variables = problem.variables;
    int size = problem.entities();
    system = new NewtonSystem(problem);
    slacks = new BoundSlacks(problem.lower, problem.upper, problem.logs);
    values = new double[size];
    Arrays.setAll(values, e -> ScalarFunctions.clip(0, problem.lower[e], problem.upper[e]));
    step = new double[size];
    gradient = new double[size];
    theta = new double[size];
    correction = new double[size];
    duals = new double[problem.heldRows];
    dualStep = new double[problem.ownRows];
    activity = new double[duals.length];
    valueSide = new double[problem.ownRows];
    userPoint = problem.userPoint(values, duals);
  }

  private boolean isEquality(int row) {
    return problem.lower[variables + row] == problem.upper[variables + row];
  }

  /** After the point has changed: sends what the other workers need of it. */
  void sendPoint(Mailbox mailbox) {
    problem.sendActivity(values, activity, mailbox);
    problem.halo.sendCopies(duals, 1, mailbox);
  }

  void receivePoint(Mailbox mailbox) {
    problem.receiveActivity(activity, mailbox);
    problem.halo.receiveCopies(duals, 1, mailbox);
    userPoint.update();
  }

  private double rowResidual(int row) {
    return activity[row] - values[variables + row] - problem.softness[row] * duals[row];
  }

  private void findGradient() {
    for (int j = 0; j < variables; j++) {
      gradient[j] =
          problem.linear[j]
              + problem.quadratic[j] * values[j]
              + problem.cross.dot(j, values, 1, 0)
              + problem.columns.dot(j, duals, 1, 0);
    }
    for (int i = 0; i < problem.ownRows; i++) {
      gradient[variables + i] = isEquality(i) ? 0 : -duals[i];
    }
  }

  /** Sets up the least-squares system of the start, in which every entity weighs 1. */
  void setStartDiagonal() {
    Arrays.fill(theta, 1);
    setDiagonal(problem.cross.entries() > 0);
  }

  /** With cross terms, the matrix is definite only with the rest of the Hessian. */
  private void setDiagonal(boolean curved) {
    for (int j = 0; j < variables; j++) {
      system.diagonal[j] = theta[j] + (curved ? problem.quadratic[j] + problem.proximal[j] : 0);
    }
    for (int i = 0; i < problem.ownRows; i++) {
      system.diagonal[variables + i] =
          problem.softness[i] + (isEquality(i) ? 0 : 1 / theta[variables + i]);
    }
  }

  /**
   * Asks for the least change that meets the rows, or for the duals that best cancel the gradient.
   */
  void setStartRightSide(boolean primal) {
    findGradient();
    for (int e = 0; e < values.length; e++) {
      system.rightSide[e] = primal ? 0 : -gradient[e];
    }
    eliminateRowValues(primal ? 1 : 0);
  }

  private void eliminateRowValues(double ofRowResidual) {
    for (int i = 0, e = variables; i < valueSide.length; i++, e++) {
      valueSide[i] = system.rightSide[e];
      system.rightSide[e] =
          (isEquality(i) ? 0 : valueSide[i] / theta[e]) - (ofRowResidual == 0 ? 0 : rowResidual(i));
    }
  }

  private void readSolution() {
    System.arraycopy(system.solution, 0, correction, 0, variables);
    for (int i = 0, e = variables; i < valueSide.length; i++, e++) {
      correction[e] = isEquality(i) ? 0 : (valueSide[i] + system.solution[e]) / theta[e];
    }
  }

  void takeStart(boolean primal) {
    readSolution();
    if (primal) {
      Kernels.scalar().add(values.length, 1, correction, 0, values, 0);
    } else {
      Kernels.scalar().add(dualStep.length, 1, system.solution, variables, duals, 0);
    }
  }

  double[] startViolations() {
    findGradient();
    return slacks.startViolations(values, gradient);
  }

  double[] startSlacks() {
    return slacks.startSlacks(values);
  }

  void moveInside(double primalShift, double dualShift) {
    slacks.start(values, gradient, primalShift, dualShift);
  }

  BatchStart.SavedPoint save() {
    return new BatchStart.SavedPoint(
        values.clone(),
        Arrays.copyOf(duals, problem.ownRows),
        slacks.entity,
        slacks.slack.clone(),
        slacks.multiplier.clone());
  }

  /** True where a point has a number for each of these. Any such point is a valid start. */
  boolean fits(BatchStart.SavedPoint point) {
    return point.values().length == values.length
        && point.duals().length == problem.ownRows
        && Arrays.equals(point.bounds(), slacks.entity);
  }

  void restore(BatchStart.SavedPoint point) {
    for (int e = 0; e < values.length; e++) {
      values[e] = e >= variables && isEquality(e - variables) ? values[e] : point.values()[e];
    }
    System.arraycopy(point.duals(), 0, duals, 0, problem.ownRows);
    System.arraycopy(point.slacks(), 0, slacks.slack, 0, slacks.slack.length);
    System.arraycopy(point.multipliers(), 0, slacks.multiplier, 0, slacks.multiplier.length);
  }

  /** The number of entities, the sums of their squared values and prices, and Σ t z. */
  double[] magnitudes() {
    double ofValues = 0;
    double ofPrices = 0;
    for (int e = 0; e < values.length; e++) {
      double price =
          e < variables
              ? problem.linear[e] + problem.quadratic[e] * values[e]
              : duals[e - variables];
      ofValues += values[e] * values[e];
      ofPrices += price * price;
    }
    return new double[] {values.length, ofValues, ofPrices, slacks.complementarity()};
  }

  /** Sets the Newton system's diagonal, and finds the largest primal and dual residuals. */
  void linearise() {
    findGradient();
    Arrays.fill(theta, 0);
    double primal = slacks.linearise(values, gradient, theta);
    for (int i = 0; i < valueSide.length; i++) {
      primal = Math.max(primal, Math.abs(rowResidual(i)));
    }
    double dual = 0;
    for (double slope : gradient) {
      dual = Math.max(dual, Math.abs(slope));
    }
    residuals = new double[] {primal, dual};
    setDiagonal(true);
  }

  double[] residuals() {
    return residuals;
  }

  /** Sets the right side of the step that would reach the optimum if the problem were linear. */
  void setPredictorRightSide() {
    for (int e = 0; e < values.length; e++) {
      system.rightSide[e] = -gradient[e];
    }
    slacks.aimAtOptimum(values, system.rightSide);
    eliminateRowValues(1);
    Arrays.fill(step, 0);
    Arrays.fill(dualStep, 0);
  }

  /** Sets the changes of the products t z that a corrector is to make. */
  interface CorrectorAim extends Serializable {
    void addTo(BoundSlacks slacks, double[] rightSide);
  }

  void setCorrectorRightSide(CorrectorAim aim) {
    Arrays.fill(system.rightSide, 0);
    aim.addTo(slacks, system.rightSide);
    eliminateRowValues(0);
  }

  BoundSlacks.StepLimits takePredictor() {
    readSolution();
    addCorrection(1, 1);
    return slacks.limits();
  }

  /** See {@link BoundSlacks#limitsWith}. */
  double[] tryCorrector() {
    readSolution();
    return slacks.limitsWith(correction);
  }

  void addCorrection(double primalWeight, double dualWeight) {
    Kernels.scalar().add(step.length, primalWeight, correction, 0, step, 0);
    Kernels.scalar().add(dualStep.length, dualWeight, system.solution, variables, dualStep, 0);
    slacks.addCorrection(correction, primalWeight, dualWeight);
  }

  void move(double primal, double dual) {
    Kernels.scalar().add(values.length, primal, step, 0, values, 0);
    Kernels.scalar().add(dualStep.length, dual, dualStep, 0, duals, 0);
    slacks.move(primal, dual);
  }

  @Override
  public long bytes() {
    return system.bytes() + slacks.bytes() + 48L * values.length + 40L * duals.length;
  }
}
