package org.dualsplit.internal.run;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.dualsplit.internal.checkpoint.Checkpoint;
import org.dualsplit.internal.checkpoint.Checkpoints;
import org.dualsplit.internal.checkpoint.Identity;
import org.dualsplit.internal.cluster.SparkEngine;
import org.dualsplit.internal.engine.Engine;
import org.dualsplit.internal.io.CsvWriter;
import org.dualsplit.internal.io.Format;
import org.dualsplit.internal.io.Input;
import org.dualsplit.internal.io.Inputs;
import org.dualsplit.internal.io.Location;
import org.dualsplit.internal.load.Loader;
import org.dualsplit.internal.model.Choice;
import org.dualsplit.internal.model.LoadedProblem;
import org.dualsplit.internal.model.Outcome;
import org.dualsplit.internal.model.Settings;
import org.dualsplit.internal.model.Summary;
import org.dualsplit.internal.report.Highlights;
import org.dualsplit.internal.report.Report;
import org.dualsplit.internal.solve.Session;
import org.dualsplit.internal.solve.Sessions;
import org.dualsplit.internal.table.TableSource;
import org.jspecify.annotations.Nullable;

/** The {@code solve} command, from files to files: read, set up, solve in slices, publish. */
public final class Solve {
  /** The names that {@code solve} and {@code compare} may write, as patterns without endings. */
  static final List<String> STEMS =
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
   * @param checkpointSeconds the least time between checkpoints
   */
  public record Options(
      @Nullable Format format,
      @Nullable String warmStart,
      boolean resume,
      double checkpointSeconds) {}

  /** A finished run. Objectives are those of the minimised problem. */
  public record Result(
      Summary summary,
      List<Outcome> outcomes,
      String engine,
      double seconds,
      List<Highlights.ConflictingBound> conflicts) {}

  record Context(Platform platform, Display display, Interruption interruption, Tallies tallies) {}

  private final Request request;
  private final Options options;
  private final Context context;
  private final Tallies tallies = new Tallies();
  private final Ledger ledger = new Ledger();
  private boolean begun;

  public Solve(
      Request request,
      Options options,
      Platform platform,
      Display display,
      Interruption interruption) {
    this.request = request;
    this.options = options;
    context = new Context(platform, display, interruption, tallies);
  }

  public Result run() throws IOException {
    Location out = Location.of(request.out());
    try (OutputFolder folder = new OutputFolder(out, "run.json", STEMS)) {
      folder.claim(options.resume(), request.overwrite());
      context.display().status("reading");
      Clock opening = new Clock();
      Input input = Inputs.open(request.input(), request.relaxIntegers());
      TableSource warm =
          options.warmStart() == null ? null : Inputs.openResult(options.warmStart());
      String fingerprint = input.fingerprint();
      tallies.read = opening.seconds();
      return context
          .platform()
          .persevere(
              context.display(), engine -> attempt(engine, folder, input, warm, fingerprint));
    }
  }

  private Result attempt(
      Engine engine,
      OutputFolder folder,
      Input input,
      @Nullable TableSource warm,
      String fingerprint)
      throws IOException {
    Clock reading = new Clock();
    requireUnchanged(input, fingerprint);
    Settings settings = request.settings();
    Format format = Objects.requireNonNullElse(options.format(), input.format());
    try (LoadedProblem problem = Loader.load(engine, input, warm, request.horizon())) {
      Summary summary = problem.summary();
      Identity identity =
          new Identity(fingerprint, summary.steps(), settings.tolerance(), Settings.label(format));
      if (folder.isPublishing()) {
        List<Outcome> outcomes =
            new Checkpoints(folder.work()).last(identity).orElseThrow().outcomes();
        context
            .display()
            .note("the interrupted run had solved every scenario; moving its result into place");
        folder.finishPublishing();
        return new Result(
            summary, outcomes, context.platform().choice().value(), reading.seconds());
      }
      begin(engine, folder, summary, identity);
      tallies.read += reading.seconds();
      ResultTables tables;
      Json machine = Records.engine(context.platform(), engine);
      List<Choice> choices = new ArrayList<>(List.of(context.platform().choice()));
      context.display().status("setting up");
      Clock settingUp = new Clock();
      try (Session session = Sessions.open(engine, problem, settings)) {
        tallies.setup += settingUp.seconds();
        session.warnings().forEach(warning -> context.display().note("warning: " + warning));
        tables =
            new ResultTables(folder.work(), format, summary.withMoreWarnings(session.warnings()));
        new Slices(context, ledger, tables, identity)
            .solve(session, settings.timeLimit(), options.checkpointSeconds());
        choices.addAll(session.choices());
        machine.put("workers", session.workers());
      }
      requireUnchanged(input, fingerprint);
      publish(folder, tables, identity, choices, machine);
      double seconds = tallies.read + tallies.setup + tallies.solve + tallies.write;
      return new Result(
          summary,
          ledger.outcomes,
          context.platform().choice().value(),
          seconds,
          ledger.highlights.conflicts());
    }
  }

