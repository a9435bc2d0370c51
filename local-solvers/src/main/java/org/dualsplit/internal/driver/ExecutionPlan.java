package org.dualsplit.internal.driver;

import java.io.Serializable;
import java.util.List;
import org.dualsplit.internal.method.kkt.FactorResources;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.ScenarioTree;
import org.dualsplit.internal.problem.Settings;

/**
 * What the planner fixed before the problem was partitioned.
 *
 * @param entries the coefficients and cross terms, over all steps
 * @param work the multiplications of a round, over all scenarios
 * @param shuffles true where an exchange between workers ends a stage
 * @param resources those of the workers that solve a scenario together
 * @param scenariosPerSetUp the scenarios that one set-up serves
 * @param width the most scenarios in a panel
 * @param hasLightScenarios see {@link ScenarioTree#isLight}
 */
record ExecutionPlan(
    Settings settings,
    boolean control,
    boolean maximises,
    boolean byScenario,
    int workers,
    boolean shuffles,
    double entries,
    double work,
    FactorResources resources,
    int scenariosPerSetUp,
    int width,
    int sliceSize,
    long bytesPerWorker,
    boolean hasLightScenarios,
    List<PlannerChoice> choices)
    implements Serializable {
  /** The scenarios that share a round, which may be fewer than a panel has room for. */
  int scenariosPerPanel() {
    return Math.min(width, scenariosPerSetUp);
  }
}
