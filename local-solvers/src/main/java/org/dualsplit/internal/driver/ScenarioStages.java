package org.dualsplit.internal.driver;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.dualsplit.internal.method.StartingPoint;
import org.dualsplit.internal.method.dual.DualMethod;
import org.dualsplit.internal.method.dual.DualState;
import org.dualsplit.internal.method.interior.BatchStart;
import org.dualsplit.internal.method.simplex.SimplexSolver;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.runtime.WorkerValue;
import org.jspecify.annotations.Nullable;

/** Takes scenarios with the same coefficients through the methods, until each has a status. */
final class ScenarioStages {

  /** A step of the dual method, and the primal step that shows its point. */
  private static final int ROUNDS_OF_ONE_STEP = 2;

  private final WorkerGroup<WorkerState> workers;
  private final ProgressTracker progress;
  private final TerminationCriteria criteria;
  private final ExecutionPlan plan;
  private final MethodSelector methods;
  private final DualMethodFactory dual;
  private final boolean hasWarmStarts;
  private final List<String> lateWarnings;

  /** Null where neither a scenario nor its crossover may use it. */
  private @Nullable SimplexStage simplex;

  ScenarioStages(
      BatchSolver setUp,
      BatchSolver.Methods current,
      WorkerGroup<WorkerState> workers,
      ProgressTracker progress,
      TerminationCriteria criteria) {
    this.workers = workers;
    this.progress = progress;
    plan = setUp.plan;
    methods = current.selector();
    dual = current.dual();
    hasWarmStarts = setUp.hasWarmStarts;
    lateWarnings = setUp.lateWarnings;
    this.criteria = criteria;
  }

  /** Leaves undecided those that it has no time for. */
  void solve(List<ScenarioState> scenarios) {
    BatchStart batch = new BatchStart(scenarios.size(), hasWarmStarts);
    simplex =
        methods.simplexBudget().forCrossover(true) > 0
            ? new SimplexStage(workers, methods.simplexBudget().isSmall())
            : null;
    List<Consumer<ScenarioState>> oneByOne =
        List.of(
            this::runSimplexFirst,
            this::runPdhgFirst,
            scenario -> runInterior(scenario, batch),
            this::runLastResort,
            this::seekFeasiblePoint);
    for (List<ScenarioState> panel : plan.panels(solveEasyScenarios(scenarios))) {
      runTogether(panel);
      for (ScenarioState scenario : panel) {
        for (int stage = 0;
            stage < oneByOne.size() && scenario.isUndecided() && progress.secondsLeft() > 0;
            stage++) {
          oneByOne.get(stage).accept(scenario);
        }
      }
    }
    scenarios.forEach(this::refine);
    batch.drop(workers);
    if (methods.crossesOver()) {
      crossOver(
          scenarios.stream()
              .filter(scenario -> scenario.status == SolveStatus.OPTIMAL && !scenario.hadCrossover)
              .toList());
    }
    Optional.ofNullable(simplex).ifPresent(SimplexStage::close);
    if (plan.hasLightScenarios()
        && scenarios.get(0).status == SolveStatus.OPTIMAL
        && !RecourseStage.run(workers, criteria, plan, scenarios.get(0), progress.secondsLeft())) {
      lateWarnings.add(
          "some scenarios of little or no weight could not be solved on their own, so scenario_costs may give more than their least cost");
    }
  }

  /**
   * Takes one step with the exact metric on panel after panel, while that solves most scenarios,
   * and returns the unsolved ones. Those are then packed into panels of their own, because a round
   * with a large factor costs about the same however few lanes it serves.
   */
  private List<ScenarioState> solveEasyScenarios(List<ScenarioState> scenarios) {
    if (methods.first() != MethodSelector.Loop.DUAL
        || !dual.mayEndInOneStep()
        || scenarios.size() <= plan.width()
        || plan.settings().maxRounds() <= ROUNDS_OF_ONE_STEP) {
      return scenarios;
    }
    for (List<ScenarioState> panel : plan.panels(scenarios)) {
      ActiveScenarios active = start(panel);
      if (active.liveCount() > 0) {
        DualMethod method = dual.start(workers, active.width());
        WorkerGroup<DualState> duals = workers.select(state -> state.dual);
        method.round(duals, active.live());
        method.lastRound(duals, active.live());
        active.addRounds(ROUNDS_OF_ONE_STEP);
        progress.addRounds(ROUNDS_OF_ONE_STEP);
        criteria.checkAndDecide(active);
      }
      if (2 * active.liveCount() > panel.size()) {
        break;
      }
    }
    return undecided(scenarios);
  }

