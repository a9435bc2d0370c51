package org.dualsplit.internal.method.interior;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.presolve.ScaledProblem;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.WorkerGroup;

/**
 * A worker's interior point, and the direction from it. Each row has a value w within its bounds,
 * and A x − w = y / penalty, which is 0 for a hard row. The direction is the sum of a predictor and
 * correctors, each the solution of the same Newton system for another right side.
 *
 * <p>The point is the {@link Embedding}'s divided by τ, and {@link #step} is the change of that
 * quotient. In these terms a solution (dx, dy, dz) changes the gap equation by its change of Σ t z,
 * plus dx · dual residual − dy · row residual + dz · bound residual.
 */
final class InteriorIterate implements SizedState {
  private static final long serialVersionUID = 1;

  final ScaledProblem problem;
  final NewtonSystem system;
  final BoundSlacks slacks;
  final ScaledProblem.UserPoint userPoint;
  private final int variables;

  // By entity.
  final double[] values;
  private final double[] step;

  /** The Lagrangian's gradient. */
  final double[] gradient;

  final double[] theta;

  // By row held.
  final double[] duals;
  final double[] activity;

  /** By own row. */
  private final double[] dualStep;

  /** By own row, the right side of its value's equation, which is eliminated before a solve. */
  private final double[] valueSide;

  /** The last solution, with each own row's change of value in place of its dual's. */
  final double[] correction;

  /** How much of the residuals the last right side removes, and its part of the gap equation. */
  private double share;

  private double gapChangeOfRightSide;

  /** False while τ is held, as the gap equation then decides nothing. */
  private boolean tracksGap;

  /** The last solution's step in τ. */
  private double tauStep;

  // How the point changes with τ: by entity, and by own row. Empty until τ first moves.
  private double[] valuesPerTau = new double[0];
  private double[] dualsPerTau = valuesPerTau;

  private Residuals residuals = new Residuals(0, 0, 0);

  /** The largest residuals, and what those of the rows are worth at their prices. */
  record Residuals(double primal, double dual, double priced) implements Serializable {
    Residuals plus(Residuals other) {
      return new Residuals(
          Math.max(primal, other.primal), Math.max(dual, other.dual), priced + other.priced);
    }
  }

  /**
   * The size of all the workers' point.
   *
   * @param value the root mean square of the values, as {@code price} is of the prices
   * @param complementarity Σ t z over so many {@code bounds}
   */
  record Sizes(double value, double price, double complementarity, double bounds) {
    /** From each worker's {@link #sums}. */
    static Sizes of(List<double[]> reports) {
      double[] sums = InteriorPointMethod.combine(reports, Double::sum);
      double count = Math.max(1, sums[0]);
      return new Sizes(Math.sqrt(sums[1] / count), Math.sqrt(sums[2] / count), sums[3], sums[4]);
    }
  }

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

  boolean isEquality(int row) {
    return problem.lower[variables + row] == problem.upper[variables + row];
  }

  /** True where the gradient pushes an entity towards a finite bound. */
  boolean isStopped(int entity) {
    return Double.isFinite(gradient[entity] > 0 ? problem.lower[entity] : problem.upper[entity]);
  }

  /** Adds to a job the exchange that must follow a change of the point. */
  static Job<InteriorIterate> addSharing(Job<InteriorIterate> job) {
    return job.then(InteriorIterate::sendPoint).exchange().then(InteriorIterate::receivePoint);
  }

  /** Completes a change of the point, as the next job begins. */
  static void share(WorkerGroup<InteriorIterate> workers) {
    workers.defer(addSharing(workers.job()));
  }

  /** Measures the point without the costs that are prohibitive. */
  static Sizes sizes(WorkerGroup<InteriorIterate> workers, double prohibitive) {
    return Sizes.of(workers.job().report((point, mailbox) -> point.sums(prohibitive)));
  }

  private void sendPoint(Mailbox mailbox) {
    problem.sendActivity(values, activity, mailbox);
    problem.halo.sendCopies(duals, 1, mailbox);
    problem.freeColumns.send(values, mailbox);
  }

