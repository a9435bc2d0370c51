package org.dualsplit.internal.method.interior;

/**
 * The tuning constants of the interior-point method. None affects what counts as a solution. {@link
 * InteriorAttempt} has those that differ between attempts.
 */
public final class InteriorTuning {
  // A step.

  /** How far a step goes towards the nearest bound. Interior codes use 0.99 to 0.9995. */
  public static final double FRACTION_TO_BOUNDARY = 0.995;

  /** The same for the shortest steps. From 0.5 to 0.7, two-stage problems take a tenth fewer. */
  static final double MIN_FRACTION_TO_BOUNDARY = 0.7;

  /**
   * A step aims at no more than this fraction of μ. Among millions of bounds a few always cut the
   * affine step short, which Mehrotra's rule would take for a need to centre. Try 0.3 to 0.5.
   */
  static final double MAX_CENTRING = 0.3;

  /** Bounds that are further off, in scaled units, would start the method far from any solution. */
  public static final double MAX_STARTING_SLACK = 1e6;

  /** Slacks that nothing else holds back stay near this multiple of the starting scale. */
  static final double FAR_SLACK = 100;

  /** A limit on a step's length that is past this is as good as none. */
  static final double LONGEST_STEP = 2;

  /** The steps that most problems take. */
  public static final int TYPICAL_STEPS = 25;

  // Centrality correctors, with the values of Gondzio (1996) and of Colombo and Gondzio (2008).

  /** A corrector moves the products t z to within this factor of their target. */
  static final double CENTRALITY_RANGE = 10;

  /** It aims to lengthen a step α to this multiple of α, plus the increment. */
  static final double STEP_GROWTH = 1.5;

  static final double STEP_INCREMENT = 0.3;

  /** Another is tried only after one that lengthened the steps by this factor. */
  static final double MIN_STEP_GAIN = 1.01;

  /** None is tried for steps this long. */
  static final double LONG_ENOUGH_STEP = 0.9;

  static final int MAX_CORRECTORS = 6;

  // What a solve costs, in flops of dense factoring. Measured with AVX2; only the order matters.

  static final double FLOPS_PER_FACTOR_ENTRY_READ = 60;
  static final double FLOPS_PER_COEFFICIENT_READ = 100;
  static final double SOLVES_PER_STEP = 6;

  // Conjugate gradients on the Schur complement.

  /** A row may be left this fraction of the slack that μ gives a bound with a typical price. */
  static final double CG_FORCING_TERM = 0.1;

  /** Without any, the few worst centred of millions of bounds cut every step short. */
  static final int CORRECTORS_WITH_CG = 3;

  /** A step of CG reads the matrix once, and a solve about four times. */
  static final double SOLVES_PER_CG_STEP = 0.25;

  static final int TYPICAL_CG_STEPS = 100;

  /** A solve that needs more has met a complement that it cannot precondition. */
  static final int MAX_CG_STEPS = 5000;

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

  /** It may also leave that fraction of this multiple of μ, over the scale of the other side. */
  static final double RESIDUAL_PER_MU = 1;

  /**
   * Below this fraction of its start, μ leaves the Newton system no digits to correct a residual.
   */
  static final double MIN_RELATIVE_MU = 1e-32;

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

  /**
   * A step that is dearer than this, some hundredths of a second, is not spent on digits to spare.
   */
  public static final double MAX_FLOPS_FOR_SPARE_STEPS = 5e8;

  /** The error aimed at then, as a fraction of the tolerance. */
  public static final double COSTLY_FINAL_ERROR_FRACTION = 0.1;

  /** A search for a descent is over once its residuals have fallen to rounding error. */
  public static final double CONVERGED_RESIDUAL = 1e-14;

  /** Steps that halve neither the error nor the residuals, after which an attempt is given up. */
  public static final int MAX_IDLE_STEPS = 30;

  /** The same once the tolerance is met, when more steps only add digits. */
  public static final int MAX_IDLE_STEPS_WITHIN_TOLERANCE = 4;

  private InteriorTuning() {}
}
