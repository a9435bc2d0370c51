package org.dualsplit.internal.app.run;

import java.io.IOException;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.dualsplit.internal.driver.SolverSession;
import org.dualsplit.internal.io.Location;
import org.dualsplit.internal.io.checkpoint.CheckpointStore;
import org.dualsplit.internal.io.checkpoint.PointFiles;
import org.dualsplit.internal.io.checkpoint.StoredFile;
import org.dualsplit.internal.io.report.HtmlReport;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.LoopSummary;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.solve.ClosedLoop;

/** The {@code simulate} command, from files to files. A checkpoint follows a step. */
public final class SimulateRun {
  /** A finished run. */
  public record LoopReport(LoopSummary summary, String engine, double seconds) {}

  private SimulateRun() {}

  public static LoopReport run(
      RunRequest request, FolderRun.SolveOptions options, FolderRun.RunContext context)
      throws IOException {
    return FolderRun.run(request, options, context, SimulateRun::attempt);
  }

  private static LoopSummary done(RunProgress progress) {
    return progress.state(LoopSummary.class, LoopSummary.start(0));
  }

  static LoopReport attempt(FolderRun run, Engine engine) throws IOException {
    int steps = run.request.formulation().simulatedSteps();
    if (!run.finishPublishing(saved -> done(saved).steps() == steps)) {
      Stopwatch reading = new Stopwatch();
      try (LoadedProblem loaded =
          run.beforeFirstPoint(
              () -> ProblemLoader.load(engine, run.tables(), run.request.formulation()))) {
        run.costs.read += reading.seconds();
        run.resume(engine);
        run.begin(loaded.summary().warnings(), "at step " + done(run.progress).steps());
        simulate(run, engine, loaded, steps);
      }
    }
    return new LoopReport(done(run.progress), run.engines.choice().value(), run.seconds());
  }

  private static void simulate(FolderRun run, Engine engine, LoadedProblem loaded, int steps)
      throws IOException {
    ProblemSummary summary = loaded.summary();
    int scenarios = summary.scenarios().size();
    ResultFiles files = run.files(summary.schema());
    Location work = run.work();
    run.display.status("setting up");
    Stopwatch settingUp = new Stopwatch(engine);
    try (SolverSession session =
        SolverSession.open(
            engine,
            loaded,
            ClosedLoop.fitting(run.request.settings()),
            run.planningContext(),
            run.secondsLeft())) {
      LoopSummary saved = done(run.progress);
      ClosedLoop loop =
          new ClosedLoop(
              session,
              summary,
              saved.steps() == 0 ? LoopSummary.start(scenarios) : saved,
              PointFiles.starter(work, run.progress.points, 0, 2 * scenarios));
      run.costs.addSetUp(settingUp);
      try (CheckpointTaker checkpoints =
          run.checkpoints(
              8.0 * scenarios * summary.steps() * (summary.variables() + summary.rows()))) {
        while (loop.steps() < steps) {
          run.display.status("step " + loop.steps() + " of " + steps);
          Stopwatch solving = new Stopwatch(engine);
          loop.step(run.secondsLeft());
          run.costs.addSolving(solving);
          if (loop.shouldStore()) {
            loop.store(files);
          }
          checkpoints.saveIfDue(
              () -> {
                String folder = CheckpointStore.pointsFolder(UUID.randomUUID().toString());
                loop.store(files);
                List<StoredFile> points =
                    loop.save(
                        (worker, problem, own) ->
                            PointFiles.write(work, folder, worker, problem, own));
                run.progress.advance(files.takeWritten(), loop.summary());
                return points;
              });
        }
      }
      loop.store(files);
      LoopSummary all = loop.summary();
      run.progress.advance(files.takeWritten(), all);
      run.warn(session.warnings());
      List<String> warnings = summary.withMoreWarnings(session.warnings()).warnings();
      List<PlannerChoice> choices =
          Stream.concat(Stream.of(run.engines.choice()), session.choices().stream()).toList();
      JsonObject record =
          run.record(
                  "simulate",
                  choices,
                  RunRecord.engine(run.engines, engine).put("workers", session.workers()),
                  warnings)
              .put("sizes", RunRecord.sizes(summary))
              .put("rounds", all.rounds())
              .put("counts", RunRecord.counts(all.counts()));
      run.publish(
          files,
          List.of(),
          record,
          seconds ->
              HtmlReport.closedLoop(run.title(), summary.scenarios(), all, warnings, seconds));
    }
  }
}
