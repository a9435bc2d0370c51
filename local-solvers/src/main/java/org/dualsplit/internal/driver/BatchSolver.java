package org.dualsplit.internal.driver;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.dualsplit.internal.driver.termination.OptimalityMeasures;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.ProblemStructure;
import org.dualsplit.internal.method.ScenarioPanelPool;
import org.dualsplit.internal.method.StartingPoint;
import org.dualsplit.internal.method.dual.DualMethod;
import org.dualsplit.internal.method.dual.DualState;
import org.dualsplit.internal.method.interior.BatchStart;
import org.dualsplit.internal.method.interior.InteriorTuning;
import org.dualsplit.internal.method.primal.ConvexityCheck;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Takes scenarios through the methods, a panel at a time. A scenario that a first-order method
 * leaves undecided goes to the interior method, and last to a first-order method again, which then
 * runs until a limit, or until it is forecast to reach one.
 */
final class BatchSolver implements Serializable {
  private static final long serialVersionUID = 1;

  /** Fewer scenarios than this run faster one by one than in a padded panel. */
  private static final int MIN_PANEL = 3;

  /** A step of the dual method, and the primal step that shows its point. */
  private static final int ROUNDS_OF_ONE_STEP = 2;

  private final ExecutionPlan plan;
  private final ProblemStructure structure;
  private final MethodSelector methods;
  private final DualMethodFactory dual;
  private final List<String> warnings;
  private boolean hasWarmStarts;

  BatchSolver(WorkerGroup<WorkerState> workers, ExecutionPlan plan) {
    this.plan = plan;
    structure = CommonWorkerState.setUp(workers.select(state -> state.worker));
    warnings = structure.withCrossTerms() == 0 ? List.of() : requireConvexity(workers, plan);
    hasWarmStarts =
        workers.job().report((state, mailbox) -> state.worker.hasStarts()).contains(true);
    methods = new MethodSelector(workers, plan, structure, hasWarmStarts);
    dual = new DualMethodFactory(plan, structure);
    if (methods.first() == MethodSelector.Loop.DUAL) {
      dual.prepare(workers);
    }
    workers.flush();
  }

  private static List<String> requireConvexity(
      WorkerGroup<WorkerState> workers, ExecutionPlan plan) {
    return workers
        .job()
        .report(
            (state, mailbox) ->
                ConvexityCheck.require(
                    state.worker, plan.maximises(), plan.resources().entriesPerWorker()))
        .stream()
        .filter(adjustment -> adjustment.shift() > 0)
        .max(Comparator.comparingDouble(ConvexityCheck.Adjustment::shift))
        .map(largest -> List.of(largest.warning()))
        .orElse(List.of());
  }

  /** Solving may add to them. */
  List<String> warnings() {
    return Stream.concat(warnings.stream(), methods.advice().stream()).toList();
  }

  List<PlannerChoice> choices() {
    return Stream.concat(methods.choices().stream(), dual.choices().stream()).toList();
  }

  /**
   * About how many scenarios can be solved with {@code work}, in coefficients times rounds; at
   * least a panel.
   */
  int scenariosForWork(double work) {
    double rounds =
        switch (methods.first()) {
          case DUAL -> SelectionTuning.TYPICAL_ROUNDS;
          case PDHG -> SelectionTuning.TYPICAL_PDHG_ROUNDS;
          case INTERIOR ->
              InteriorTuning.TYPICAL_STEPS
                  * (SelectionTuning.ROUNDS_PER_INTERIOR_STEP + methods.roundsPerFactor());
        };
    int panel = methods.first() == MethodSelector.Loop.DUAL ? plan.width() : 1;
    return panel
        * (int)
            ScalarFunctions.clip(work / (rounds * Math.max(1, plan.entries()) * panel), 1, 1 << 16);
  }

  void expectWarmStarts() {
    hasWarmStarts = true;
  }

  List<ScenarioResult> run(
      WorkerGroup<WorkerState> workers,
      int from,
      int to,
      ProgressTracker progress,
      boolean countsToReference) {
    dual.dropIfStale(workers);
    if (methods.first() == MethodSelector.Loop.DUAL) {
      dual.prepare(workers);
    }
    TerminationCriteria criteria =
        new TerminationCriteria(workers, plan.settings(), progress, structure.mayBeUnbounded());
    List<ScenarioState> all = new ArrayList<>(to - from);
    for (int scenario = from; scenario < to; scenario++) {
      all.add(new ScenarioState(scenario));
    }
    BatchStart batch = new BatchStart(all.size());
    boolean triesOneStepFirst =
        !countsToReference
            && methods.first() == MethodSelector.Loop.DUAL
            && dual.isExactMetricCostly()
            && all.size() > plan.width()
            && plan.settings().maxRounds() > ROUNDS_OF_ONE_STEP;
    for (List<ScenarioState> panel :
        panels(triesOneStepFirst ? solveEasyScenarios(criteria, all) : all)) {
      if (countsToReference) {
        countRoundsToReference(criteria, panel);
      } else {
        solve(criteria, panel, batch);
      }
    }
    if (!countsToReference) {
      all.forEach(scenario -> refine(criteria, scenario));
    }
    List<ScenarioResult> outcomes = new ArrayList<>(all.size());
    all.forEach(scenario -> outcomes.add(scenario.result(criteria.target())));
    all.forEach(methods::noteOutcome);
    return outcomes;
  }

