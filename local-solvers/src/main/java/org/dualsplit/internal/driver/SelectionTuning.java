package org.dualsplit.internal.driver;

/**
 * The cost model by which {@code auto} chooses between methods. The figures are rough, as only
 * orders of magnitude decide; {@code benchmarks/run auto} compares its choices with the best.
 */
final class SelectionTuning {
  // Which method goes first, and when the interior method takes over.

  /** Up to this size, factoring at every step is cheap enough to be tried first. */
  static final double MAX_ENTRIES_FOR_INTERIOR_FIRST = 1e6;

  /**
   * Up to so many coefficients over all scenarios, a solve on each active set takes no time to
   * speak of.
   */
  static final double MAX_ENTRIES_FOR_ACTIVE_SET = 2e4;

  /** A smaller batch repays no method or metric of its own. */
  static final int MIN_SCENARIOS_OF_A_BATCH = 8;

  /** A step that is dearer than this, some hundredths of a second, is not spent on spare digits. */
  static final double MAX_FLOPS_OF_CHEAP_STEP = 5e8;

  /** A factor of about a second on one core. */
  static final double MAX_FLOPS_FOR_INTERIOR_FIRST = 2e10;

  /**
   * A factor that takes no longer than some hundreds of CG steps is made without trying those
   * first.
   */
  static final double MAX_FLOPS_WITHOUT_CG = 2e10;

  static final double MAX_FLOPS_PER_ENTRY_WITHOUT_CG = 5e3;

  /** A step of CG is two exchanges, and about this many times dearer where each ends a stage. */
  static final double CG_COST_WITH_SHUFFLES = 10;

  /** A factor of a few minutes on one core. */
  static final double MAX_FLOPS_FOR_FALLBACK = 5e12;

  /** Under a time limit, there must be time for some tens of factors. */
  static final double TIME_SHARE_OF_A_FACTOR = 0.05;

  /** The interior method holds a control problem's matrix once a step, in several copies. */
  static final double MAX_EXPANDED_ENTRIES_PER_FACTOR_ENTRY = 0.5;

  /** Even ordering a large problem's factor is slow, so the dual method first has these rounds. */
  static final int MIN_ROUNDS_BEFORE_LARGE_FALLBACK = 1000;

  /**
   * A round, bound by memory, takes as long as this many flops of factoring for each coefficient.
   */
  static final double ROUND_FLOPS_PER_ENTRY = 100;

  /** The same for one scenario of a panel, whose lanes read each coefficient together. */
  static final double PANEL_ROUND_FLOPS_PER_ENTRY = 20;

  /** The fallback waits until the rounds so far have cost as much as this many factors. */
  static final double FACTORS_BEFORE_FALLBACK = 5;

  // When a batch takes the exact metric.

  /**
   * Each active bound changes the dual's curvature in one direction, which takes L-BFGS about a
   * round to learn. With more than this, the exact metric saves too few of its dearer rounds.
   */
  static final int MAX_ACTIVE_BOUNDS_FOR_EXACT = 20;

  /** Rounds with a block metric after which the number of active bounds is roughly right. */
  static final int PROBE_ROUNDS = 8;

  /** The rounds after which PDHG has mostly ended. */
  static final double TYPICAL_PDHG_ROUNDS = 10_000;

  private SelectionTuning() {}
}
