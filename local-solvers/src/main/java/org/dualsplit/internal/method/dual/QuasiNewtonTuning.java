package org.dualsplit.internal.method.dual;

/** The tuning constants of the quasi-Newton method. None affects what counts as a solution. */
final class QuasiNewtonTuning {
  /** The pairs stored under the exact metric. Nocedal and Wright advise 3 to 20. */
  static final int MAX_PAIRS = 8;

  /** Under a cheap metric, reading the pairs is most of a round's cost, and more pairs save few. */
  static final int FEW_PAIRS = 3;

  /**
   * The points that a step is compared with. With 1 the search would be monotone, and waste rounds.
   */
  static final int NONMONOTONE_WINDOW = 4;

  /** The constant of Armijo's condition, at its textbook value. */
  static final double SUFFICIENT_DECREASE = 1e-4;

  /**
   * Dual values that differ by less than this fraction of their terms are compared by their slopes.
   */
  static final double VALUE_ROUNDING = 1e-12;

  /** A pair's curvature is raised so that it extends its step at most tenfold on a flat stretch. */
  static final double MIN_CURVATURE_RATIO = 0.1;

  /** Bounds the scale sᵀy / yᵀL⁻¹y, which is infinite where the dual function is linear. */
  static final double MAX_INITIAL_SCALE = 1e8;

  /** Each backtrack at least halves the step, so after these the direction is given up. */
  static final int MAX_BACKTRACKS = 8;

  /**
   * Kaczmarz sweeps when a point is polished. A rule of thumb: the columns are nearly orthogonal.
   */
  static final int POLISHING_SWEEPS = 8;

  /** With more stiff columns than this for each row, no small move of the duals suits them all. */
  static final double MAX_STIFF_COLUMNS_PER_ROW = 0.25;

  private QuasiNewtonTuning() {}
}
