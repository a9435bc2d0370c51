package org.dualsplit.internal.app.run;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.dualsplit.internal.driver.PlanningContext;
import org.dualsplit.internal.io.CsvOutput;
import org.dualsplit.internal.io.Format;
import org.dualsplit.internal.io.Location;
import org.dualsplit.internal.io.ProblemInput;
import org.dualsplit.internal.io.ProblemInputs;
import org.dualsplit.internal.io.checkpoint.Checkpoint;
import org.dualsplit.internal.io.checkpoint.CheckpointStore;
import org.dualsplit.internal.io.checkpoint.PointFiles;
import org.dualsplit.internal.io.checkpoint.RunIdentity;
import org.dualsplit.internal.io.report.Timings;
import org.dualsplit.internal.prepare.load.DistributedTables;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.ResultSchema;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.EngineUsage;
import org.dualsplit.internal.spark.engine.SparkEngine;
import org.dualsplit.internal.util.Cancellation;
import org.jspecify.annotations.Nullable;

/**
 * What the commands that solve share: the input, the output folder, its checkpoint, and publishing.
 * It outlives any set of workers.
 */
public final class FolderRun {
  /**
   * What only those commands are asked.
   *
   * @param format null for that of the input
   * @param checkpointSeconds the least time between checkpoints
   */
  public record SolveOptions(
      @Nullable Format format,
      @Nullable String warmStart,
      boolean resume,
      double checkpointSeconds) {}

  /** What a command runs on, and how it talks to its user. */
  public record RunContext(
      EngineProvider engines, ProgressDisplay display, Interruption interruption) {}

  /** A command's work on one engine. It is repeated where workers are lost for good. */
  interface RunAttempt<R> {
    R run(FolderRun run, Engine engine) throws IOException;

    /** Ends a run whose time was up before it had read and partitioned its input. */
    default R outOfTime(FolderRun run) throws IOException {
      throw new CancellationException("the time limit was reached while the input was read");
    }
  }

  /** An input of fewer bytes is read in about a second. */
  private static final long MIN_BYTES_CUT_OFF = 4 << 20;

  /** Each reader sends to every other, so more than one a core are kept to this many. */
  private static final int MAX_EXTRA_READERS = 64;

  final RunRequest request;
  final EngineProvider engines;
  final ProgressDisplay display;
  final Interruption interruption;
  final RunCosts costs = new RunCosts();
  final RunProgress progress = new RunProgress();
  private final SolveOptions options;
  private final OutputFolder folder;
  private final Formulation formulation;
  private @Nullable ProblemInput input;
  private @Nullable RunIdentity identity;
  private boolean begun;

  private FolderRun(
      RunRequest request,
      SolveOptions options,
      RunContext context,
      OutputFolder folder,
      Formulation formulation) {
    this.request = request;
    this.options = options;
    this.folder = folder;
    this.formulation = formulation;
    engines = context.engines;
    display = context.display;
    interruption = context.interruption;
  }

  /** Opens the input, which reads all of a model file. */
  private void open() throws IOException {
    display.status("reading");
    Stopwatch opening = new Stopwatch();
    Location location = Location.of(request.input());
    long bytes =
        Double.isFinite(secondsLeft()) && location.exists() && !location.isFolder()
            ? location.size()
            : 0;
    try {
      input =
          Cancellation.within(
              deadlineFor(bytes), () -> ProblemInputs.open(request.input(), formulation));
    } finally {
      costs.read = opening.seconds();
    }
  }

  private ProblemInput input() {
    return Objects.requireNonNull(input);
  }

  DistributedTables tables() {
    return DistributedTables.of(
        input(),
        options.warmStart == null
            ? null
            : ProblemInputs.openResult(options.warmStart, formulation.forWarmStart()),
        Math.min(MAX_EXTRA_READERS, request.settings().partitions()));
  }

  /**
   * Runs work that comes before there is any point to write. A small input is given the moment that
   * it needs, and so is a run that has solved something already.
   */
  <T> T beforeFirstPoint(Supplier<T> work) {
    return Cancellation.within(deadlineFor(input().bytes()), work);
  }

