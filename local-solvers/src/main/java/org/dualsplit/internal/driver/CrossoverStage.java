package org.dualsplit.internal.driver;

import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.dualsplit.internal.driver.termination.OptimalityMeasures;
import org.dualsplit.internal.method.OptimalFace;
import org.dualsplit.internal.method.StartingPoint;
import org.dualsplit.internal.method.VariableShift;
import org.dualsplit.internal.method.interior.FactorPlanner;
import org.dualsplit.internal.method.simplex.SimplexSolver.SimplexGoal;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.runtime.WorkerValue;

/**
 * Takes the optimum of a linear scenario to a vertex, and its prices to the least. Each is a second
 * linear problem, which {@link OptimalFace} states and the simplex or interior method solves. A new
 * point is kept only if it passes the scenario's own check.
 */
final class CrossoverStage {
  private final SolveContext context;
  private final WorkerGroup<WorkerState> workers;
  private final MethodSelector methods;
  private final SimplexStage simplex;
  private final FactorPlanner factors;
  private final boolean isAsked;

  /** True where that simplex method has solved the scenario, and still has its basis. */
  private final boolean hasBasis;

  CrossoverStage(
      SolveContext context, MethodSelector methods, SimplexStage simplex, boolean hasBasis) {
    this.context = context;
    this.methods = methods;
    this.simplex = simplex;
    this.hasBasis = hasBasis;
    workers = context.workers();
    factors = methods.crossoverFactors();
    isAsked = context.plan().settings().crossover() == Settings.Crossover.ON;
  }

  void run(List<ScenarioState> optimal) {
    // Its problems have orderings of their own, which the other planner must not take for its.
    workers.defer((state, mailbox) -> state.interior.dropOrdering());
    for (ScenarioState scenario : optimal) {
      OptimalFace face = scenario.best.face();
      if (hasBasis && simplex.progress().isUnique()) {
        noteVertex();
      } else if (!(isAsked
          || hasBasis
          || scenario.hadInterior
          || scenario.rounds == 0
          || scenario.isExact())) {
        noteMiss("skipped", "a first-order method solved some scenario; --crossover on would try");
      } else if (findVertex(scenario, face)) {
        findPrices(scenario, face);
      }
    }
    workers.defer((state, mailbox) -> state.interior.dropOrdering());
  }

  private boolean findVertex(ScenarioState scenario, OptimalFace face) {
    int number = scenario.number;
    SolveStatus status =
        improve(
            scenario,
            face,
            SimplexGoal.VERTEX,
            job -> face.restrictToFace(job, state -> state.worker, state -> state.answer(number)));
    if (status == SolveStatus.OPTIMAL) {
      noteVertex();
    } else if (status == SolveStatus.ROUND_LIMIT || status == SolveStatus.TIME_LIMIT) {
      noteMiss("failed", "on some scenario it reached a limit");
    } else if (simplex.progress().isOptimal() || Double.isFinite(factors.flops())) {
      noteMiss("failed", "on some scenario it lost its accuracy");
    } else {
      noteMiss("skipped", "on some scenario it had no affordable factor");
    }
    return status == SolveStatus.OPTIMAL;
  }

  private void findPrices(ScenarioState scenario, OptimalFace face) {
    int number = scenario.number;
    double degeneracy =
        loading(number)
            .sum(
                (state, mailbox) ->
                    new double[] {face.degeneracy(state.worker, state.answer(number))})[0];
    if (degeneracy <= 0) {
      return;
    }
    // The problem of the prices is as large as the scenario itself.
    boolean isAffordable =
        isAsked
            || (hasBasis && methods.simplexBudget().isOfMiddleSize())
            || !methods.factors().isDearerThan(SelectionTuning.MAX_FLOPS_OF_CHEAP_STEP);
    Consumer<Job<WorkerState>> change =
        job ->
            job.then(
                (state, mailbox) -> face.restrictToDirections(state.worker, state.answer(number)));
    if (isAffordable
        && improve(scenario, face, SimplexGoal.PRICES, change) == SolveStatus.OPTIMAL) {
      methods.notes.add(
          "prices", "least", "they may not be unique, so those of least total size are given");
    } else {
      methods.notes.add(
          "prices", "any", "on some scenario they may not be unique, and the least were not found");
    }
  }

