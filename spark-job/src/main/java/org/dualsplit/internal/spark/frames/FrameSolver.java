package org.dualsplit.internal.spark.frames;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.dualsplit.internal.driver.PlanningContext;
import org.dualsplit.internal.driver.SolverSession;
import org.dualsplit.internal.io.report.HtmlReport;
import org.dualsplit.internal.io.report.ReportHighlights;
import org.dualsplit.internal.io.report.Timings;
import org.dualsplit.internal.prepare.keyed.KeyedProblems;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.KeyedSummary;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.LoopSummary;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.Progress;
import org.dualsplit.internal.problem.ResultRows;
import org.dualsplit.internal.problem.ResultSchema;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.runtime.EngineUsage;
import org.dualsplit.internal.solve.Answers;
import org.dualsplit.internal.solve.ClosedLoop;
import org.dualsplit.internal.solve.KeyedSolver;
import org.dualsplit.internal.spark.engine.SparkEngine;
import org.dualsplit.internal.util.Cancellation;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One attempt at solving frames on an engine. It tells the job's log how it goes. */
final class FrameSolver {
  static final Logger LOG = LoggerFactory.getLogger("org.dualsplit.spark.SparkSolver");
  private static final double SECONDS_BETWEEN_LINES = 10;

  /** Results of up to this many rows, some tens of megabytes, are kept on the driver. */
  private static final double MAX_ROWS_ON_DRIVER = 1e6;

  /** What a solve leaves. The report is made when it is asked for. */
  record SolvedFrames(
      ResultSchema schema,
      ResultFrames stored,
      List<String> warnings,
      Timings timings,
      Function<Timings, String> report) {}

  private final SparkEngine engine;
  private final FrameTables tables;
  private final Settings settings;
  private final Map<String, Double> phases = new LinkedHashMap<>();
  private long phaseBegan = System.nanoTime();
  private EngineUsage afterReading = EngineUsage.NONE;
  private Cancellation.Deadline limit = Cancellation.Deadline.after(0);
  private Cancellation.Deadline nextLine = Cancellation.Deadline.after(SECONDS_BETWEEN_LINES);

  FrameSolver(SparkEngine engine, FrameTables tables, Settings settings) {
    this.engine = engine;
    this.tables = tables;
    this.settings = settings;
  }

  SolvedFrames solve() {
    Formulation formulation = tables.formulation();
    if (!formulation.keys().isEmpty() && formulation.simulatedSteps() == 0) {
      try (KeyedProblems problems =
          KeyedProblems.group(
              engine, tables, formulation, KeyedSolver.workers(engine, settings), null)) {
        return storing(false, problems.warnings(), stored -> solveByKey(problems, stored));
      }
    }
    try (LoadedProblem loaded = ProblemLoader.load(engine, tables, formulation)) {
      ProblemSummary summary = loaded.summary();
      int steps = formulation.simulatedSteps();
      double rows =
          (double) summary.scenarios().size()
              * Math.max(steps, summary.steps())
              * (summary.variables() + summary.rows());
      return storing(
          rows <= MAX_ROWS_ON_DRIVER,
          summary.warnings(),
          stored -> {
            try (SolverSession session =
                SolverSession.open(
                    engine,
                    loaded,
                    steps > 0 ? ClosedLoop.fitting(settings) : settings,
                    PlanningContext.NONE,
                    limit.secondsLeft())) {
              endPhase("setup");
              return steps == 0
                  ? solveWhole(session, summary, stored)
                  : simulate(session, summary, steps, stored);
            }
          });
    }
  }

  /** The time limit starts here, since reading a frame may run any of the caller's own work. */
  private SolvedFrames storing(
      boolean fitsDriver, List<String> warnings, Function<ResultFrames, SolvedFrames> solve) {
    endPhase("read");
    warnings.forEach(LOG::warn);
    afterReading = engine.usage();
    limit = Cancellation.Deadline.after(settings.timeLimit());
    ResultFrames stored = new ResultFrames(tables.spark(), fitsDriver);
    try {
      SolvedFrames solved = solve.apply(stored);
      solved.warnings.stream().skip(warnings.size()).forEach(LOG::warn);
      return solved;
    } catch (RuntimeException | Error e) {
      stored.close();
      throw e;
    }
  }

