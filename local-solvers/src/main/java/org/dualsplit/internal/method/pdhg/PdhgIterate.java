package org.dualsplit.internal.method.pdhg;

import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.method.presolve.ScaledProblem;
import org.dualsplit.internal.problem.BoundRules;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * A worker's part of the primal-dual hybrid gradient iteration T, with the reflected Halpern
 * average of Lu and Yang (2024): z ← (k + 1)/(k + 2) · (2 T z − z) + 1/(k + 2) · anchor.
 */
public final class PdhgIterate implements SizedState {
  private static final long serialVersionUID = 1;

  /** Keeps the product of the step sizes just under the limit at which T is no longer averaged. */
  private static final double STEP_MARGIN = 0.998;

  private final ScaledProblem problem;
  final ScaledProblem.UserPoint userPoint;

  // Pock and Chambolle's diagonal step sizes: the inverse 1-norms of columns and of rows.
  private final double[] primalStep;
  private final double[] dualStep;

  // The point z, the anchor, and T z. Multipliers of z and T z are on every row held.
  private final double[] values;
  private final double[] multipliers;
  private final double[] anchorValues;
  private final double[] anchorMultipliers;
  private final double[] nextValues;
  private final double[] nextMultipliers;

  /** A times the reflected values, by row held. */
  private final double[] activity;

  /**
   * Cross terms are taken at z, under a proximal term of each variable's 1-norm of them. That
   * outweighs them, so T is still a proximal point iteration.
   */
  private final double[] crossNorm;

  private final double[] crossSlope;
  private double primalChange;

  public PdhgIterate(ScaledProblem problem) {
    this.problem = problem;
    primalStep = new double[problem.variables];
    dualStep = new double[problem.heldRows];
    values = new double[problem.variables];
    Arrays.setAll(values, j -> ScalarFunctions.clip(0, problem.lower[j], problem.upper[j]));
    anchorValues = values.clone();
    nextValues = values.clone();
    multipliers = new double[problem.heldRows];
    anchorMultipliers = new double[problem.heldRows];
    nextMultipliers = new double[problem.heldRows];
    activity = new double[problem.heldRows];
    crossNorm = problem.proximal.clone();
    crossSlope = new double[values.length];
    userPoint = problem.userPoint(nextValues, nextMultipliers);
  }

  void sendRowNorms(Mailbox mailbox) {
    SparseMatrix columns = problem.columns;
    for (int j = 0; j < values.length; j++) {
      for (int e = columns.start()[j]; e < columns.start()[j + 1]; e++) {
        dualStep[columns.index()[e]] += Math.abs(columns.value()[e]);
      }
      for (int e = problem.cross.start()[j]; e < problem.cross.start()[j + 1]; e++) {
        crossNorm[j] += Math.abs(problem.cross.value()[e]);
      }
    }
    problem.halo.sendPartials(dualStep, 1, mailbox);
    problem.halo.sendToProxies(
        PieceTerm.ABSOLUTE, PrimitiveArrays.filledDoubles(problem.ownRows, 1), 1, mailbox);
  }

  /** Completes the step sizes, and returns the squared norms of the costs and the rows' bounds. */
  double[] receiveRowNorms(Mailbox mailbox) {
    problem.halo.addPartials(PieceTerm.ABSOLUTE, dualStep, 1, mailbox);
    double[] ofRows = PrimitiveArrays.filledDoubles(problem.heldRows, 1);
    problem.halo.receiveAtProxies(ofRows, 1, mailbox);
    SparseMatrix columns = problem.columns;
    double[] norms = new double[2];
    for (int j = 0; j < values.length; j++) {
      double norm = 0;
      for (int e = columns.start()[j]; e < columns.start()[j + 1]; e++) {
        norm += Math.abs(columns.value()[e]) * ofRows[columns.index()[e]];
      }
      primalStep[j] = norm > 0 ? STEP_MARGIN / norm : 1;
      norms[0] += primalStep[j] * problem.linear[j] * problem.linear[j];
    }
    for (int i = 0, e = values.length; i < problem.ownRows; i++, e++) {
      dualStep[i] = dualStep[i] > 0 ? STEP_MARGIN / dualStep[i] : 1;
      double bound = Math.max(nearSize(problem.lower[e]), nearSize(problem.upper[e]));
      norms[1] += dualStep[i] * bound * bound;
    }
    return norms;
  }

