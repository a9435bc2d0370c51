package org.dualsplit.internal.driver;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import org.dualsplit.internal.driver.FirstOrderReview.Role;
import org.dualsplit.internal.driver.MethodSelector.Loop;
import org.dualsplit.internal.method.StartingPoint;
import org.dualsplit.internal.method.dual.DualMethod;
import org.dualsplit.internal.method.dual.DualState;
import org.dualsplit.internal.method.simplex.SimplexSolver;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.runtime.WorkerGroup;

/** Takes scenarios with the same coefficients through the methods, until each has a status. */
final class ScenarioStages {
  /** A step of the dual method, and the primal step that shows its point. */
  private static final int ROUNDS_OF_ONE_STEP = 2;

  private final SolveContext context;
  private final WorkerGroup<WorkerState> workers;
  private final TerminationCriteria criteria;
  private final ExecutionPlan plan;
  private final MethodSelector methods;
  private final boolean hasWarmStarts;
  private final SimplexStage simplex;
  private final BitSet solvedBySimplex = new BitSet();

  ScenarioStages(SolveContext context, MethodSelector methods, boolean hasWarmStarts) {
    this.context = context;
    this.methods = methods;
    this.hasWarmStarts = hasWarmStarts;
    workers = context.workers();
    criteria = context.criteria();
    plan = context.plan();
    simplex = new SimplexStage(context);
  }

  /**
   * A scenario has every method before the next has any, so that a time limit leaves the early ones
   * solved. Those that there is no time for stay undecided.
   */
  void solve(List<ScenarioState> scenarios) {
    List<Consumer<ScenarioState>> stages =
        List.of(
            this::runSimplex,
            this::runPdhg,
            this::runInterior,
            this::runLastResort,
            this::seekFeasiblePoint);
    for (List<ScenarioState> panel : plan.panels(solveEasyScenarios(scenarios))) {
      runTogether(panel);
      panel.forEach(scenario -> runUntilDecided(stages, scenario));
    }
    List<ScenarioState> others =
        scenarios.stream().filter(scenario -> !solvedBySimplex.get(scenario.number)).toList();
    others.forEach(this::refine);
    crossOver(others, false);
    simplex.close();
    solveLightScenarios(scenarios.get(0));
  }

  private void runUntilDecided(List<Consumer<ScenarioState>> stages, ScenarioState scenario) {
    for (Consumer<ScenarioState> stage : stages) {
      if (scenario.isUndecided() && context.hasTime()) {
        stage.accept(scenario);
      }
    }
  }

  /**
   * Takes one step with the exact metric on panel after panel, while that solves most scenarios,
   * and returns the unsolved ones. Those are then packed into panels of their own, because a round
   * with a large factor costs about the same however few lanes it serves.
   */
  private List<ScenarioState> solveEasyScenarios(List<ScenarioState> scenarios) {
    if (methods.first() != Loop.DUAL
        || !methods.dual.mayEndInOneStep()
        || scenarios.size() <= plan.width()
        || plan.settings().maxRounds() <= ROUNDS_OF_ONE_STEP) {
      return scenarios;
    }
    for (List<ScenarioState> panel : plan.panels(scenarios)) {
      ActiveScenarios active = start(panel);
      if (active.liveCount() > 0) {
        DualMethod method = methods.dual.start(workers, active.width());
        WorkerGroup<DualState> duals = workers.select(state -> state.dual);
        method.round(duals, active.live());
        method.lastRound(duals, active.live());
        active.addRounds(ROUNDS_OF_ONE_STEP);
        context.progress().addRounds(ROUNDS_OF_ONE_STEP);
        criteria.checkAndDecide(active);
      }
      if (2 * active.liveCount() > panel.size()) {
        break;
      }
    }
    return scenarios.stream().filter(ScenarioState::isUndecided).toList();
  }

  /**
   * Only a dual method solves many scenarios at once. For the others this checks the warm starts.
   */
  private void runTogether(List<ScenarioState> panel) {
    if (methods.first() == Loop.DUAL && context.hasTime()) {
      runFirstOrder(start(panel), false, Role.FIRST_CHOICE);
    } else if (hasWarmStarts) {
      start(panel);
    }
  }

  /** Crossover follows at once, while the worker still has the scenario's basis. */
  private void runSimplex(ScenarioState scenario) {
    SimplexBudget budget = methods.simplexBudget();
    if (budget.forScenario() == 0 || !context.load(scenario)) {
      return;
    }
    simplex.start(SimplexSolver.SimplexGoal.SCENARIO);
    simplex.solve(scenario, budget.forScenario(), budget.isSmall());
    if (scenario.isUndecided()) {
      // Once the next method's cost is known, the budget may grow.
      methods.chooseAfterSimplex(workers);
      simplex.solve(scenario, budget.forScenario(), budget.isSmall());
    }
    budget.record(scenario.status == SolveStatus.OPTIMAL, simplex.progress().work());
    if (scenario.status == SolveStatus.OPTIMAL) {
      solvedBySimplex.set(scenario.number);
      crossOver(List.of(scenario), true);
    } else if (scenario.isUndecided()) {
      methods.noteLeftBySimplex();
    }
    if (budget.forScenario() == 0) {
      simplex.clear();
    }
  }

