package org.dualsplit.internal.driver;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.dualsplit.internal.method.ScenarioPanelPool;
import org.dualsplit.internal.method.kkt.FactorResources;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.ScenarioTree;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * What the planner fixed before the problem was partitioned.
 *
 * @param entries the coefficients and cross terms, over all steps
 * @param work the multiplications of a round, over all scenarios
 * @param shuffles true where an exchange between workers ends a stage
 * @param resources those of the workers that solve a scenario together
 * @param scenariosPerSetUp the scenarios that one set-up serves
 * @param width the most scenarios in a panel
 * @param interiorMemoryMultiple the interior method's state over the memory of the heaps in use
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
    double interiorMemoryMultiple,
    boolean hasLightScenarios,
    boolean repairs,
    PlanningContext context,
    List<PlannerChoice> choices)
    implements Serializable {
  /** Fewer scenarios than this run faster one by one than in a padded panel. */
  private static final int MIN_PANEL = 3;

  List<List<ScenarioState>> panels(List<ScenarioState> scenarios) {
    List<List<ScenarioState>> panels = new ArrayList<>();
    for (int first = 0, end; first < scenarios.size(); first = end) {
      int left = scenarios.size() - first;
      int even = ScenarioPanelPool.widthFor(PrimitiveArrays.evenChunkSize(left, width));
      end = first + (left < MIN_PANEL ? 1 : Math.min(left, even));
      panels.add(scenarios.subList(first, end));
    }
    return panels;
  }

  /** The scenarios that share a round, which may be fewer than a panel has room for. */
  int scenariosPerPanel() {
    return Math.min(width, scenariosPerSetUp);
  }

  /** For a problem of one scenario that is derived from this one, on the same workers. */
  ExecutionPlan nested(Settings own) {
    return new ExecutionPlan(
        own,
        control,
        maximises,
        byScenario,
        workers,
        shuffles,
        entries,
        work,
        resources,
        1,
        width,
        1,
        bytesPerWorker,
        interiorMemoryMultiple,
        false,
        false,
        PlanningContext.NONE,
        List.of());
  }
}