  /**
   * Only a dual method solves many scenarios at once. For the others this checks the warm starts.
   */
  private void runTogether(List<ScenarioState> panel) {
    if (methods.first() == MethodSelector.Loop.DUAL && progress.secondsLeft() > 0) {
      runFirstOrder(start(panel), false, true);
    } else if (hasWarmStarts) {
      start(panel);
    }
  }

  /** Crossover follows at once, while the worker still has the scenario's basis. */
  private void runSimplexFirst(ScenarioState scenario) {
    SimplexBudget budget = methods.simplexBudget();
    if (simplex == null || budget.forScenario() == 0) {
      return;
    }
    ActiveScenarios.load(workers, List.of(scenario), plan.control());
    if (scenario.crossedBounds > 0) {
      return;
    }
    simplex
        .start(SimplexSolver.SimplexGoal.SCENARIO)
        .run(scenario, budget.forScenario(), criteria, progress);
    if (scenario.isUndecided()) {
      methods.chooseAfterSimplex(workers);
      simplex.run(scenario, budget.forScenario(), criteria, progress);
    }
    scenario.hasBasis = scenario.status == SolveStatus.OPTIMAL;
    scenario.wasLeftBySimplex = scenario.isUndecided();
    budget.record(scenario.hasBasis, simplex.work());
    if (budget.forScenario() == 0) {
      simplex.clear();
    } else if (scenario.hasBasis && simplex.isUnique()) {
      scenario.hadCrossover = true;
      methods.noteCrossover(List.of(CrossoverStage.Outcome.VERTEX));
    } else if (scenario.hasBasis && methods.crossesOver()) {
      crossOver(List.of(scenario));
    }
  }

  private void runPdhgFirst(ScenarioState scenario) {
    if (methods.first() == MethodSelector.Loop.PDHG) {
      runFirstOrder(start(List.of(scenario)), true, true);
    }
  }

  private void runInterior(ScenarioState scenario, BatchStart batch) {
    if (methods.first() != MethodSelector.Loop.INTERIOR
        && scenario.hasUnboundedRay()
        && !methods.interiorTakesOver(workers, Integer.MAX_VALUE)) {
      return;
    }
    ActiveScenarios.load(workers, List.of(scenario), plan.control());
    if (scenario.crossedBounds > 0) {
      start(List.of(scenario));
      return;
    }
    scenario.hadInterior = true;
    new InteriorLoop(workers, progress, criteria, scenario, methods.factors()).run(batch);
    if (methods.factors().isIterative() && scenario.isUndecided()) {
      methods.noteStalledIteration(workers);
    }
  }

  /** A first-order method runs until a limit, or until it is forecast to reach one. */
  private void runLastResort(ScenarioState scenario) {
    if (plan.settings().method() == Settings.Method.INTERIOR) {
      if (!scenario.hasPoint) {
        criteria.check(start(List.of(scenario)).byLane);
      }
      criteria.end(scenario, SolveStatus.NUMERICAL_ERROR);
      progress.checked(new ScenarioState[] {scenario}, List.of(scenario.best));
      return;
    }
    if (!methods.fallsBackOnPdhg()) {
      dual.prepare(workers);
    }
    if (!scenario.hasUnboundedRay()) {
      runFirstOrder(start(List.of(scenario)), methods.fallsBackOnPdhg(), false);
    }
  }

  /**
   * Seeks the feasible point that a proof of unboundedness needs. The linear cost is dropped, since
   * with it the iterates diverge along the ray.
   */
  private void seekFeasiblePoint(ScenarioState scenario) {
    scenario.costDropped = true;
    ActiveScenarios active = start(List.of(scenario));
    // The first check finds the origins, which depend on the cost.
    criteria.check(active.byLane);
    workers.defer(
        (state, mailbox) -> {
          Arrays.fill(state.worker.scenarios().linear, 0);
          state.worker.setIterate(StartingPoint.cold(state.worker));
        });
    runFirstOrder(active, methods.fallsBackOnPdhg(), false);
  }

