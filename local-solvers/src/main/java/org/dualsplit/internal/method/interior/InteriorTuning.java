package org.dualsplit.internal.method.interior;

/** The tuning constants of the interior-point method. None affects what counts as a solution. */
public final class InteriorTuning {
  // A step.

  /** How far a step goes towards the nearest bound. Interior codes use 0.99 to 0.9995. */
  static final double FRACTION_TO_BOUNDARY = 0.995;

  /** The same for the shortest steps. From 0.5 to 0.7, two-stage problems take a tenth fewer. */
  static final double MIN_FRACTION_TO_BOUNDARY = 0.7;

  /**
   * A step aims at no more than this fraction of μ. Among millions of bounds a few always cut the
   * affine step short, which Mehrotra's rule would take for a need to centre. Try 0.3 to 0.5.
   */
  static final double MAX_CENTRING = 0.3;

  /** The start lies this many typical values inside the bounds, as Mehrotra's does. */
  static final double START_DEPTH = 1.5;

  static final double RETRY_DEPTH = 100;

  /** After small changes, 0.01 to 0.1 save a third of the rounds, and 10⁻⁴ a tenth. */
  static final double MIN_WARM_DEPTH = 0.03;

  /** After large changes, as at the end of a shifted horizon. Deeper is no better than cold. */
  static final double MAX_WARM_DEPTH = 0.3;

  /** A retry keeps Σ t z above this fraction of what the rows' residuals are worth. */
  static final double MIN_GAP_FOR_RESIDUALS = 0.3;

  /** A shorter predictor lets τ move. At 0.1, an infeasible model can take six times the rounds. */
  static final double SHORT_PREDICTOR = 0.3;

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

  /** Rounding leaves about this much of a residual, so no solve aims lower. */
  static final double MIN_RELATIVE_RESIDUAL = 1e-14;

  /** A solve may leave this fraction of the current residuals, as in an inexact Newton method. */
  static final double FORCING_TERM = 0.03;

  /**
   * Below this fraction of its start, μ leaves the Newton system no digits to correct a residual.
   */
  static final double MIN_RELATIVE_MU = 1e-40;

  /**
   * Most solves take one pass. A system that is singular to working precision, as of unstable
   * dynamics, needs this many.
   */
  static final int MAX_KRYLOV_PASSES = 24;

  private InteriorTuning() {}
}