  private List<List<ScenarioState>> panels(List<ScenarioState> scenarios) {
    List<List<ScenarioState>> panels = new ArrayList<>();
    for (int first = 0, end; first < scenarios.size(); first = end) {
      int left = scenarios.size() - first;
      int even = ScenarioPanelPool.widthFor(PrimitiveArrays.evenChunkSize(left, plan.width()));
      end = first + (left < MIN_PANEL ? 1 : Math.min(left, even));
      panels.add(scenarios.subList(first, end));
    }
    return panels;
  }

  /**
   * Takes one step with the exact metric on panel after panel, while that solves most scenarios,
   * and returns the unsolved ones. Those are then packed into panels of their own, because a round
   * with a large factor costs about the same however few lanes it serves.
   */
  private List<ScenarioState> solveEasyScenarios(
      TerminationCriteria criteria, List<ScenarioState> scenarios) {
    for (List<ScenarioState> panel : panels(scenarios)) {
      ActiveScenarios active = start(criteria, panel);
      if (active.liveCount() > 0) {
        DualMethod method = dual.start(criteria.workers(), active.width());
        WorkerGroup<DualState> workers = criteria.workers().select(state -> state.dual);
        method.round(workers, active.live());
        method.lastRound(workers, active.live());
        active.addRounds(ROUNDS_OF_ONE_STEP);
        criteria.progress().addRounds(ROUNDS_OF_ONE_STEP);
        checkAndDecide(criteria, active);
      }
      if (2 * active.liveCount() > panel.size()) {
        break;
      }
    }
    return undecided(scenarios);
  }

  private static List<ScenarioState> undecided(List<ScenarioState> scenarios) {
    return scenarios.stream().filter(ScenarioState::isUndecided).toList();
  }

  private void solve(TerminationCriteria criteria, List<ScenarioState> panel, BatchStart batch) {
    if (methods.first() == MethodSelector.Loop.DUAL && criteria.progress().secondsLeft() > 0) {
      runDual(criteria, start(criteria, panel), true);
    } else if (hasWarmStarts) {
      start(criteria, panel);
    }
    for (ScenarioState scenario : panel) {
      if (scenario.isUndecided() && criteria.progress().secondsLeft() <= 0) {
        // Out of time, the rest get their starting points, which cost only a check.
        ActiveScenarios active = start(criteria, undecided(panel));
        if (active.liveCount() > 0) {
          checkAndDecide(criteria, active);
        }
      } else if (scenario.isUndecided()) {
        solveAlone(criteria, scenario, batch);
      }
    }
  }

  private void solveAlone(TerminationCriteria criteria, ScenarioState scenario, BatchStart batch) {
    WorkerGroup<WorkerState> workers = criteria.workers();
    if (methods.first() == MethodSelector.Loop.PDHG) {
      runPdhg(criteria, start(criteria, List.of(scenario)), true);
    }
    if (scenario.isUndecided()
        && (methods.first() == MethodSelector.Loop.INTERIOR
            || !scenario.hasUnboundedRay()
            || methods.interiorTakesOver(workers, Integer.MAX_VALUE))) {
      runInterior(criteria, scenario, batch);
      if (methods.factors().isIterative() && scenario.isUndecided()) {
        methods.noteStalledIteration(workers);
      }
    }
    if (scenario.isUndecided() && plan.settings().method() == Settings.Method.INTERIOR) {
      if (!scenario.hasPoint) {
        criteria.check(start(criteria, List.of(scenario)).byLane);
      }
      scenario.status = SolveStatus.NUMERICAL_ERROR;
      criteria.progress().finished(List.of(scenario.result(criteria.target())));
    } else if (scenario.isUndecided()) {
      if (!methods.fallsBackOnPdhg()) {
        dual.prepare(workers);
      }
      if (!scenario.hasUnboundedRay()) {
        runUntilLimit(criteria, start(criteria, List.of(scenario)));
      }
      if (scenario.isUndecided()) {
        seekFeasiblePoint(criteria, scenario);
      }
    }
  }