  private void receivePoint(Mailbox mailbox) {
    problem.receiveActivity(activity, mailbox);
    problem.halo.receiveCopies(duals, 1, mailbox);
    problem.freeColumns.receive(values, mailbox);
    userPoint.noteChange();
  }

  double[] sums(double prohibitive) {
    double ofValues = 0;
    double ofPrices = 0;
    for (int e = 0; e < values.length; e++) {
      double price =
          e < variables
              ? problem.linear[e] + problem.quadratic[e] * values[e]
              : duals[e - variables];
      ofValues += values[e] * values[e];
      ofPrices += e < variables && Math.abs(price) > prohibitive ? 0 : price * price;
    }
    return new double[] {
      values.length, ofValues, ofPrices, slacks.complementarity(), slacks.entity.length
    };
  }

  private double rowResidual(int row) {
    return activity[row] - values[variables + row] - problem.softness[row] * duals[row];
  }

  /** Leaves out the bounds' multipliers and the log terms. */
  void findGradient() {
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

  /** Gives the Newton system Θ, and unless told otherwise the Hessian's diagonal. */
  void setDiagonal(boolean curved) {
    for (int j = 0; j < variables; j++) {
      system.diagonal[j] = theta[j] + (curved ? problem.quadratic[j] + problem.proximal[j] : 0);
    }
    for (int i = 0; i < problem.ownRows; i++) {
      system.diagonal[variables + i] =
          problem.softness[i] + (isEquality(i) ? 0 : 1 / theta[variables + i]);
    }
  }

  /** Sets the Newton system's diagonal, and finds the largest primal and dual residuals. */
  void linearise() {
    findGradient();
    Arrays.fill(theta, 0);
    double primal = slacks.linearise(values, gradient, theta);
    double priced = 0;
    for (int i = 0; i < valueSide.length; i++) {
      double residual = rowResidual(i);
      primal = Math.max(primal, Math.abs(residual));
      priced += duals[i] * residual;
    }
    double dual = 0;
    for (double slope : gradient) {
      dual = Math.abs(slope) <= dual ? dual : Math.max(dual, Math.abs(slope));
    }

    residuals = new Residuals(primal, dual, Math.abs(priced));
    setDiagonal(true);
  }

  Residuals residuals() {
    return residuals;
  }

  /** Sets the changes of the products t z that a solve is to make. */
  interface Aim extends Serializable {
    void set(BoundSlacks slacks);
  }

  /** Says whether the step's correctors move τ. */
  void trackGap(boolean tauMoves) {
    tracksGap = tauMoves;
  }

  /** Sets the right side of a direction that removes this share of every residual. */
  void setRightSide(double shareOfResiduals, Aim aim) {
    share = shareOfResiduals;
    for (int e = 0; e < values.length; e++) {
      system.rightSide[e] = -share * gradient[e];
    }
    aim.set(slacks);
    slacks.addToRightSide(share, system.rightSide);
    gapChangeOfRightSide = 0;
    eliminateRowValues(share);
  }

  /** The right side of the predictor, which aims at μ = 0. */
  void setPredictorRightSide() {
    tracksGap = true;
    setRightSide(1, bounds -> bounds.aimAtMultiple(-1));
  }

  /**
   * The right side of the change with τ. Dividing by a larger τ shrinks the residuals once, and
   * each product t z twice. The proximal terms act on the embedding's point, so they resist that
   * change and not the growth along a ray.
   */
  void setTauRightSide() {
    tracksGap = true;
    setRightSide(1, bounds -> bounds.aimAtMultiple(-2));
    ProximalWeights.Pair weights = system.weights();
    for (int j = 0; j < variables; j++) {
      system.rightSide[j] -= weights.primal() * values[j];
      gapChangeOfRightSide -= weights.primal() * values[j] * values[j];
    }
    for (int i = 0; i < dualStep.length; i++) {
      system.rightSide[variables + i] += weights.dual() * duals[i];
      gapChangeOfRightSide -= weights.dual() * duals[i] * duals[i];
    }
  }

  void eliminateRowValues(double ofRowResidual) {
    for (int i = 0, e = variables; i < valueSide.length; i++, e++) {
      valueSide[i] = system.rightSide[e];
      system.rightSide[e] =
          (isEquality(i) ? 0 : valueSide[i] / theta[e]) - ofRowResidual * rowResidual(i);
    }
  }

  /** Takes the system's solution, and returns how it changes this part of the gap equation. */
  double readSolution() {
    System.arraycopy(system.solution, 0, correction, 0, variables);
    for (int i = 0, e = variables; i < valueSide.length; i++, e++) {
      correction[e] = isEquality(i) ? 0 : (valueSide[i] + system.solution[e]) / theta[e];
    }
    return tracksGap ? gapChange() : 0;
  }

  private double gapChange() {
    ProximalWeights.Pair weights = system.weights();
    double gapChange = gapChangeOfRightSide;
    for (int j = 0; j < variables; j++) {
      gapChange += correction[j] * (gradient[j] - weights.primal() * values[j]);
    }
    for (int i = 0, e = variables; i < valueSide.length; i++, e++) {
      gapChange +=
          correction[e] * gradient[e]
              - system.solution[e] * (rowResidual(i) + weights.dual() * duals[i]);
    }
    return gapChange + slacks.gapChange(share, correction);
  }

  /** Makes the last solution the direction. */
  BoundSlacks.StepLimits takePredictor() {
    tauStep = 0;
    System.arraycopy(correction, 0, step, 0, step.length);
    System.arraycopy(system.solution, variables, dualStep, 0, dualStep.length);
    return slacks.predict(asCorrection(), false);
  }

  /** Keeps the last solution as the change with τ, and adds a multiple of it to the predictor. */
  BoundSlacks.StepLimits takeTauDirection(double multiple) {
    valuesPerTau = correction.clone();
    dualsPerTau = Arrays.copyOfRange(system.solution, variables, values.length);
    Arrays.fill(correction, 0);
    Arrays.fill(system.solution, 0);
    share = 0;
    slacks.aimAtMultiple(0);
    addTauStep(multiple);
    addToStep(1, 1);
    return slacks.predict(asCorrection(), true);
  }

  /** Completes the last solution with its step in τ; see {@link BoundSlacks#limitsWith}. */
  double[] tryCorrector(double ofTau, int weights) {
    addTauStep(ofTau);
    return slacks.limitsWith(asCorrection(), weights);
  }

  private BoundSlacks.Correction asCorrection() {
    return new BoundSlacks.Correction(correction, share, tauStep);
  }

  private void addTauStep(double multiple) {
    tauStep = multiple;
    if (multiple != 0) {
      Kernels.scalar().add(valuesPerTau.length, multiple, valuesPerTau, 0, correction, 0);
      Kernels.scalar()
          .add(dualsPerTau.length, multiple, dualsPerTau, 0, system.solution, variables);
    }
  }

  void addCorrection(double primalWeight, double dualWeight) {
    addToStep(primalWeight, dualWeight);
    slacks.addCorrection(asCorrection(), primalWeight, dualWeight);
  }

  private void addToStep(double primalWeight, double dualWeight) {
    Kernels.scalar().add(step.length, primalWeight, correction, 0, step, 0);
    Kernels.scalar().add(dualStep.length, dualWeight, system.solution, variables, dualStep, 0);
  }

  /** Takes steps of these lengths in the embedding, and divides each side by the τ it reaches. */
  void move(double primal, double primalTau, double dual, double dualTau) {
    Kernels.scalar().add(values.length, primal / primalTau, step, 0, values, 0);
    Kernels.scalar().add(dualStep.length, dual / dualTau, dualStep, 0, duals, 0);
    slacks.move(primal, primalTau, dual, dualTau);
  }

  @Override
  public long bytes() {
    return system.bytes() + slacks.bytes() + 56L * values.length + 48L * duals.length;
  }
}
