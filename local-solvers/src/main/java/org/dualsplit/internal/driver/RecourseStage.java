package org.dualsplit.internal.driver;

import java.util.List;
import java.util.Objects;
import org.dualsplit.internal.method.StartingPoint;
import org.dualsplit.internal.prepare.tree.RecourseProblem;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.jspecify.annotations.Nullable;

/**
 * Gives each light scenario of a two-stage problem its least cost. Each worker solves its own
 * {@link RecourseProblem}, and the new point is kept if it passes the whole problem's check.
 */
final class RecourseStage {
  private RecourseStage() {}

  /** False where some light scenario keeps the values that it had. */
  static boolean run(SolveContext context, ScenarioState scenario) {
    ExecutionPlan plan = context.plan();
    double seconds = context.progress().secondsLeft();
    Settings settings =
        Settings.DEFAULT
            .withLayout(Settings.Spread.SUBSYSTEM, 1)
            .withLimits(
                plan.settings().tolerance(), Settings.DEFAULT.maxRounds(), Math.max(0, seconds))
            .withAnswer(plan.settings().crossover(), false);
    long bytes = plan.bytesPerWorker();
    context.load(scenario);
    List<Boolean> solved =
        context
            .workers()
            .job()
            .report(
                (state, mailbox) -> {
                  LocalSolution old = state.answer(0);
                  PrimalDualPoint better =
                      solve(
                          new RecourseProblem(
                              Objects.requireNonNull(state.worker.problem().labels().tree()), old),
                          settings,
                          bytes,
                          old);
                  state.worker.setIterate(
                      new StartingPoint(
                          state.worker, lane -> Objects.requireNonNullElse(better, old.point())));
                  return better != null;
                });
    if (Double.isFinite(seconds)) {
      // A time limit would stop a repeat of this job at another round.
      context.workers().checkpoint();
    }
    return context.criteria().keepIfWithin(scenario, plan.settings().target())
        && !solved.contains(false);
  }

  private static @Nullable PrimalDualPoint solve(
      RecourseProblem recourse, Settings settings, long bytes, LocalSolution old) {
    if (recourse.isEmpty()) {
      return old.point();
    }
    Engine engine = new ThreadEngine(1, bytes);
    try (SolverSession session = SolverSession.open(engine, recourse.loadOn(engine), settings)) {
      boolean isOptimal =
          session.solve(0, 1, settings.timeLimit(), progress -> {}).get(0).status()
              == SolveStatus.OPTIMAL;
      return isOptimal
          ? recourse.merge(
              session.collect((worker, problem, answers) -> answers.get(0).point().values()).get(0))
          : null;
    }
  }
}
