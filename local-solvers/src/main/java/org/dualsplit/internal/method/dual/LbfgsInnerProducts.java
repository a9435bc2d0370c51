package org.dualsplit.internal.method.dual;

/**
 * The layout of what workers report each round, as rows of a panel. With φ the negated dual
 * function, g its gradient, s and y the stored steps and changes in g, and H = L⁻¹, these sums are
 * all that L-BFGS needs, so the driver never sees a vector.
 */
final class LbfgsInnerProducts {

  /** φ. */
  static final int VALUE = 0;

  /** The size of φ's terms, which bounds its rounding error. */
  static final int MAGNITUDE = 1;

  /** The squared distance from the proximal centre. */
  static final int DRIFT = 2;

  /** gᵀHg. */
  static final int RESIDUAL = 3;

  /** φ's slope along the last step, where that began. */
  static final int SLOPE = 4;

  /** How much that slope rose along the step. */
  static final int SLOPE_CHANGE = 5;

  private static final int FIRST = 6;
  static final int SIZE =
      FIRST + 2 * QuasiNewtonTuning.MAX_PAIRS * (1 + QuasiNewtonTuning.MAX_PAIRS);

  private LbfgsInnerProducts() {}

  static int sg(int pair) {
    return FIRST + pair;
  }

  static int yhg(int pair) {
    return FIRST + QuasiNewtonTuning.MAX_PAIRS + pair;
  }

  /** Known where {@code step} is no newer than {@code change}. */
  static int sy(int step, int change) {
    return FIRST + (2 + step) * QuasiNewtonTuning.MAX_PAIRS + change;
  }

  static int yhy(int first, int second) {
    return FIRST
        + (2 + QuasiNewtonTuning.MAX_PAIRS + Math.min(first, second)) * QuasiNewtonTuning.MAX_PAIRS
        + Math.max(first, second);
  }
}