  private static double nearSize(double bound) {
    return Math.abs(bound) < BoundRules.FAR ? Math.abs(bound) : 0;
  }

  /** The primal half of iteration k. A larger {@code weight} gives shorter primal steps. */
  void primalStep(int k, double weight, Mailbox mailbox) {
    double pull = 1.0 / (k + 2);
    double change = 0;
    Arrays.fill(activity, 0);
    for (int j = 0; problem.cross.entries() > 0 && j < values.length; j++) {
      crossSlope[j] = problem.cross.dot(j, values, 1, 0);
    }
    for (int j = 0; j < values.length; j++) {
      double inverseStep = weight / primalStep[j] + crossNorm[j];
      double curvature = inverseStep + problem.quadratic[j];
      double slope =
          problem.linear[j]
              + crossSlope[j]
              + problem.columns.dot(j, multipliers, 1, 0)
              - inverseStep * values[j];
      double free =
          problem.logs[j] > 0
              ? ScalarFunctions.withLog(curvature, slope, problem.logs[j])
              : -slope / curvature;
      double next = ScalarFunctions.clip(free, problem.lower[j], problem.upper[j]);
      double reflected = 2 * next - values[j];
      change += inverseStep * (next - values[j]) * (next - values[j]);
      if (reflected != 0) {
        problem.columns.addLine(j, reflected, activity);
      }
      nextValues[j] = next;
      values[j] = reflected + pull * (anchorValues[j] - reflected);
    }
    primalChange = change;
    problem.halo.sendPartials(activity, 1, mailbox);
  }

  void dualStep(double weight, Mailbox mailbox) {
    problem.receiveActivity(activity, mailbox);
    for (int i = 0, e = values.length; i < problem.ownRows; i++, e++) {
      double step = weight * dualStep[i];
      double excess =
          ScalarFunctions.excess(
              multipliers[i] / step + activity[i], problem.lower[e], problem.upper[e]);
      nextMultipliers[i] = step * excess / (1 + step * problem.softness[i]);
    }
    problem.halo.sendCopies(nextMultipliers, 1, mailbox);
  }

  void receiveMultipliers(Mailbox mailbox) {
    problem.halo.receiveCopies(nextMultipliers, 1, mailbox);
  }

  /** Ends iteration k. Every holder of a row does the same to its multiplier. */
  void averageMultipliers(int k) {
    double pull = 1.0 / (k + 2);
    for (int i = 0; i < multipliers.length; i++) {
      double reflected = 2 * nextMultipliers[i] - multipliers[i];
      multipliers[i] = reflected + pull * (anchorMultipliers[i] - reflected);
    }
  }

  /**
   * Between {@link #receiveMultipliers} and {@link #averageMultipliers} of iteration k: the square
   * of ‖T z − z‖ in the norm in which T contracts, and of the primal and dual distances from the
   * anchor.
   */
  double[] measure(int k, double weight) {
    double[] sums = {primalChange, 0, 0};
    double[] dualChange = new double[multipliers.length];
    Arrays.setAll(dualChange, i -> nextMultipliers[i] - multipliers[i]);
    double pull = 1.0 / (k + 2);
    for (int j = 0; j < values.length; j++) {
      // The average has replaced z, so its change comes from the reflection.
      double change = (values[j] - pull * anchorValues[j]) / (1 - pull) - nextValues[j];
      sums[0] -=
          change
              * (2 * problem.columns.dot(j, dualChange, 1, 0)
                  + problem.cross.dot(j, nextValues, 1, 0)
                  - crossSlope[j]);
      sums[1] +=
          (nextValues[j] - anchorValues[j]) * (nextValues[j] - anchorValues[j]) / primalStep[j];
    }
    for (int i = 0; i < problem.ownRows; i++) {
      double moved = nextMultipliers[i] - anchorMultipliers[i];
      sums[0] += dualChange[i] * dualChange[i] / (weight * dualStep[i]);
      sums[2] += moved * moved / dualStep[i];
    }
    return sums;
  }

  /** Makes T z the point and the anchor. */
  void restart() {
    for (double[] copy : List.of(values, anchorValues)) {
      System.arraycopy(nextValues, 0, copy, 0, copy.length);
    }
    for (double[] copy : List.of(multipliers, anchorMultipliers)) {
      System.arraycopy(nextMultipliers, 0, copy, 0, copy.length);
    }
  }

  @Override
  public long bytes() {
    return 56L * values.length + 48L * multipliers.length;
  }
}
