package org.dualsplit.internal.app.run;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.dualsplit.internal.driver.SolverSession;
import org.dualsplit.internal.io.CsvWriter;
import org.dualsplit.internal.io.Format;
import org.dualsplit.internal.io.Location;
import org.dualsplit.internal.io.ProblemInput;
import org.dualsplit.internal.io.ProblemInputs;
import org.dualsplit.internal.io.checkpoint.Checkpoint;
import org.dualsplit.internal.io.checkpoint.CheckpointStore;
import org.dualsplit.internal.io.checkpoint.RunIdentity;
import org.dualsplit.internal.io.report.HtmlReport;
import org.dualsplit.internal.io.report.ReportHighlights;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.ResultColumns;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.table.TableSource;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.spark.engine.SparkEngine;
import org.jspecify.annotations.Nullable;

/** The {@code solve} command, from files to files: read, set up, solve in slices, publish. */
public final class SolveRun {
  /** The names that {@code solve} may write, as patterns without endings. */
  static final List<String> RESERVED_NAME_PATTERNS =
      List.of(
          "solution",
          "prices",
          "certificate",
          "conflicts",
          "(results|history)\\.csv",
          "report\\.html");

  /**
   * What only {@code solve} is asked.
   *
   * @param format null for that of the input
   * @param shift the steps that have passed since the warm start
   * @param checkpointSeconds the least time between checkpoints
   */
  public record SolveOptions(
      @Nullable Format format,
      @Nullable String warmStart,
      int shift,
      boolean resume,
      double checkpointSeconds) {}

  /** A finished run. Objectives are those of the minimised problem. */
  public record SolveReport(
      ProblemSummary summary,
      List<ScenarioResult> outcomes,
      String engine,
      double seconds,
      ReportHighlights highlights) {}

  record RunContext(
      EngineProvider engines, ProgressDisplay display, Interruption interruption, RunCosts costs) {}

  private final RunRequest request;
  private final SolveOptions options;
  private final RunContext context;
  private final RunCosts costs = new RunCosts();
  private final RunProgress progress = new RunProgress();
  private boolean begun;

  public SolveRun(
      RunRequest request,
      SolveOptions options,
      EngineProvider engines,
      ProgressDisplay display,
      Interruption interruption) {
    this.request = request;
    this.options = options;
    context = new RunContext(engines, display, interruption, costs);
  }

  public SolveReport run() throws IOException {
    Location out = Location.of(request.out());
    try (OutputFolder folder = new OutputFolder(out, "run.json", RESERVED_NAME_PATTERNS)) {
      folder.claim(options.resume(), request.overwrite());
      context.display().status("reading");
      Stopwatch opening = new Stopwatch();
      ProblemInput input = ProblemInputs.open(request.input(), request.relaxIntegers());
      TableSource warm =
          options.warmStart() == null ? null : ProblemInputs.openResult(options.warmStart());
      String fingerprint = input.fingerprint();
      costs.read = opening.seconds();
      return context
          .engines()
          .runWithRestarts(
              context.display(), engine -> attempt(engine, folder, input, warm, fingerprint));
    }
  }

  private SolveReport attempt(
      Engine engine,
      OutputFolder folder,
      ProblemInput input,
      @Nullable TableSource warm,
      String fingerprint)
      throws IOException {
    Stopwatch reading = new Stopwatch();
    requireUnchanged(input, fingerprint);
    Settings settings = request.settings();
    Format format = Objects.requireNonNullElse(options.format(), input.format());
    try (LoadedProblem loaded =
        ProblemLoader.load(
            engine, request.minimised(input), warm, request.horizon(), options.shift())) {
      ProblemSummary summary = loaded.summary();
      // These options change the parts that are already written.
      String variant =
          (request.maximise() ? " maximised" : "")
              + (settings.reducedCosts() ? " with reduced costs" : "");
      RunIdentity identity =
          new RunIdentity(
              fingerprint + variant, summary.steps(), settings.tolerance(), Settings.label(format));
      if (folder.isPublishing()) {
        return finishPublishing(folder, summary, identity, reading.seconds());
      }
      begin(engine, folder, summary, identity);
      costs.read += reading.seconds();
      ResultTables tables;
      JsonObject machine = RunRecord.engine(context.engines(), engine);
      List<PlannerChoice> choices = new ArrayList<>(List.of(context.engines().choice()));
      context.display().status("setting up");
      Stopwatch settingUp = new Stopwatch();
      try (SolverSession session = SolverSession.open(engine, loaded, settings)) {
        costs.setup += settingUp.seconds();
        List<String> ofSetUp = session.warnings();
        warn(ofSetUp);
        new SliceSolver(
                context,
                progress,
                new ResultTables(folder.work(), format, summary, settings),
                identity)
            .solve(
                session,
                settings.timeLimit() - costs.read - costs.setup,
                options.checkpointSeconds());
        List<String> warnings = session.warnings();
        warn(warnings.subList(ofSetUp.size(), warnings.size()));
        tables =
            new ResultTables(folder.work(), format, summary.withMoreWarnings(warnings), settings);
        choices.addAll(session.choices());
        machine.put("workers", session.workers());
      }
      requireUnchanged(input, fingerprint);
      publish(folder, tables, identity, choices, machine);
      double seconds = costs.read + costs.setup + costs.solve + costs.write;
      return new SolveReport(
          summary,
          progress.outcomes,
          context.engines().choice().value(),
          seconds,
          progress.highlights);
    }
  }

