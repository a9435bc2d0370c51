package org.dualsplit.internal.driver;

import java.io.Serializable;
import java.util.List;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.Settings;

/**
 * What the planner fixed before the problem was partitioned.
 *
 * @param threads those that a worker can use for a factor while the others are idle
 * @param entries the coefficients and cross terms, over all steps
 * @param work the multiplications of a round, over all scenarios
 * @param shuffles true where an exchange between workers ends a stage
 * @param maxEntries the size of the largest factor that a worker should hold
 * @param scenariosPerSetUp the scenarios that one set-up serves
 * @param width the most scenarios in a panel
 */
record ExecutionPlan(
    Settings settings,
    boolean control,
    boolean maximises,
    boolean byScenario,
    int workers,
    int threads,
    boolean shuffles,
    double entries,
    double work,
    double maxEntries,
    int scenariosPerSetUp,
    int width,
    int sliceSize,
    List<PlannerChoice> choices)
    implements Serializable {
  /** The scenarios that share a round, which may be fewer than a panel has room for. */
  int scenariosPerPanel() {
    return Math.min(width, scenariosPerSetUp);
  }
}
