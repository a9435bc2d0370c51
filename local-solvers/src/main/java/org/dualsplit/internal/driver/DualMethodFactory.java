package org.dualsplit.internal.driver;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.method.ProblemStructure;
import org.dualsplit.internal.method.StartingPoint;
import org.dualsplit.internal.method.dual.DualMethod;
import org.dualsplit.internal.method.dual.DualState;
import org.dualsplit.internal.method.dual.FastDualForwardBackward;
import org.dualsplit.internal.method.dual.QuasiNewtonMethod;
import org.dualsplit.internal.method.metric.DualProblem;
import org.dualsplit.internal.method.metric.MetricBuilder;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.jspecify.annotations.Nullable;

/**
 * Sets up the splitting, the primal step and the metric of the dual methods when first needed. The
 * metric is chosen here, once.
 */
final class DualMethodFactory implements Serializable {
  private static final long serialVersionUID = 1;

  private final ExecutionPlan plan;
  private final Settings settings;
  private final ProblemStructure structure;
  private final boolean keepsEqualities;
  private final ArrayList<PlannerChoice> choices = new ArrayList<>();
  private DualMethod.@Nullable DualSetup setup;

  DualMethodFactory(ExecutionPlan plan, ProblemStructure structure) {
    this.plan = plan;
    this.structure = structure;
    settings = plan.settings();
    keepsEqualities = settings.splitting() == Settings.Splitting.EQUALITIES;
  }

  List<PlannerChoice> choices() {
    return choices;
  }

  /** Sets up unless that is done. Setting up clears the workers' panels. */
  DualMethod.DualSetup prepare(WorkerGroup<WorkerState> workers) {
    if (setup == null) {
      setup = choose(workers);
      recordChoices(setup);
    }
    return setup;
  }

  /**
   * A batch of control scenarios can repay an exact factor that one scenario would not, but only if
   * few bounds are active. A probe with the metric for one scenario costs far less than the factor.
   */
  private DualMethod.DualSetup choose(WorkerGroup<WorkerState> workers) {
    MetricBuilder builder = MetricBuilder.of(settings.metric());
    if (settings.metric() == Settings.Metric.AUTO
        && plan.control()
        && plan.scenariosPerSetUp() >= SelectionTuning.MIN_SCENARIOS_OF_A_BATCH
        && structure.inequalities() == 0
        && !keepsEqualities) {
      DualMethod.DualSetup forOne = build(workers, builder, 1);
      if (forOne.metric().nearlyExact()
          || meanActiveBounds(workers, forOne) > SelectionTuning.MAX_ACTIVE_BOUNDS_FOR_EXACT) {
        return forOne;
      }
    }
    return build(workers, builder, plan.scenariosPerSetUp());
  }

  /**
   * The bounds that are active after a few cheap rounds: the mean over one narrow panel of evenly
   * spaced scenarios. Workers that each hold the whole problem take the same ones, and so agree.
   */
  private double meanActiveBounds(WorkerGroup<WorkerState> workers, DualMethod.DualSetup setup) {
    // A whole panel would be too large a part of a small batch's work.
    boolean isLarge = plan.scenariosPerSetUp() >= 4 * Kernels.LANE_MULTIPLE;
    int lanes = isLarge ? Math.min(plan.width(), Kernels.LANE_MULTIPLE) : 1;
    int spacing = plan.scenariosPerSetUp() / lanes;
    List<ScenarioState> sample =
        IntStream.range(0, lanes).mapToObj(k -> new ScenarioState(k * spacing)).toList();
    boolean[] live = ActiveScenarios.load(workers, sample, plan.control()).live();
    workers.defer((state, mailbox) -> state.worker.setIterate(StartingPoint.cold(state.worker)));
    WorkerGroup<DualState> duals = workers.select(state -> state.dual);
    DualMethod method = new QuasiNewtonMethod(duals, setup, lanes);
    for (int round = 0; round < SelectionTuning.PROBE_ROUNDS; round++) {
      method.round(duals, live);
    }
    return duals.job().sum((state, mailbox) -> new double[] {state.activeBounds()})[0] / lanes;
  }

  private DualMethod.DualSetup build(
      WorkerGroup<WorkerState> workers, MetricBuilder builder, int scenarios) {
    boolean first = keepsEqualities;
    if (first && structure.logs() > 0) {
      throw new BadInputException(
          "splitting 1 needs a quadratic cost, but this one has log terms; use --splitting 2");
    }
    WorkerGroup<DualProblem> problems = workers.select(state -> state.dual.problem);
    MetricBuilder.MetricDescription metric =
        DualProblem.setUp(problems, builder, settings, structure, plan.resources(), scenarios);
    double dualisedEqualities =
        problems.job().sum((problem, mailbox) -> new double[] {problem.rows().hardEqualities()})[0];
    boolean automatic = settings.metric() == Settings.Metric.AUTO;
    boolean adaptive =
        automatic
            && (structure.logs() > 0 || structure.equalities() == 0)
            && settings.method() != Settings.Method.PAPER;
    return new DualMethod.DualSetup(
        metric, structure.summed() > 0 || first, adaptive, dualisedEqualities > 0);
  }

  private void recordChoices(DualMethod.DualSetup built) {
    MetricBuilder.MetricDescription metric = built.metric();
    boolean onlyZeros =
        settings.method() == Settings.Method.PAPER
            || metric.nearlyExact()
            || keepsEqualities
            || structure.equalities() == 0;
    choices.clear();
    choices.add(
        new PlannerChoice(
            "splitting",
            keepsEqualities ? "1" : "2",
            settings.splitting() == Settings.Splitting.AUTO
                ? "bounds and budgets cost nothing in the primal step"
                : "asked for"));
    choices.add(
        new PlannerChoice(
            "metric",
            metric.name(),
            (settings.metric() == Settings.Metric.AUTO ? "" : "asked for; ")
                + metric.detail()
                + (built.adaptive() ? "; refreshed each round from the current point" : "")));
    choices.add(
        new PlannerChoice(
            "floor",
            onlyZeros ? "zero weights" : "zero weights and cut columns",
            "a proximal term lifts these weights, which would otherwise make L large"));
  }

  /**
   * Drops the set-up where the scenarios to come have bounds or coefficients that it cannot serve.
   */
  void dropIfStale(WorkerGroup<WorkerState> workers) {
    if (setup != null
        && workers
            .job()
            .report((state, mailbox) -> state.dual.problem.adoptScenarios())
            .contains(false)) {
      setup = null;
    }
  }

  /** Under the exact metric, one step solves a control scenario in which no bound is active. */
  boolean mayEndInOneStep() {
    return setup != null
        && setup.metric().nearlyExact()
        && plan.control()
        && settings.metric() == Settings.Metric.AUTO;
  }

  /** True where the primal step is a clip, and a slope can be moved to the duals of equalities. */
  boolean mayPolish() {
    return settings.method() != Settings.Method.PAPER
        && !keepsEqualities
        && structure.equalities() > 0
        && structure.logs() + structure.withCrossTerms() + structure.budgets() == 0;
  }

  DualMethod start(WorkerGroup<WorkerState> workers, int lanes) {
    return settings.method() == Settings.Method.PAPER
        ? new FastDualForwardBackward(workers.select(state -> state.dual), prepare(workers), lanes)
        : new QuasiNewtonMethod(workers.select(state -> state.dual), prepare(workers), lanes);
  }
}