  /** Lost workers read the input a second time. */
  private void requireUnchanged(Input input, String fingerprint) throws IOException {
    if (context.platform().losses() > 0 && !input.fingerprint().equals(fingerprint)) {
      throw new IOException(request.input() + " has changed during the run");
    }
  }

  /** Once the input is known to be good: makes the work folder and takes up its checkpoint. */
  private void begin(Engine engine, OutputFolder folder, Summary summary, Identity identity)
      throws IOException {
    if (begun) {
      return;
    }
    Display display = context.display();
    Optional<Checkpoint> saved =
        options.resume() ? new Checkpoints(folder.work()).load(identity, engine) : Optional.empty();
    folder.startWork(saved.isPresent());
    begun = true;
    summary.warnings().forEach(warning -> display.note("warning: " + warning));
    if (saved.isPresent()) {
      ledger.restore(saved.get());
      tallies.resumedAtRound = ledger.rounds();
      ledger.history.forEach(check -> tallies.solve = check.seconds());
      display.note(
          "resuming at round %s; scenarios finished: %s"
              .formatted(ledger.rounds(), ledger.outcomes.size()));
    } else if (options.resume()) {
      display.note("there is no checkpoint to resume from; starting at the beginning");
    }
  }

  private void publish(
      OutputFolder folder,
      ResultTables tables,
      Identity identity,
      List<Choice> choices,
      Json machine)
      throws IOException {
    Clock writing = new Clock();
    if (!folder.work().uri().startsWith("file:")) {
      // Moving files is slow and can fail on a remote store. With this, a failure costs no solving.
      new Checkpoints(folder.work()).save(ledger.toCheckpoint(identity));
    }
    Summary summary = tables.summary();
    Map<String, String> files = tables.assemble(ledger.parts);
    writeResults(folder.work().child("results.csv"), summary);
    try (CsvWriter csv = new CsvWriter(folder.work().child("history.csv").create())) {
      csv.row("round", "seconds", "scenarios_left", "violation", "gap");
      ledger.history.forEach(
          at -> csv.row(at.round(), at.seconds(), at.scenariosLeft(), at.violation(), at.gap()));
    }
    Map<String, Double> seconds = new LinkedHashMap<>();
    seconds.put("startup", context.platform().startupSeconds());
    seconds.put("read", tallies.read);
    seconds.put("setup", tallies.setup);
    seconds.put("solve", tallies.solve);
    tallies.write += writing.seconds();
    seconds.put("write", tallies.write);
    folder.write(
        "report.html",
        Report.html(
            new Report.Run(
                Location.of(request.input()).name(),
                summary,
                request.settings().tolerance(),
                ledger.outcomes,
                ledger.history,
                choices,
                seconds,
                ledger.highlights)));
    Json record = record(tables, choices, machine);
    seconds.forEach((phase, spent) -> record.put(phase + "_seconds", spent));
    folder.publish(files, record, List.of("history.csv", "report.html", "results.csv"));
  }

  private void writeResults(Location file, Summary summary) throws IOException {
    try (CsvWriter csv = new CsvWriter(file.create())) {
      csv.row(Verdicts.COLUMNS.toArray());
      ledger.outcomes.forEach(outcome -> csv.row(Verdicts.cells(summary, outcome)));
    }
  }

  private Json record(ResultTables tables, List<Choice> choices, Json machine) {
    Json settings = Records.settings(request).put("format", Settings.label(tables.format()));
    if (options.warmStart() != null) {
      settings.put("warm_start", options.warmStart());
    }
    if (context.platform().spark().isPresent()) {
      machine
          .put("worker_bytes", context.platform().spark().get().largestState())
          .put("task_slots", context.platform().spark().get().taskSlots())
          .put("solve_jobs", tallies.jobs)
          .put("bytes_shuffled_per_round", tallies.bytes / Math.max(1, tallies.rounds));
    }
    return Records.start("solve")
        .put("settings", settings)
        .put("choices", Records.choices(choices))
        .put("sizes", Records.sizes(tables.summary()))
        .put("engine", machine)
        .put("warnings", tables.summary().warnings())
        .put("diagnoses", Records.diagnoses(tables.summary(), ledger.outcomes))
        .put("rounds", ledger.rounds())
        .put(
            "recovery",
            new Json()
                .put("checkpoints", tallies.checkpoints)
                .put("checkpoint_seconds", tallies.checkpoint)
                .put("workers_lost", context.platform().losses())
                .put(
                    "partitions_rebuilt",
                    context.platform().spark().map(SparkEngine::partitionsRebuilt).orElse(0))
                .put("resumed_at_round", tallies.resumedAtRound));
  }
}
