package org.dualsplit.internal.method.interior;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.kkt.PivotPolicy;
import org.dualsplit.internal.method.presolve.ExpandedProblem;
import org.dualsplit.internal.method.presolve.ScaledProblem;

/**
 * The ways in which the interior-point method is tried. No one start suits every problem: a start
 * too near the bounds takes short steps, and one too far from them loses digits.
 */
public enum InteriorAttempt {
  /** Mehrotra's start: 1.5 times as far inside the bounds as the least-squares point is outside. */
  USUAL(1.5, 1.5),

  /**
   * The same without holding back large slacks, which suits an optimum that lies far out, and
   * without dropping rows whose pivots are lost, which suits many free variables.
   */
  UNDAMPED(1.5, 1.5),

  /**
   * Seeks the steepest direction that no bound or curvature stops, which is 0 if the cost is
   * bounded.
   */
  UNBOUNDED_RAY(1.5, 1.5),

  /** Seeks the feasible point nearest the origin, which completes a proof of unboundedness. */
  MINIMUM_NORM(1.5, 1.5),

  /**
   * Seeks only to meet the hard rows, which ends in a feasible point or a proof that none exists.
   */
  FEASIBILITY(1.5, 1.5),

  /**
   * Follows the theory of infeasible interior methods, which asks for a start that is larger than
   * the solution, and for primal and dual steps of one length.
   */
  CAUTIOUS(10, 1e3),

  /**
   * For an optimum many orders of magnitude beyond the data, as of unstable dynamics. The factor is
   * then singular to working precision, so it is regularised relative to its own diagonal, and
   * refined solves take that out again. The multipliers start above any price that a double could
   * resolve.
   */
  ILL_CONDITIONED(1.5, 1e30);

  /** How far inside the bounds the slacks and multipliers start, against their typical sizes. */
  final double slackDepth;

  final double multiplierDepth;

  InteriorAttempt(double slackDepth, double multiplierDepth) {
    this.slackDepth = slackDepth;
    this.multiplierDepth = multiplierDepth;
  }

  /** True for the attempts on the problem's own cost. */
  boolean seeksOptimum() {
    return this != UNBOUNDED_RAY && !seeksFeasiblePoint();
  }

  /**
   * True for the attempts with presolve, centrality correctors and inexact solves. The others do
   * without, in case one of those was at fault.
   */
  boolean isFast() {
    return this == USUAL || this == UNDAMPED;
  }

  /**
   * Regularisation only slows the method, as a proximal term does, while rounding misleads it. So
   * the first attempt leans to the former. That stalls a variable with far to go, so the others do
   * not.
   */
  double roundingWeight() {
    return this == USUAL ? 1e4 : 1;
  }

  PivotPolicy pivots() {
    return this == UNDAMPED ? PivotPolicy.RAISE : PivotPolicy.DROP;
  }

  /** The problem that this attempt solves, but for {@link #completeInScaledUnits}. */
  ExpandedProblem problem(CommonWorkerState worker) {
    ExpandedProblem problem = new ExpandedProblem(worker, seeksOptimum());
    if (this == UNBOUNDED_RAY) {
      useRecessionBounds(problem.lower, problem.upper, problem::isCurved);
      useRecessionBounds(problem.rowLower, problem.rowUpper, row -> false);
      Arrays.fill(problem.softness, 0);
    } else if (seeksFeasiblePoint()) {
      Arrays.fill(problem.linear, 0);
      for (int row = 0; row < problem.rows(); row++) {
        if (problem.softness[row] > 0) {
          problem.rowLower[row] = Double.NEGATIVE_INFINITY;
          problem.rowUpper[row] = Double.POSITIVE_INFINITY;
        }
      }
    }
    return problem;
  }

  /** Turns bounds into those of a direction that can be followed for ever. */
  private static void useRecessionBounds(double[] lower, double[] upper, IntPredicate curved) {
    for (int e = 0; e < lower.length; e++) {
      lower[e] = curved.test(e) || Double.isFinite(lower[e]) ? 0 : lower[e];
      upper[e] = curved.test(e) || Double.isFinite(upper[e]) ? 0 : upper[e];
    }
  }

  /**
   * Adds the squared norm, of the variables or of the rows' violations, that is to be minimised.
   */
  void completeInScaledUnits(ScaledProblem problem) {
    if (!seeksOptimum()) {
      Arrays.fill(this == FEASIBILITY ? problem.softness : problem.quadratic, 1);
    }
  }

  public boolean seeksFeasiblePoint() {
    return this == MINIMUM_NORM || this == FEASIBILITY;
  }
}
