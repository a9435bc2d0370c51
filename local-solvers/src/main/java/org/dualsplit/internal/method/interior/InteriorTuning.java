package org.dualsplit.internal.method.interior;

/**
 * The tuning constants of the interior-point method. None affects what counts as a solution. {@link
 * InteriorAttempt} has those that differ between attempts.
 */
public final class InteriorTuning {
  // A step.

  /** How far a step goes towards the nearest bound. Interior codes use 0.99 to 0.9995. */
  public static final double FRACTION_TO_BOUNDARY = 0.995;

  /** Bounds that are further off, in scaled units, would start the method far from any solution. */
  public static final double MAX_STARTING_SLACK = 1e6;

  /** Passes of Ruiz's equilibration. Each about halves the spread of the entries' exponents. */
  public static final int SCALING_PASSES = 5;

  // Solving the Newton system.

  /**
   * Added to the scaled diagonal of the variables, so that a free one has a pivot. Krylov passes
   * take it out again.
   */
  static final double PRIMAL_REGULARISATION = 1e-10;

  /** The same for the rows, so that dependent ones have pivots. */
  static final double DUAL_REGULARISATION = 1e-12;

  /** Rounding leaves about this much of a residual, so no solve aims lower. */
  public static final double MIN_RELATIVE_RESIDUAL = 1e-12;

  /** A solve may leave this fraction of the current residuals, as in an inexact Newton method. */
  public static final double FORCING_TERM = 1e-2;

  /**
   * The factor differs from the system only by its regularisation, so a few passes do or none will.
   */
  public static final int MAX_KRYLOV_PASSES = 8;

  /**
   * Refinements of an ill-conditioned solve. Each gains the four or so digits that its factor has.
   */
  public static final int REFINEMENTS = 3;

  // Stopping.

  /** Interior methods take some tens of steps; this only ends one that is failing slowly. */
  public static final int MAX_STEPS = 200;

  /** The error aimed at. An ill-conditioned problem can meet the tolerance far from its optimum. */
  public static final double FINAL_ERROR = 1e-10;

  /** A search for a descent is over once its residuals have fallen to rounding error. */
  public static final double CONVERGED_RESIDUAL = 1e-14;

  /** Steps that halve neither the error nor the residuals, after which an attempt is given up. */
  public static final int MAX_IDLE_STEPS = 30;

  /** The same once the tolerance is met, when more steps only add digits. */
  public static final int MAX_IDLE_STEPS_WITHIN_TOLERANCE = 4;

  private InteriorTuning() {}
}