  private SolvedFrames solveWhole(SolverSession session, ProblemSummary read, ResultFrames stored) {
    List<ScenarioResult> outcomes = new ArrayList<>();
    List<Progress> history = new ArrayList<>();
    List<ReportHighlights> highlights = new ArrayList<>();
    session.solveInSlices(
        0,
        read.scenarios().size(),
        limit.secondsLeft(),
        new SolverSession.SliceMonitor() {
          private Progress before = new Progress(0, 0, 0, 0, 0);

          @Override
          public void starting(int from, int to) {
            Progress last = history.isEmpty() ? before : history.get(history.size() - 1);
            before = new Progress(last.round(), last.seconds(), read.scenarios().size() - to, 0, 0);
          }

          @Override
          public void checked(Progress check) {
            history.add(check.after(before));
            log(() -> check.after(before).describe());
          }

          @Override
          public void finished(List<ScenarioResult> some) {
            highlights.add(storeAnswers(session, read, some, stored));
            outcomes.addAll(some);
          }
        });
    stored.store(ResultRows.results(read, outcomes));
    ProblemSummary summary = read.withMoreWarnings(session.warnings());
    List<PlannerChoice> choices = session.choices();
    ReportHighlights shown = highlights.stream().reduce(ReportHighlights::merge).orElseThrow();
    return new SolvedFrames(
        summary.schema(),
        stored,
        summary.warnings(),
        endSolving(),
        timings ->
            HtmlReport.html(
                new HtmlReport.FinishedRun(
                    title(),
                    summary,
                    settings.tolerance(),
                    outcomes,
                    history,
                    choices,
                    timings,
                    shown)));
  }

  private static ReportHighlights storeAnswers(
      SolverSession session,
      ProblemSummary summary,
      List<ScenarioResult> outcomes,
      ResultFrames stored) {
    Answers.StoredAnswers<ReportHighlights> answers =
        Answers.store(
            session,
            summary,
            outcomes,
            stored,
            (problem, own) -> ReportHighlights.of(summary, problem, own));
    return ReportHighlights.NONE.plus(answers.reports(), answers.tree());
  }

  private SolvedFrames simulate(
      SolverSession session, ProblemSummary summary, int steps, ResultFrames stored) {
    ClosedLoop loop =
        new ClosedLoop(
            session,
            summary,
            LoopSummary.start(summary.scenarios().size()),
            (worker, problem) -> Map.of());
    while (loop.steps() < steps) {
      loop.step(limit.secondsLeft());
      log(() -> "step " + loop.steps() + " of " + steps);
      if (loop.shouldStore() || loop.steps() == steps) {
        loop.store(stored);
      }
    }
    LoopSummary all = loop.summary();
    List<String> warnings = summary.withMoreWarnings(session.warnings()).warnings();
    return new SolvedFrames(
        summary.schema(),
        stored,
        warnings,
        endSolving(),
        timings -> HtmlReport.closedLoop(title(), summary.scenarios(), all, warnings, timings));
  }

  private SolvedFrames solveByKey(KeyedProblems problems, ResultFrames stored) {
    KeyedSolver solver = new KeyedSolver(engine, problems, tables.formulation(), settings);
    KeyedSummary done = KeyedSummary.NONE;
    for (int slice = 0; slice < problems.slices(); slice++) {
      done = done.plus(solver.solve(slice, limit.secondsLeft(), stored));
      log(("keys finished: " + done.keys())::toString);
    }
    KeyedSummary all = done;
    List<String> warnings = problems.warnings();
    return new SolvedFrames(
        problems.schema(),
        stored,
        warnings,
        endSolving(),
        timings -> HtmlReport.byKey(title(), tables.formulation().keys(), all, warnings, timings));
  }

  private String title() {
    return tables.spark().sparkContext().appName();
  }

  private void log(Supplier<String> progress) {
    if (nextLine.hasPassed()) {
      LOG.info(progress.get());
      nextLine = Cancellation.Deadline.after(SECONDS_BETWEEN_LINES);
    }
  }

  private void endPhase(String phase) {
    phases.put(phase, (System.nanoTime() - phaseBegan) / 1e9);
    phaseBegan = System.nanoTime();
    LOG.info(String.format(Locale.ROOT, "%s took %.1f s", phase, phases.get(phase)));
  }

  private Timings endSolving() {
    endPhase("solve");
    return new Timings(phases, engine.usage().minus(afterReading), engine.usage());
  }
}