  private void runPdhg(ScenarioState scenario) {
    if (methods.first() == Loop.PDHG) {
      runFirstOrder(start(List.of(scenario)), true, Role.FIRST_CHOICE);
    }
  }

  private void runInterior(ScenarioState scenario) {
    if (context.load(scenario)
        && (!scenario.hasUnboundedRay()
            || methods.first() == Loop.INTERIOR
            || methods.interiorTakesOver(workers, Integer.MAX_VALUE))) {
      scenario.hadInterior = true;
      noteRetry(interior(scenario).run(hasWarmStarts));
      if (methods.factors().isIterative() && scenario.isUndecided()) {
        methods.noteStalledIteration(workers);
      }
    }
  }

  private void noteRetry(boolean hasRetried) {
    if (hasRetried) {
      methods.notes.add(
          "retry",
          "interior",
          "it stalled on some scenario, and started again further inside the bounds");
    }
  }

  private InteriorStage interior(ScenarioState scenario) {
    return new InteriorStage(
        context, scenario, methods.factors(), SelectionTuning.MAX_FLOPS_OF_CHEAP_STEP);
  }

  /** A first-order method runs until a limit, or until it is forecast to reach one. */
  private void runLastResort(ScenarioState scenario) {
    if (plan.settings().method() == Settings.Method.INTERIOR) {
      if (!scenario.hasPoint()) {
        criteria.check(start(List.of(scenario)).byLane);
      }
      criteria.end(scenario, SolveStatus.NUMERICAL_ERROR);
      context.progress().checked(scenario, scenario.best);
      return;
    }
    if (!methods.fallsBackOnPdhg()) {
      methods.dual.prepare(workers);
    }
    if (!scenario.hasUnboundedRay()) {
      runFirstOrder(start(List.of(scenario)), methods.fallsBackOnPdhg(), Role.LAST_RESORT);
    }
  }

  /**
   * Seeks the feasible point that a proof of unboundedness needs. The linear cost is dropped, since
   * with it the iterates diverge along the ray.
   */
  private void seekFeasiblePoint(ScenarioState scenario) {
    ActiveScenarios active = start(List.of(scenario));
    // The first check finds the origins, which depend on the cost.
    criteria.check(active.byLane);
    workers.defer(
        (state, mailbox) -> {
          Arrays.fill(state.worker.scenarios().linear, 0);
          state.worker.setIterate(StartingPoint.cold(state.worker));
        });
    runFirstOrder(active, methods.fallsBackOnPdhg(), Role.FEASIBLE_POINT);
  }

  /** Takes a small problem's point to rounding, as the interior method does its own. */
  private void refine(ScenarioState scenario) {
    boolean isRough =
        (scenario.status == SolveStatus.OPTIMAL || scenario.status == SolveStatus.UNBOUNDED)
            && !scenario.hadInterior
            && !scenario.isExact();
    if (isRough
        && plan.work() <= SelectionTuning.MAX_ENTRIES_FOR_ACTIVE_SET
        && criteria.limitReached(scenario) == null
        && context.load(scenario)) {
      noteRetry(interior(scenario).refine());
    }
  }

  private void crossOver(List<ScenarioState> scenarios, boolean hasBasis) {
    List<ScenarioState> optimal =
        scenarios.stream().filter(scenario -> scenario.status == SolveStatus.OPTIMAL).toList();
    if (methods.crossesOver() && !optimal.isEmpty()) {
      new CrossoverStage(context, methods, simplex, hasBasis).run(optimal);
    }
  }

  /** A two-stage problem is one scenario here, whatever its own are. */
  private void solveLightScenarios(ScenarioState twoStage) {
    if (plan.hasLightScenarios()
        && twoStage.status == SolveStatus.OPTIMAL
        && !RecourseStage.run(context, twoStage)) {
      methods.notes.warnings.add(
          "some scenarios of little or no weight could not be solved on their own, so scenario_costs may give more than their least cost");
    }
  }

  private void runFirstOrder(ActiveScenarios active, boolean isPdhg, Role role) {
    FirstOrderReview review = new FirstOrderReview(context, methods, role);
    if (active.liveCount() == 0) {
      return;
    }
    if (isPdhg) {
      PdhgLoop.run(context, active, review);
    } else {
      new DualLoop(context, active, methods.dual, review).run();
    }
  }

  /** Loads scenarios, and ends those whose bounds cross or whose warm start is already optimal. */
  private ActiveScenarios start(List<ScenarioState> panel) {
    ActiveScenarios active = context.start(panel);
    if (hasWarmStarts && !methods.fallsBackOnPdhg()) {
      StartingPoint.agreeOnReplicas(workers.select(state -> state.worker));
    }
    if (hasWarmStarts || active.hasCrossedBounds()) {
      criteria.checkAndDecide(active);
    }
    return active;
  }
}
