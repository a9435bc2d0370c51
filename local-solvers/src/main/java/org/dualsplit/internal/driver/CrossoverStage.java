package org.dualsplit.internal.driver;

import java.util.List;
import java.util.function.Consumer;
import org.dualsplit.internal.method.OptimalFace;
import org.dualsplit.internal.method.StartingPoint;
import org.dualsplit.internal.method.interior.BatchStart;
import org.dualsplit.internal.method.interior.FactorPlanner;
import org.dualsplit.internal.method.simplex.SimplexSolver;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.jspecify.annotations.Nullable;

/**
 * Takes the optimum of a linear scenario to a vertex, and its prices to the least. Each is a second
 * linear problem, which {@link OptimalFace} states and the simplex or interior method solves. A new
 * point is kept only if it passes the scenario's own check.
 */
final class CrossoverStage {
  /** What became of a scenario, as run.json gives it. */
  enum Outcome {
    VERTEX("crossover", "done", "the plan is a vertex, and names broke its ties"),
    NO_FACTOR("crossover", "skipped", "on some scenario it had no affordable factor"),
    INEXACT(
        "crossover",
        "skipped",
        "a first-order method solved some scenario; --crossover on would try"),
    OUT_OF_TIME("crossover", "failed", "on some scenario it reached a limit"),
    FAILED("crossover", "failed", "on some scenario it lost its accuracy"),
    LEAST_PRICES(
        "prices", "least", "they may not be unique, so those of least total size are given"),
    ANY_PRICES(
        "prices", "any", "on some scenario they may not be unique, and the least were not found");

    private final PlannerChoice choice;

    Outcome(String setting, String value, String reason) {
      choice = new PlannerChoice(setting, value, reason);
    }

    PlannerChoice choice() {
      return choice;
    }
  }

  private final WorkerGroup<WorkerState> workers;
  private final ProgressTracker progress;
  private final TerminationCriteria criteria;
  private final ExecutionPlan plan;
  private final FactorPlanner factors;
  private final boolean seeksPrices;
  private final @Nullable SimplexStage simplex;
  private final double simplexWork;

  CrossoverStage(
      WorkerGroup<WorkerState> workers,
      ProgressTracker progress,
      TerminationCriteria criteria,
      ExecutionPlan plan,
      FactorPlanner factors,
      @Nullable SimplexStage simplex,
      double simplexWork,
      boolean seeksPrices) {
    this.simplex = simplex;
    this.simplexWork = simplexWork;
    this.workers = workers;
    this.progress = progress;
    this.criteria = criteria;
    this.plan = plan;
    this.factors = factors;
    this.seeksPrices = seeksPrices;
  }

  List<Outcome> run(ScenarioState scenario) {
    OptimalFace face = scenario.best.face();
    int number = scenario.number;
    SolveStatus status =
        solve(
            scenario,
            SimplexSolver.SimplexGoal.VERTEX,
            job ->
                face.restrictToFace(
                    job,
                    state -> state.worker,
                    state -> state.termination.solutions().get(number)));
    if (status == SolveStatus.ROUND_LIMIT || status == SolveStatus.TIME_LIMIT) {
      return List.of(Outcome.OUT_OF_TIME);
    }
    if (status != SolveStatus.OPTIMAL || !adopt(scenario, face, true)) {
      return List.of(
          status == SolveStatus.OPTIMAL || Double.isFinite(factors.flops())
              ? Outcome.FAILED
              : Outcome.NO_FACTOR);
    }
    double degeneracy =
        ActiveScenarios.loading(workers, new int[] {number}, plan.control())
            .sum(
                (state, mailbox) ->
                    new double[] {
                      face.degeneracy(state.worker, state.termination.solutions().get(number))
                    })[0];
    if (degeneracy <= 0) {
      return List.of(Outcome.VERTEX);
    }
    boolean areLeast =
        seeksPrices
            && solve(
                    scenario,
                    SimplexSolver.SimplexGoal.PRICES,
                    job ->
                        job.then(
                            (state, mailbox) ->
                                face.restrictToDirections(
                                    state.worker, state.termination.solutions().get(number))))
                == SolveStatus.OPTIMAL
            && adopt(scenario, face, false);
    return List.of(Outcome.VERTEX, areLeast ? Outcome.LEAST_PRICES : Outcome.ANY_PRICES);
  }

  /** Solves the scenario as the tasks change it. Its rounds and checks are not reported. */
  private SolveStatus solve(
      ScenarioState scenario, SimplexSolver.SimplexGoal goal, Consumer<Job<WorkerState>> change) {
    if (progress.secondsLeft() <= 0) {
      return SolveStatus.TIME_LIMIT;
    }
    ScenarioState changed = new ScenarioState(scenario.number);
    ActiveScenarios.loadChanged(workers, changed, plan.control(), change);
    ProgressTracker clock = new ProgressTracker(progress.secondsLeft(), 1, check -> {});
    TerminationCriteria own =
        new TerminationCriteria(
            workers.select(state -> state.auxiliary), plan.settings(), clock, true, false);
    if (simplex != null && simplexWork > 0) {
      simplex.start(goal).run(changed, simplexWork, own, clock);
    }
    if (changed.isUndecided()) {
      new InteriorLoop(workers, clock, own, changed, factors).toRounding().run(new BatchStart());
    }
    return changed.status == null ? SolveStatus.NUMERICAL_ERROR : changed.status;
  }

  /** Puts the values or the prices that were just found in place of the scenario's own. */
  private boolean adopt(ScenarioState scenario, OptimalFace face, boolean ofValues) {
    int number = scenario.number;
    ActiveScenarios.load(workers, List.of(scenario), plan.control());
    workers.defer(
        (state, mailbox) -> {
          PrimalDualPoint old = state.termination.solutions().point(number);
          PrimalDualPoint found = state.auxiliary.solutions().point(number);
          state.auxiliary.dropSolutions();
          double[] values =
              ofValues ? face.roundValues(state.worker, found.values()) : old.values();
          double[] prices = face.roundPrices(state.worker, (ofValues ? old : found).prices());
          state.worker.setIterate(
              new StartingPoint(state.worker, lane -> new PrimalDualPoint(values, prices)));
        });
    return criteria.keepIfOptimal(scenario);
  }
}