  private void runInterior(TerminationCriteria criteria, ScenarioState scenario, BatchStart batch) {
    ActiveScenarios.load(criteria.workers(), List.of(scenario), plan.control());
    if (scenario.crossedBounds > 0) {
      start(criteria, List.of(scenario));
    } else {
      scenario.hadInterior = true;
      new InteriorLoop(criteria, scenario, methods.factors()).run(batch);
    }
  }

  /**
   * Takes a small problem's point to rounding: by its active set, and where that is not yet clear
   * by the interior method, which ends in the same way.
   */
  private void refine(TerminationCriteria criteria, ScenarioState scenario) {
    SolveStatus status = scenario.status;
    if (scenario.hadInterior
        || plan.work() > SelectionTuning.MAX_ENTRIES_FOR_ACTIVE_SET
        || (status != SolveStatus.OPTIMAL && status != SolveStatus.UNBOUNDED)
        || scenario.isExact()
        || criteria.limitReached(scenario) != null) {
      return;
    }
    ActiveScenarios.load(criteria.workers(), List.of(scenario), plan.control());
    InteriorLoop loop = new InteriorLoop(criteria, scenario, methods.factors());
    if (status == SolveStatus.OPTIMAL) {
      loop.solveOnActiveSet();
    }
    if (!scenario.isExact()) {
      scenario.status = null;
      loop.run(new BatchStart(1));
    }
  }

  private void runUntilLimit(TerminationCriteria criteria, ActiveScenarios one) {
    if (methods.fallsBackOnPdhg()) {
      runPdhg(criteria, one, false);
    } else {
      runDual(criteria, one, false);
    }
  }

  private void runPdhg(TerminationCriteria criteria, ActiveScenarios one, boolean mayHandOn) {
    ScenarioState scenario = one.byLane[0];
    if (scenario != null) {
      PdhgLoop.run(criteria, scenario, new FirstOrderReview(criteria, methods, mayHandOn));
    }
  }

  /**
   * Seeks the feasible point that a proof of unboundedness needs. The linear cost is dropped, since
   * with it the iterates diverge along the ray.
   */
  private void seekFeasiblePoint(TerminationCriteria criteria, ScenarioState scenario) {
    scenario.costDropped = true;
    ActiveScenarios active = start(criteria, List.of(scenario));
    // The first check finds the origins, which depend on the cost.
    criteria.check(active.byLane);
    criteria
        .workers()
        .select(state -> state.worker)
        .defer(
            (worker, mailbox) -> {
              Arrays.fill(worker.scenarios().linear, 0);
              worker.setIterate(StartingPoint.cold(worker));
            });
    runUntilLimit(criteria, active);
  }

  /** Loads scenarios, and ends those whose bounds cross or whose warm start is already optimal. */
  private ActiveScenarios start(TerminationCriteria criteria, List<ScenarioState> panel) {
    ActiveScenarios active = ActiveScenarios.load(criteria.workers(), panel, plan.control());
    criteria
        .workers()
        .defer((state, mailbox) -> state.worker.setIterate(new StartingPoint(state.worker)));
    if (hasWarmStarts || panel.stream().anyMatch(scenario -> scenario.crossedBounds > 0)) {
      checkAndDecide(criteria, active);
    }
    return active;
  }

  /** Ends the lanes whose current point has a verdict. */
  private static void checkAndDecide(TerminationCriteria criteria, ActiveScenarios active) {
    List<OptimalityMeasures> measures = criteria.check(active.byLane);
    criteria.certifyCrossedBounds(active.byLane);
    Stream.of(active.byLane).filter(Objects::nonNull).forEach(criteria::decideStatus);
    criteria.report(active.byLane, measures);
    active.dropDecided();
  }

  private void runDual(TerminationCriteria criteria, ActiveScenarios active, boolean mayHandOn) {
    if (active.liveCount() > 0) {
      new DualLoop(
              criteria,
              active,
              dual.start(criteria.workers(), active.width()),
              dual.mayPolish(),
              new FirstOrderReview(criteria, methods, mayHandOn))
          .run();
    }
  }

  private void countRoundsToReference(TerminationCriteria criteria, List<ScenarioState> panel) {
    WorkerGroup<WorkerState> workers = criteria.workers();
    dual.prepare(workers);
    ActiveScenarios active = ActiveScenarios.loadUnshifted(workers, panel, plan.control());
    workers.defer((state, mailbox) -> PaperRoundCount.start(state));
    PaperRoundCount.run(criteria, active, dual.start(workers, active.width()));
  }
}
