package org.dualsplit.internal.driver;

import java.io.Serializable;
import org.dualsplit.internal.method.ProblemStructure;

/**
 * The work that the simplex method may do on a scenario before another takes over. Nothing
 * foretells its pivots, so it gets about a third of the time that the other would take. A unit of
 * work is an entry read or written.
 */
final class SimplexBudget implements Serializable {
  private static final long serialVersionUID = 1;

  /** The interior method takes about this, however cheap its factor. */
  private static final double WORK_PER_ENTRY = 2000;

  private static final double MAX_WORK_BEFORE_ORDERING = 3e8;

  /**
   * Its time grows with the square of the variables and rows. Past so many, it is tried only where
   * the factor turns out to be dear.
   */
  private static final double MAX_ENTITIES_BEFORE_ORDERING = 2e5;

  /** For each flop of one of the interior method's factors, if that has one core. */
  private static final double WORK_PER_FLOP = 0.2;

  /** For each coefficient in a round of PDHG, in the same way. */
  private static final double WORK_PER_PDHG_ENTRY = 4;

  private static final double SECONDS_PER_WORK = 3e-9;

  /** Its points are far from feasible until the end, so another method must have time left. */
  private static final double SHARE_OF_TIME_LIMIT = 0.5;

  /** Its state, with a sparse factor, as so many numbers for each coefficient and each entity. */
  private static final double NUMBERS_PER_ENTRY = 8;

  private static final double NUMBERS_PER_ENTITY = 40;

  /** Of the memory for factors. It may be held beside the interior method's factor. */
  private static final double SHARE_OF_MEMORY = 0.5;

  private final ExecutionPlan plan;
  private final ProblemStructure structure;

  /** For each scenario; 0 where it is not tried. */
  private double granted;

  private int solved;

  /** The work done on the scenarios that it did not solve. */
  private double wasted;

  SimplexBudget(ExecutionPlan plan, ProblemStructure structure) {
    this.plan = plan;
    this.structure = structure;
  }

  /** The interior method solves such a problem at once, and to rounding. */
  boolean isSmall() {
    return plan.entries() <= SelectionTuning.MAX_ENTRIES_FOR_ACTIVE_SET;
  }

  private boolean isBatch() {
    return plan.scenariosPerSetUp() >= SelectionTuning.MIN_SCENARIOS_OF_A_BATCH;
  }

  private boolean isAllowed() {
    double numbers = NUMBERS_PER_ENTRY * plan.entries() + NUMBERS_PER_ENTITY * structure.entities();
    return MethodSelector.isLeftToAuto(plan.settings())
        && structure.isLinear()
        && numbers <= SHARE_OF_MEMORY * plan.resources().entriesPerHeap();
  }

  private boolean suitsScenario() {
    boolean isOneOfMany = isBatch() || plan.context() == PlanningContext.ONE_OF_MANY;
    return isAllowed()
        && (isSmall()
            ? isOneOfMany && plan.resources().workers() == 1
            : structure.isMostlyLinear());
  }

  /** True where it has a try before any factor is ordered, as ordering may take longer. */
  boolean isOfMiddleSize() {
    return suitsScenario() && structure.entities() <= MAX_ENTITIES_BEFORE_ORDERING;
  }

  boolean suitsBatch() {
    return isOfMiddleSize() && isBatch();
  }

  /** For a try that may take this multiple of the interior method's least time. */
  private double usualWork(double multiple) {
    return isAllowed() && structure.entities() <= MAX_ENTITIES_BEFORE_ORDERING
        ? Math.min(MAX_WORK_BEFORE_ORDERING, multiple * WORK_PER_ENTRY * plan.entries())
        : 0;
  }

  /** The first solve of a batch gives the others their start, so it is worth more. */
  boolean grantBeforeOrdering() {
    if (isOfMiddleSize()) {
      grant(
          isBatch() ? usualWork(1) * SelectionTuning.MIN_SCENARIOS_OF_A_BATCH : usualWork(1.0 / 3));
    }
    return wasGranted();
  }

  /**
   * Grants more where the next method is much slower than usual. The flops are infinite where there
   * is no factor.
   */
  void grantAfterOrdering(double factorFlops) {
    double onOneCore =
        Math.min(
            WORK_PER_FLOP * factorFlops,
            WORK_PER_PDHG_ENTRY * SelectionTuning.TYPICAL_PDHG_ROUNDS * plan.entries());
    double work = onOneCore / (plan.resources().threads() * plan.resources().heaps());
    grant(suitsScenario() && work > WORK_PER_ENTRY * plan.entries() ? work : 0);
  }

  private void grant(double work) {
    granted =
        Math.max(
            granted,
            Math.min(work, SHARE_OF_TIME_LIMIT * plan.settings().timeLimit() / SECONDS_PER_WORK));
  }

  boolean wasGranted() {
    return granted > 0;
  }

  /** It is given up once its failures have cost one grant more than it has had successes. */
  double forScenario() {
    return wasted < (solved + 1) * granted ? granted : 0;
  }

  void record(boolean hasSolved, double work) {
    solved += hasSolved ? 1 : 0;
    wasted += hasSolved ? 0 : work;
  }

  /** The problems of crossover are mostly far easier than the scenario, so a longer try pays. */
  double forCrossover(boolean hasBasis) {
    return Math.max(hasBasis ? granted : 0, usualWork(1));
  }
}