  /**
   * Solves the scenario as the tasks change it. Returns {@code OPTIMAL} where it has adopted the
   * solution.
   */
  private SolveStatus improve(
      ScenarioState scenario,
      OptimalFace face,
      SimplexGoal goal,
      Consumer<Job<WorkerState>> change) {
    int number = scenario.number;
    double work = methods.simplexBudget().forCrossover(hasBasis);

    if (work > 0 && context.hasTime()) {
      load(number, change);
      simplex.start(goal);
      boolean isRunning = true;
      while (isRunning && context.hasTime()) {
        isRunning = simplex.advance(work);
      }
      if (simplex.progress().isOptimal() && adopt(scenario, face, goal, simplex.point())) {
        return SolveStatus.OPTIMAL;
      }
    }
    if (!context.hasTime()) {
      return SolveStatus.TIME_LIMIT;
    }
    ScenarioState changed = new ScenarioState(number);
    load(number, change);
    new InteriorStage(context.auxiliary(), changed, factors, Double.POSITIVE_INFINITY).run(false);
    if (changed.status != SolveStatus.OPTIMAL) {
      return Objects.requireNonNullElse(changed.status, SolveStatus.NUMERICAL_ERROR);
    }
    WorkerValue<PrimalDualPoint> found =
        workers.make((state, mailbox) -> state.auxiliary.solutions().point(number));
    workers.defer((state, mailbox) -> state.auxiliary.dropSolutions());
    return adopt(scenario, face, goal, found) ? SolveStatus.OPTIMAL : SolveStatus.NUMERICAL_ERROR;
  }

  private Job<WorkerState> loading(int number) {
    return ActiveScenarios.loading(workers, new int[] {number}, context.plan().control());
  }

  /** A scenario is shifted to its origins only once its costs and bounds have changed. */
  private void load(int number, Consumer<Job<WorkerState>> change) {
    Job<WorkerState> job = loading(number);
    change.accept(job);
    if (job.report((state, mailbox) -> state.worker.scenarios().hasOffsets(state.worker))
        .contains(true)) {
      VariableShift.toOrigins(workers.select(state -> state.worker));
    }
  }

  /** Puts the values or the prices that were found in place of the scenario's own. */
  private boolean adopt(
      ScenarioState scenario,
      OptimalFace face,
      SimplexGoal goal,
      WorkerValue<PrimalDualPoint> solution) {
    int number = scenario.number;
    boolean ofValues = goal == SimplexGoal.VERTEX;
    context.load(scenario);
    workers.defer(
        (state, mailbox) -> {
          PrimalDualPoint old = state.answer(number).point();
          PrimalDualPoint found = solution.take(mailbox);
          double[] values =
              ofValues ? face.roundValues(state.worker, found.values()) : old.values();
          double[] prices = face.roundPrices(state.worker, (ofValues ? old : found).prices());
          state.worker.setIterate(
              new StartingPoint(state.worker, lane -> new PrimalDualPoint(values, prices)));
        });
    // A small problem that is right to rounding must stay so.
    return context
        .criteria()
        .keepIfWithin(
            scenario,
            methods.simplexBudget().isSmall()
                ? Math.max(OptimalityMeasures.EXACT_GAP, scenario.best.error())
                : Double.POSITIVE_INFINITY);
  }

  private void noteVertex() {
    methods.notes.add("crossover", "done", "the plan is a vertex, and names broke its ties");
  }

  private void noteMiss(String outcome, String reason) {
    methods.notes.add("crossover", outcome, reason);
    if (isAsked || outcome.equals("failed")) {
      methods.notes.warnings.add(
          "crossover: " + reason + ". The optimum stands, but may be no vertex");
    }
  }
}
