package org.dualsplit.internal.driver;

import java.io.Serializable;
import org.dualsplit.internal.method.ProblemStructure;

/**
 * The work that the simplex method may do on a problem before another takes over. Nothing foretells
 * its pivots, so it gets about a third of the time that the other would take. A unit of work is an
 * entry read or written.
 */
record SimplexBudget(ExecutionPlan plan, ProblemStructure structure) implements Serializable {
  /** The interior method takes some three times this, however cheap its factor. */
  private static final double WORK_PER_ENTRY = 2000;

  private static final double MAX_WORK_BEFORE_ORDERING = 3e8;

  /** The problems of crossover are mostly far easier than the scenario. */
  private static final double CROSSOVER_SHARE = 0.25;

  /** Its time grows with the square of the variables and rows, so past this it needs a reason. */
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

  /** True where it is linear, and one heap has room for it. */
  private boolean fits() {
    return structure.isLinear()
        && NUMBERS_PER_ENTRY * plan.entries() + NUMBERS_PER_ENTITY * structure.entities()
            <= plan.resources().entriesPerHeap();
  }

  /** The interior method solves such a problem at once, and to rounding. */
  boolean isSmall() {
    return plan.entries() <= SelectionTuning.MAX_ENTRIES_FOR_ACTIVE_SET;
  }

  /** The first solve of a batch gives the others their start, so it is worth more. */
  private boolean isOneOfMany() {
    return plan.context() == PlanningContext.ONE_OF_MANY
        || plan.scenariosPerSetUp() >= SelectionTuning.MIN_SCENARIOS_OF_A_BATCH;
  }

  private boolean isUsable() {
    return MethodSelector.isLeftToAuto(plan.settings())
        && fits()
        && (isSmall()
            ? isOneOfMany() && plan.resources().workers() == 1
            : structure.isMostlyLinear());
  }

  /** Ordering a factor can take longer than the simplex method, so that comes second. */
  double beforeOrdering() {
    return isUsable() && structure.entities() <= MAX_ENTITIES_BEFORE_ORDERING
        ? Math.min(MAX_WORK_BEFORE_ORDERING, WORK_PER_ENTRY * plan.entries())
            * (isOneOfMany() ? SelectionTuning.MIN_SCENARIOS_OF_A_BATCH : 1)
        : 0;
  }

  /**
   * The flops are infinite where there is no factor. A start that has little chance is not made.
   */
  double afterOrdering(double factorFlops) {
    double onOneCore =
        Math.min(
            WORK_PER_FLOP * factorFlops,
            WORK_PER_PDHG_ENTRY * SelectionTuning.TYPICAL_PDHG_ROUNDS * plan.entries());
    double work =
        Math.min(
            onOneCore / (plan.resources().threads() * plan.resources().heaps()),
            SHARE_OF_TIME_LIMIT * plan.settings().timeLimit() / SECONDS_PER_WORK);
    return isUsable() && work > WORK_PER_ENTRY * plan.entries() ? work : 0;
  }

  /** For a vertex, where another method found the optimum. */
  double forCrossover() {
    return CROSSOVER_SHARE * beforeOrdering();
  }
}