  private Cancellation.Deadline deadlineFor(long bytes) {
    boolean hasWork = progress.isRestored || !progress.history.isEmpty();
    try {
      hasWork |= options.resume && new CheckpointStore(work()).exist();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return Settings.hardDeadline(
        bytes < MIN_BYTES_CUT_OFF || hasWork ? Double.POSITIVE_INFINITY : secondsLeft());
  }

  boolean isControl() {
    return input != null && input.tables().contains(Table.STATES);
  }

  boolean hasScenarios() {
    return formulation.isTwoStage()
        || (input != null
            && input.tables().stream().anyMatch(table -> table.fileName().contains("scenarios")));
  }

  /** Gives the time that the limit allowed to the phase that it cut off. */
  void chargeTimeLimit(boolean ofReading) {
    double spent = Math.max(0, secondsLeft());
    costs.read += ofReading ? spent : 0;
    costs.setup += ofReading ? 0 : spent;
  }

  private Format format() {
    return options.format != null ? options.format : input == null ? Format.CSV : input.format();
  }

  /** It reads the input again, so it waits until a checkpoint needs it. */
  RunIdentity identity() {
    if (identity == null) {
      String fingerprint;
      try {
        fingerprint = input().fingerprint();
      } catch (BadInputException replacedSinceRead) {
        // The solve can end, but no later run has the same input.
        fingerprint = "replaced " + UUID.randomUUID();
      }
      identity =
          new RunIdentity(
              fingerprint + variant(request),
              isControl() ? formulation.horizon() : 1,
              request.settings().tolerance(),
              Settings.label(format()));
    }
    return identity;
  }

  static <R> R run(
      RunRequest request, SolveOptions options, RunContext context, RunAttempt<R> attempt)
      throws IOException {
    Formulation formulation = ProblemInputs.formulationOf(request.input(), request.formulation());
    try (OutputFolder folder =
        new OutputFolder(Location.of(request.out()), "run.json", reservedNames(formulation))) {
      folder.claim(options.resume, request.overwrite());
      FolderRun run = new FolderRun(request, options, context, folder, formulation);
      try {
        run.open();
        return context.engines.runWithRestarts(context.display, engine -> attempt.run(run, engine));
      } catch (Cancellation.TimeLimitException e) {
        return attempt.outOfTime(run);
      }
    }
  }

  /** The names that a run may write, as patterns without endings. */
  static List<String> reservedNames(Formulation formulation) {
    Stream<String> tables =
        ResultSchema.tablesOf(formulation).stream()
            .filter(
                table ->
                    table != Table.RESULTS
                        && (table != Table.AUXILIARY || formulation.isTwoStage()))
            .map(Table::fileName);
    return Stream.concat(tables, Stream.of("(results|history)\\.csv", "report\\.html")).toList();
  }

  /**
   * The options that change the parts that are already written. A default adds nothing, as in
   * earlier formats.
   */
  private static String variant(RunRequest request) {
    Formulation stated = request.formulation();
    StringBuilder variant =
        new StringBuilder(stated.maximises() ? " maximised" : "")
            .append(request.settings().reducedCosts() ? " with reduced costs" : "");
    stated
        .options()
        .forEach(
            (name, value) -> {
              boolean isKnown =
                  List.of("horizon", "shift", "relax-integers", "maximise").contains(name);
              variant.append(
                  isKnown || value.equals(Formulation.DEFAULT.options().get(name))
                      ? ""
                      : " " + name + "=" + value);
            });
    return variant.toString();
  }

  PlanningContext planningContext() throws IOException {
    return interiorSolvedStart() ? PlanningContext.INTERIOR_SOLVED_START : PlanningContext.NONE;
  }

  /** True where the interior method had the run that this one resumes, or ended the warm start. */
  private boolean interiorSolvedStart() throws IOException {
    if (PointFiles.haveIterate(progress.points)) {
      return true;
    }
    Location record =
        options.warmStart == null ? null : Location.of(options.warmStart).child("run.json");
    if (record == null || !record.exists()) {
      return false;
    }
    try (InputStream in = record.open()) {
      for (JsonNode choice : new ObjectMapper().readTree(in).path("choices")) {
        boolean wasChosen = !choice.path("reason").asText().equals("asked for");
        if (wasChosen
            && choice.path("setting").asText().matches("method|fallback")
            && choice.path("value").asText().equals("interior")) {
          return true;
        }
      }
      return false;
    }
  }

  Location work() {
    return folder.work();
  }

  String title() {
    return Location.of(request.input()).name();
  }

  double secondsLeft() {
    return request.settings().timeLimit() - costs.read - costs.setup - costs.solve;
  }

  /**
   * Ends a run that was cut off while it moved its result into place. False where there is none.
   */
  boolean finishPublishing(Predicate<RunProgress> isComplete) throws IOException {
    if (!folder.isPublishing()) {
      return false;
    }
    progress.restore(new CheckpointStore(work()).last(identity()).orElseThrow());
    display.note("the interrupted run had solved every scenario; moving its result into place");
    folder.finishPublishing();
    if (!isComplete.test(progress)) {
      // The checkpoint is from before the end, and so cannot give the exit status.
      throw folder.finishedResult();
    }
    return true;
  }

  /**
   * Takes up the checkpoint, if the run resumes one. It changes no file, so bad input can still be
   * refused.
   */
  void resume(Engine engine) throws IOException {
    if (begun || !options.resume || !new CheckpointStore(work()).exist()) {
      return;
    }
    Optional<Checkpoint> saved = new CheckpointStore(work()).load(identity(), engine);
    if (saved.isPresent() && !progress.isRestored) {
      progress.restore(saved.get());
      costs.resumedAtRound = progress.rounds();
      progress.history.forEach(check -> costs.solve = check.seconds());
    }
  }

  /**
   * Once the input is known to be good: makes the work folder. {@code done} says how far a resumed
   * run had come.
   */
  void begin(List<String> warnings, String done) throws IOException {
    if (begun) {
      return;
    }
    folder.startWork(progress.isRestored);
    begun = true;
    warn(warnings);
    if (options.resume) {
      display.note(
          progress.isRestored
              ? "resuming " + done
              : "there is no checkpoint to resume from; starting at the beginning");
    }
  }

  void warn(List<String> warnings) {
    warnings.forEach(warning -> display.note("warning: " + warning));
  }

  ResultFiles files(ResultSchema schema) {
    return new ResultFiles(work(), format(), schema, request.settings());
  }

  /** {@code bytes} is the likely size of the points that a checkpoint holds. */
  CheckpointTaker checkpoints(double bytes) {
    return new CheckpointTaker(this, options.checkpointSeconds, bytes);
  }

  /** The start of run.json. */
  JsonObject record(
      String command, List<PlannerChoice> choices, JsonObject machine, List<String> warnings) {
    JsonObject settings = RunRecord.settings(request).put("format", Settings.label(format()));
    if (options.warmStart != null) {
      settings.put("warm_start", options.warmStart);
    }
    machine
        .put("work_seconds", costs.usage().workSeconds())
        .put("span_seconds", costs.usage().spanSeconds());
    engines
        .spark()
        .ifPresent(
            spark ->
                machine
                    .put("jobs", spark.usage().jobs())
                    .put("stages", spark.usage().stages())
                    .put("executors", spark.executors())
                    .put("worker_bytes", spark.largestState())
                    .put("task_slots", spark.taskSlots())
                    .put("solve_jobs", costs.ofSolving.jobs())
                    .put(
                        "bytes_shuffled_per_round",
                        costs.ofSolving.bytesShuffled() / Math.max(1, costs.rounds)));
    return RunRecord.start(command)
        .put("settings", settings)
        .put("choices", RunRecord.choices(choices))
        .put("engine", machine)
        .put("warnings", warnings)
        .put("rounds", progress.rounds())
        .put(
            "recovery",
            new JsonObject()
                .put("checkpoints", costs.checkpoints)
                .put("checkpoint_seconds", costs.checkpoint)
                .put("workers_lost", engines.losses())
                .put(
                    "partitions_rebuilt",
                    engines.spark().map(SparkEngine::partitionsRebuilt).orElse(0))
                .put("resumed_at_round", costs.resumedAtRound)
                .put("scenarios_of_version_2", progress.ofVersionTwo));
  }

  /**
   * Joins the tables and moves the result into place.
   *
   * @param last rows that no part has yet
   * @param report makes the page from the seconds by phase
   */
  void publish(
      ResultFiles files, List<RowBatch> last, JsonObject record, Function<Timings, String> report)
      throws IOException {
    Stopwatch writing = new Stopwatch();

    if (!work().uri().startsWith("file:") && input != null) {
      // Moving files is slow and can fail on a remote store. With this, a failure costs no solving.
      new CheckpointStore(work()).save(progress.toCheckpoint(identity()));
    }
    files.store(last);
    Map<String, String> assembled =
        files.assemble(
            Stream.concat(progress.parts.stream(), files.takeWritten().stream()).toList());
    try (CsvOutput csv = new CsvOutput(work().child("history.csv").create())) {
      csv.row("round", "seconds", "scenarios_left", "violation", "gap");
      progress.history.forEach(
          at -> csv.row(at.round(), at.seconds(), at.scenariosLeft(), at.violation(), at.gap()));
    }
    costs.write += writing.seconds();
    Map<String, Double> seconds = new LinkedHashMap<>();
    seconds.put("startup", engines.startupSeconds());
    seconds.put("read", costs.read);
    seconds.put("setup", costs.setup);
    seconds.put("solve", costs.solve);
    seconds.put("write", costs.write);
    folder.write(
        "report.html",
        report.apply(
            new Timings(
                seconds,
                costs.usage(),
                engines.spark().map(SparkEngine::usage).orElse(EngineUsage.NONE))));
    seconds.forEach((phase, spent) -> record.put(phase + "_seconds", spent));
    folder.publish(assembled, record, List.of("history.csv", "report.html", "results.csv"));
  }

  double seconds() {
    return costs.read + costs.setup + costs.solve + costs.write;
  }
}
