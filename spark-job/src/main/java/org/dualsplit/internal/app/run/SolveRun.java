package org.dualsplit.internal.app.run;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.dualsplit.internal.driver.SolverSession;
import org.dualsplit.internal.io.report.HtmlReport;
import org.dualsplit.internal.io.report.ReportHighlights;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.ResultRows;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.runtime.Engine;

/** The {@code solve} command, from files to files: read, set up, solve in slices, publish. */
public final class SolveRun {
  /** A finished run. Objectives are those of the minimised problem. */
  public record SolveReport(
      ProblemSummary summary,
      List<ScenarioResult> outcomes,
      String engine,
      double seconds,
      ReportHighlights highlights) {}

  private SolveRun() {}

  public static SolveReport run(
      RunRequest request, FolderRun.SolveOptions options, FolderRun.RunContext context)
      throws IOException {
    return FolderRun.run(request, options, context, SolveRun::attempt);
  }

  static SolveReport attempt(FolderRun run, Engine engine) throws IOException {
    Stopwatch reading = new Stopwatch();
    try (LoadedProblem loaded = ProblemLoader.load(engine, run.tables, run.request.formulation())) {
      ProblemSummary summary = loaded.summary();
      run.costs.read += reading.seconds();
      if (!run.finishPublishing(saved -> saved.outcomes.size() == summary.scenarios().size())) {
        run.resume(engine);
        run.begin(
            summary.warnings(),
            "at round %s; scenarios finished: %s"
                .formatted(run.progress.rounds(), run.progress.outcomes.size()));
        solve(run, engine, loaded);
      }
      return new SolveReport(
          summary,
          run.progress.outcomes,
          run.engines.choice().value(),
          run.seconds(),
          run.progress.highlights());
    }
  }

  private static void solve(FolderRun run, Engine engine, LoadedProblem loaded) throws IOException {
    Settings settings = run.request.settings();
    ProblemSummary read = loaded.summary();
    ResultFiles files = run.files(read.schema());
    JsonObject machine = RunRecord.engine(run.engines, engine);
    List<PlannerChoice> choices = new ArrayList<>(List.of(run.engines.choice()));
    List<String> warnings;
    run.display.status("setting up");
    Stopwatch settingUp = new Stopwatch();
    try (SolverSession session =
        SolverSession.open(engine, loaded, settings, run.interiorSolvedStart())) {
      run.costs.setup += settingUp.seconds();
      List<String> ofSetUp = session.warnings();
      run.warn(ofSetUp);
      double bytes =
          8.0
              * Math.min(session.sliceSize(), read.scenarios().size())
              * read.steps()
              * (read.variables() + read.rows());
      try (CheckpointTaker checkpoints = run.checkpoints(bytes)) {
        new SliceSolver(run, session, read, files, checkpoints).solve();
      }
      warnings = session.warnings();
      run.warn(warnings.subList(ofSetUp.size(), warnings.size()));
      choices.addAll(session.choices());
      machine.put("workers", session.workers());
    }
    ProblemSummary summary = read.withMoreWarnings(warnings);
    List<ScenarioResult> outcomes = run.progress.outcomes;
    JsonObject record =
        run.record("solve", choices, machine, summary.warnings())
            .put("sizes", RunRecord.sizes(summary))
            .put("diagnoses", RunRecord.diagnoses(summary, outcomes))
            .put("kept_points", RunRecord.keptPoints(summary, outcomes, settings.tolerance()));
    run.publish(
        files,
        ResultRows.results(summary, outcomes),
        record,
        seconds ->
            HtmlReport.html(
                new HtmlReport.FinishedRun(
                    run.title(),
                    summary,
                    settings.tolerance(),
                    outcomes,
                    run.progress.history,
                    choices,
                    seconds,
                    run.progress.highlights())));
  }
}