  /** Ends a run that was cut off while it moved its result into place. */
  private SolveReport finishPublishing(
      OutputFolder folder, ProblemSummary summary, RunIdentity identity, double seconds)
      throws IOException {
    progress.restore(new CheckpointStore(folder.work()).last(identity).orElseThrow());
    context
        .display()
        .note("the interrupted run had solved every scenario; moving its result into place");
    folder.finishPublishing();
    if (progress.outcomes.size() < summary.scenarios().size()) {
      // The checkpoint is from before the end, and so cannot give the exit status.
      throw folder.finishedResult();
    }
    return new SolveReport(
        summary,
        progress.outcomes,
        context.engines().choice().value(),
        seconds,
        progress.highlights);
  }

  private void warn(List<String> warnings) {
    warnings.forEach(warning -> context.display().note("warning: " + warning));
  }

  /** Lost workers read the input a second time. */
  private void requireUnchanged(ProblemInput input, String fingerprint) throws IOException {
    if (context.engines().losses() > 0 && !input.fingerprint().equals(fingerprint)) {
      throw new IOException(request.input() + " has changed during the run");
    }
  }

  /** Once the input is known to be good: makes the work folder and takes up its checkpoint. */
  private void begin(
      Engine engine, OutputFolder folder, ProblemSummary summary, RunIdentity identity)
      throws IOException {
    if (begun) {
      return;
    }
    ProgressDisplay display = context.display();
    Optional<Checkpoint> saved =
        options.resume()
            ? new CheckpointStore(folder.work()).load(identity, engine)
            : Optional.empty();
    folder.startWork(saved.isPresent());
    begun = true;
    warn(summary.warnings());
    if (saved.isPresent()) {
      progress.restore(saved.get());
      costs.resumedAtRound = progress.rounds();
      progress.history.forEach(check -> costs.solve = check.seconds());
      display.note(
          "resuming at round %s; scenarios finished: %s"
              .formatted(progress.rounds(), progress.outcomes.size()));
    } else if (options.resume()) {
      display.note("there is no checkpoint to resume from; starting at the beginning");
    }
  }

  private void publish(
      OutputFolder folder,
      ResultTables tables,
      RunIdentity identity,
      List<PlannerChoice> choices,
      JsonObject machine)
      throws IOException {
    Stopwatch writing = new Stopwatch();
    if (!folder.work().uri().startsWith("file:")) {
      // Moving files is slow and can fail on a remote store. With this, a failure costs no solving.
      new CheckpointStore(folder.work()).save(progress.toCheckpoint(identity));
    }
    ProblemSummary summary = tables.summary();
    Map<String, String> files = tables.assemble(progress.parts);
    writeResults(folder.work().child("results.csv"), summary);
    try (CsvWriter csv = new CsvWriter(folder.work().child("history.csv").create())) {
      csv.row("round", "seconds", "scenarios_left", "violation", "gap");
      progress.history.forEach(
          at -> csv.row(at.round(), at.seconds(), at.scenariosLeft(), at.violation(), at.gap()));
    }
    Map<String, Double> seconds = new LinkedHashMap<>();
    seconds.put("startup", context.engines().startupSeconds());
    seconds.put("read", costs.read);
    seconds.put("setup", costs.setup);
    seconds.put("solve", costs.solve);
    costs.write += writing.seconds();
    seconds.put("write", costs.write);
    folder.write(
        "report.html",
        HtmlReport.html(
            new HtmlReport.FinishedRun(
                Location.of(request.input()).name(),
                summary,
                request.settings().tolerance(),
                progress.outcomes,
                progress.history,
                choices,
                seconds,
                progress.highlights)));
    JsonObject record = record(tables, choices, machine);
    seconds.forEach((phase, spent) -> record.put(phase + "_seconds", spent));
    folder.publish(files, record, List.of("history.csv", "report.html", "results.csv"));
  }

  private void writeResults(Location file, ProblemSummary summary) throws IOException {
    try (CsvWriter csv = new CsvWriter(file.create())) {
      csv.row(ResultColumns.COLUMNS.toArray());
      progress.outcomes.forEach(outcome -> csv.row(ResultColumns.cells(summary, outcome)));
    }
  }

  private JsonObject record(ResultTables tables, List<PlannerChoice> choices, JsonObject machine) {
    JsonObject settings =
        RunRecord.settings(request).put("format", Settings.label(tables.format()));
    if (options.warmStart() != null) {
      settings.put("warm_start", options.warmStart()).put("shift", options.shift());
    }
    if (context.engines().spark().isPresent()) {
      machine
          .put("worker_bytes", context.engines().spark().get().largestState())
          .put("task_slots", context.engines().spark().get().taskSlots())
          .put("solve_jobs", costs.jobs)
          .put("bytes_shuffled_per_round", costs.bytes / Math.max(1, costs.rounds));
    }
    return RunRecord.start("solve")
        .put("settings", settings)
        .put("choices", RunRecord.choices(choices))
        .put("sizes", RunRecord.sizes(tables.summary()))
        .put("engine", machine)
        .put("warnings", tables.summary().warnings())
        .put("diagnoses", RunRecord.diagnoses(tables.summary(), progress.outcomes))
        .put(
            "kept_points",
            RunRecord.keptPoints(
                tables.summary(), progress.outcomes, request.settings().tolerance()))
        .put("rounds", progress.rounds())
        .put(
            "recovery",
            new JsonObject()
                .put("checkpoints", costs.checkpoints)
                .put("checkpoint_seconds", costs.checkpoint)
                .put("workers_lost", context.engines().losses())
                .put(
                    "partitions_rebuilt",
                    context.engines().spark().map(SparkEngine::partitionsRebuilt).orElse(0))
                .put("resumed_at_round", costs.resumedAtRound)
                .put("scenarios_of_version_2", progress.ofVersionTwo));
  }
}