  /**
   * Takes a small problem's point to rounding: by its active set, and where that is not yet clear
   * by the interior method, which ends in the same way.
   */
  private void refine(ScenarioState scenario) {
    if (scenario.hadInterior
        || plan.work() > SelectionTuning.MAX_ENTRIES_FOR_ACTIVE_SET
        || (scenario.status != SolveStatus.OPTIMAL && scenario.status != SolveStatus.UNBOUNDED)
        || scenario.isExact()
        || criteria.limitReached(scenario) != null) {
      return;
    }
    ActiveScenarios.load(workers, List.of(scenario), plan.control());
    InteriorLoop loop = new InteriorLoop(workers, progress, criteria, scenario, methods.factors());
    if (scenario.status == SolveStatus.OPTIMAL) {
      loop.solveOnActiveSet();
    }
    if (!scenario.isExact()) {
      criteria.reopen(scenario);
      loop.run(new BatchStart());
    }
  }

  private void crossOver(List<ScenarioState> optimal) {
    boolean isAsked = plan.settings().crossover() == Settings.Crossover.ON;
    boolean haveBases = optimal.stream().allMatch(scenario -> scenario.hasBasis);
    // The problem of the prices is as large as the scenario itself.
    boolean seeksPrices =
        isAsked
            || (haveBases && methods.simplexBudget().isOfMiddleSize())
            || !methods.factors().isDearerThan(InteriorLoop.MAX_FLOPS_OF_CHEAP_STEP);
    CrossoverStage crossover =
        new CrossoverStage(
            workers,
            progress,
            criteria,
            plan,
            methods.crossoverFactors(),
            simplex,
            methods.simplexBudget().forCrossover(haveBases),
            seeksPrices);
    // Its problems have orderings of their own, which the other planner must not take for its.
    workers.defer((state, mailbox) -> state.interior.dropOrdering());
    for (ScenarioState scenario : optimal) {
      scenario.hadCrossover = true;
      boolean isAccurate =
          scenario.hadInterior || scenario.hasBasis || scenario.rounds == 0 || scenario.isExact();
      methods.noteCrossover(
          isAsked || isAccurate
              ? crossover.run(scenario)
              : List.of(CrossoverStage.Outcome.INEXACT));
    }
    workers.defer((state, mailbox) -> state.interior.dropOrdering());
  }

  private void runFirstOrder(ActiveScenarios active, boolean isPdhg, boolean mayHandOn) {
    FirstOrderReview review = new FirstOrderReview(workers, progress, criteria, methods, mayHandOn);
    if (isPdhg && active.liveCount() > 0) {
      PdhgLoop.run(progress, criteria, active, review);
    } else if (active.liveCount() > 0) {
      new DualLoop(
              progress,
              criteria,
              active,
              dual.start(workers, active.width()),
              dual.mayPolish(),
              review)
          .run();
    }
  }

  /** Loads scenarios, and ends those whose bounds cross or whose warm start is already optimal. */
  private ActiveScenarios start(List<ScenarioState> panel) {
    ActiveScenarios active = ActiveScenarios.start(workers, panel, plan.control());
    if (hasWarmStarts && plan.workers() > 1 && !methods.fallsBackOnPdhg()) {
      StartingPoint.agreeOnReplicas(workers.select(state -> state.worker));
    }
    if (hasWarmStarts || panel.stream().anyMatch(scenario -> scenario.crossedBounds > 0)) {
      criteria.checkAndDecide(active);
    }
    return active;
  }

  /** In place of {@link #solve}, counts the rounds that the paper would. */
  void countRoundsToReference(List<ScenarioState> scenarios) {
    for (List<ScenarioState> panel : plan.panels(scenarios)) {
      dual.prepare(workers);
      ActiveScenarios active = ActiveScenarios.loadUnshifted(workers, panel, plan.control());
      WorkerValue<double[]> goal = PaperRoundCount.start(workers);
      PaperRoundCount.run(progress, criteria, active, goal, dual.start(workers, active.width()));
    }
  }

  private static List<ScenarioState> undecided(List<ScenarioState> scenarios) {
    return scenarios.stream().filter(ScenarioState::isUndecided).toList();
  }
}
