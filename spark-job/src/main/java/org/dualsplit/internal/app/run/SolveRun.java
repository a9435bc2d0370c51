package org.dualsplit.internal.app.run;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.driver.PlanningContext;
import org.dualsplit.internal.driver.SolverSession;
import org.dualsplit.internal.io.report.HtmlReport;
import org.dualsplit.internal.io.report.ReportHighlights;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.ResultRows;
import org.dualsplit.internal.problem.ResultSchema;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.ScenarioTree;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.problem.UserColumnTypes;
import org.dualsplit.internal.runtime.Engine;
import org.jspecify.annotations.Nullable;

/** The {@code solve} command, from files to files: read, set up, solve in slices, publish. */
public final class SolveRun implements FolderRun.RunAttempt<SolveRun.SolveReport> {
  /** A finished run. Objectives are those of the minimised problem. */
  public record SolveReport(
      ProblemSummary summary,
      List<ScenarioResult> outcomes,
      String engine,
      double seconds,
      ReportHighlights highlights) {}

  /** Null until the input is read. */
  private @Nullable ProblemSummary known;

  SolveRun() {}

  public static SolveReport run(
      RunRequest request, FolderRun.SolveOptions options, FolderRun.RunContext context)
      throws IOException {
    return FolderRun.run(request, options, context, new SolveRun());
  }

  @Override
  public SolveReport run(FolderRun run, Engine engine) throws IOException {
    Stopwatch reading = new Stopwatch();
    try (LoadedProblem loaded =
        run.beforeFirstPoint(
            () -> ProblemLoader.load(engine, run.tables(), run.request.formulation()))) {
      ProblemSummary summary = loaded.summary();
      known = summary;
      run.costs.read += reading.seconds();
      if (!run.finishPublishing(saved -> saved.outcomes.size() == summary.scenarios().size())) {
        run.resume(engine);
        run.begin(
            summary.warnings(),
            "at round %s; scenarios finished: %s"
                .formatted(run.progress.rounds(), run.progress.outcomes.size()));
        solve(run, engine, loaded);
      }
      return report(run, summary);
    }
  }

  private static SolveReport report(FolderRun run, ProblemSummary summary) {
    return new SolveReport(
        summary,
        run.progress.outcomes,
        run.engines.choice().value(),
        run.seconds(),
        run.progress.highlights());
  }

  /**
   * The result has a status and no point. Where the scenarios are not yet known, one row stands for
   * all.
   */
  @Override
  public SolveReport outOfTime(FolderRun run) throws IOException {
    Formulation formulation = run.request.formulation();
    ProblemSummary summary =
        (known != null
                ? known
                : new ProblemSummary(
                    false,
                    false,
                    1,
                    0,
                    0,
                    0,
                    0,
                    0,
                    List.of(run.hasScenarios() ? ScenarioTree.ALL : "base"),
                    List.of(),
                    ResultSchema.of(run.isControl(), formulation, new UserColumnTypes()),
                    null))
            .withMoreWarnings(
                List.of(
                    "the time limit was reached while the input was "
                        + (known == null ? "read" : "partitioned")
                        + ", so the result has no point"));
    run.chargeTimeLimit(known == null);
    run.begin(List.of(), "");
    run.warn(summary.warnings().subList(summary.warnings().size() - 1, summary.warnings().size()));
    IntStream.range(0, summary.scenarios().size())
        .forEach(
            scenario ->
                run.progress.outcomes.add(
                    new ScenarioResult(
                        scenario,
                        SolveStatus.TIME_LIMIT,
                        Double.NaN,
                        Double.NaN,
                        Double.NaN,
                        "",
                        0)));
    publish(
        run,
        run.files(summary.schema()),
        summary,
        List.of(run.engines.choice()),
        new JsonObject().put("name", run.engines.choice().value()));
    return report(run, summary);
  }

  private static void solve(FolderRun run, Engine engine, LoadedProblem loaded) throws IOException {
    Settings settings = run.request.settings();
    ProblemSummary read = loaded.summary();
    ResultFiles files = run.files(read.schema());
    JsonObject machine = RunRecord.engine(run.engines, engine);
    List<PlannerChoice> choices = new ArrayList<>(List.of(run.engines.choice()));
    List<String> warnings;
    run.display.status("setting up");
    Stopwatch settingUp = new Stopwatch(engine);
    PlanningContext context = run.planningContext();
    try (SolverSession session =
        run.beforeFirstPoint(
            () -> SolverSession.open(engine, loaded, settings, context, run.secondsLeft()))) {
      run.costs.addSetUp(settingUp);
      List<String> ofSetUp = session.warnings();
      run.warn(ofSetUp);
      double bytes =
          8.0
              * Math.min(session.sliceSize(), read.scenarios().size())
              * read.steps()
              * (read.variables() + read.rows());
      try (CheckpointTaker checkpoints = run.checkpoints(bytes)) {
        new SliceSolver(run, engine, session, read, files, checkpoints).solve();
      }
      warnings = session.warnings();
      run.warn(warnings.subList(ofSetUp.size(), warnings.size()));
      choices.addAll(session.choices());
      machine.put("workers", session.workers());
    }
    publish(run, files, read.withMoreWarnings(warnings), choices, machine);
  }

  private static void publish(
      FolderRun run,
      ResultFiles files,
      ProblemSummary summary,
      List<PlannerChoice> choices,
      JsonObject machine)
      throws IOException {
    Settings settings = run.request.settings();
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
