package org.dualsplit.internal.driver;

import java.util.Map;
import org.dualsplit.internal.prepare.slack.RepairProblems;
import org.dualsplit.internal.problem.Diagnosis;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.runtime.Persisted;
import org.dualsplit.internal.runtime.Task;
import org.dualsplit.internal.runtime.WorkerGroup;

/**
 * Gives an infeasible scenario its least repair and the best plan with it, by solving the {@link
 * RepairProblems} on the same workers.
 */
final class RepairStage {
  /** The least cost becomes a bound, so it is found this much more accurately than the plan. */
  private static final double ACCURACY = 1e-2;

  /**
   * The least repair can leave a variable with a log term nothing, at an infinite cost. So such a
   * plan may spend this fraction of the tolerance more.
   */
  private static final double ROOM_FOR_LOGS = 0.5;

  private final WorkerGroup<WorkerState> workers;
  private final ExecutionPlan plan;
  private final ProgressTracker progress;

  RepairStage(WorkerGroup<WorkerState> workers, ExecutionPlan plan, ProgressTracker progress) {
    this.workers = workers;
    this.plan = plan;
    this.progress = progress;
  }

  /** The scenario's outcome with the plan's figures, or with the reason why it has none. */
  ScenarioResult run(ScenarioResult infeasible, boolean hasLogs) {
    int number = infeasible.scenario();
    double tolerance = plan.settings().tolerance();
    workers.defer(
        (state, mailbox) ->
            state.repair =
                new RepairProblems(
                    state
                        .written()
                        .withCurvatureOf(number)
                        .with(state.worker.overrides(), Map.of()),
                    number,
                    mailbox.self()));
    // An optimum that is no vertex has a price that reaches the cost of every slack that some least
    // repair uses.
    Settings accurate =
        plan.settings()
            .withLimits(
                ACCURACY * tolerance, plan.settings().maxRounds(), plan.settings().timeLimit())
            .withAnswer(Settings.Crossover.OFF, false);
    ScenarioResult last = solve(accurate, (state, mailbox) -> state.repair().least());
    boolean hasNone = last.status() == SolveStatus.INFEASIBLE;
    double noise = ACCURACY * tolerance * last.objective();
    double room = hasLogs ? ROOM_FOR_LOGS * tolerance * last.objective() : noise;
    double limit = Math.max(last.objective(), last.dualBound()) + room;
    if (last.status() == SolveStatus.OPTIMAL) {
      last =
          solve(
              plan.settings(),
              (state, mailbox) -> state.repair().bestPlan(state.nested().answer(0), limit));
    }
    if (last.status() == SolveStatus.OPTIMAL) {
      last =
          solve(
              plan.settings(),
              (state, mailbox) -> state.repair().loosened(state.nested().answer(0), noise));
    }
    boolean isRepaired = last.status() == SolveStatus.OPTIMAL;
    workers.defer(
        (state, mailbox) -> {
          if (isRepaired) {
            state
                .termination
                .solutions()
                .repair(number, state.nested().answer(0), state.repair().repair());
          }
          state.repair = null;
          state.nested = null;
        });
    ScenarioResult shown = isRepaired ? last : infeasible;
    return new ScenarioResult(
        number,
        SolveStatus.INFEASIBLE,
        shown.objective(),
        shown.dualBound(),
        shown.violation(),
        shown.worstConstraint(),
        infeasible.rounds(),
        isRepaired
            ? infeasible.diagnosis()
            : hasNone ? Diagnosis.NO_REPAIR : Diagnosis.REPAIR_FAILED);
  }

  private ScenarioResult solve(Settings settings, Task.Report<WorkerState, LocalProblem> problem) {
    double work = plan.work();
    workers.defer(
        (state, mailbox) ->
            state.nested = new WorkerState(Persisted.of(problem.run(state, mailbox)), work));
    WorkerGroup<WorkerState> nested = workers.select(WorkerState::nested);
    // A method that was asked for may not take these problems, which are largely linear.
    Settings automatic =
        settings
            .withMethod(Settings.Method.AUTO, Settings.Metric.AUTO)
            .withForm(Settings.Structure.AUTO, Settings.Splitting.AUTO, Settings.Curvature.AUTO);
    return new BatchSolver(nested, plan.nested(automatic), progress.secondsLeft())
        .run(nested, 0, 1, progress.silent(), false)
        .get(0);
  }
}
