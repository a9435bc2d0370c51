package org.dualsplit.internal.app.run;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.dualsplit.internal.driver.SolverSession;
import org.dualsplit.internal.io.checkpoint.CheckpointSchedule;
import org.dualsplit.internal.io.checkpoint.CheckpointStore;
import org.dualsplit.internal.io.checkpoint.PointFiles;
import org.dualsplit.internal.io.checkpoint.RunIdentity;
import org.dualsplit.internal.io.checkpoint.StoredFile;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.Progress;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.spark.engine.SparkEngine;

/**
 * Solves the scenarios that {@link RunProgress} has no result for, as many at a time as fit, and
 * takes checkpoints.
 */
final class SliceSolver {
  private final RunProgress progress;
  private final RunCosts costs;
  private final EngineProvider engines;
  private final ProgressDisplay display;
  private final Interruption interruption;
  private final ResultTables tables;
  private final RunIdentity identity;
  private final Stopwatch stopwatch = new Stopwatch();

  SliceSolver(
      SolveRun.RunContext context,
      RunProgress progress,
      ResultTables tables,
      RunIdentity identity) {
    this.progress = progress;
    this.tables = tables;
    this.identity = identity;
    costs = context.costs();
    engines = context.engines();
    display = context.display();
    interruption = context.interruption();
  }

  void solve(SolverSession session, double timeLimit, double checkpointSeconds) throws IOException {
    ProblemSummary summary = tables.summary();
    int scenarios = summary.scenarios().size();
    int size = Math.min(session.sliceSize(), scenarios);
    double bytes = 8.0 * size * summary.steps() * (summary.variables() + summary.rows());
    CheckpointSchedule schedule =
        new CheckpointSchedule(checkpointSeconds, bytes, stopwatch.seconds());
    boolean restored = false;
    interruption.setCanCheckpoint(true);
    try {
      while (progress.outcomes.size() < scenarios) {
        int from = progress.outcomes.size();
        int to = from + Math.min(size, scenarios - from);
        if (restored || !progress.points.isEmpty()) {
          session.startFrom(PointFiles.starter(tables.work(), progress.points, from, to));
          restored = !progress.points.isEmpty();
        }
        List<ScenarioResult> outcomes = solveSlice(session, from, to, timeLimit, schedule);
        display.status("writing");
        Stopwatch writing = new Stopwatch();
        progress.finish(outcomes, tables.writeSlice(session, "slice-" + UUID.randomUUID()));
        costs.write += writing.seconds();
        engines.resetConsecutiveLosses();
        if (to < scenarios) {
          saveIfDue(schedule, List::of);
        }
      }
    } finally {
      interruption.setCanCheckpoint(false);
    }
  }

  private List<ScenarioResult> solveSlice(
      SolverSession session, int from, int to, double timeLimit, CheckpointSchedule schedule) {
    long roundsBefore = progress.rounds();
    double secondsBefore = costs.solve;
    int later = tables.summary().scenarios().size() - to;
    Supplier<List<StoredFile>> points =
        () ->
            PointFiles.save(
                session, tables.work(), CheckpointStore.pointsFolder(UUID.randomUUID().toString()));
    SolverSession.Monitor monitor =
        new SolverSession.Monitor() {
          @Override
          public void checked(Progress check) {
            recalled(check);
            display.status(describe(progress.history.get(progress.history.size() - 1)));
            if (check.scenariosLeft() > 0) {
              saveIfDue(schedule, points);
            }
          }

          @Override
          public void recalled(Progress check) {
            progress.history.add(
                new Progress(
                    roundsBefore + check.round(),
                    secondsBefore + check.seconds(),
                    later + check.scenariosLeft(),
                    check.violation(),
                    check.gap()));
          }
        };
    Stopwatch solving = new Stopwatch();
    long bytesBefore = engines.spark().map(SparkEngine::bytesShuffled).orElse(0L);
    long jobsBefore = engines.spark().map(SparkEngine::jobs).orElse(0L);
    try {
      return session.solve(from, to, Math.max(0, timeLimit - secondsBefore), monitor);
    } finally {
      costs.solve += solving.seconds();
      costs.rounds += progress.rounds() - roundsBefore;
      costs.bytes += engines.spark().map(SparkEngine::bytesShuffled).orElse(0L) - bytesBefore;
      costs.jobs += engines.spark().map(SparkEngine::jobs).orElse(0L) - jobsBefore;
    }
  }

  static String describe(Progress check) {
    return String.format(
        Locale.ROOT,
        "round %d, %.1f s: violation %.1e, gap %.1e, scenarios left %d",
        check.round(),
        check.seconds(),
        check.violation(),
        check.gap(),
        check.scenariosLeft());
  }

  private void saveIfDue(CheckpointSchedule schedule, Supplier<List<StoredFile>> points) {
    double began = stopwatch.seconds();
    boolean stopping = interruption.isRequested();
    if (!stopping && !schedule.isDue(began)) {
      return;
    }
    progress.points = points.get();
    try {
      new CheckpointStore(tables.work()).save(progress.toCheckpoint(identity));
    } catch (IOException e) {
      throw new UncheckedIOException("cannot write a checkpoint in " + tables.work(), e);
    }
    schedule.taken(began, stopwatch.seconds());
    costs.checkpoints++;
    costs.checkpoint += stopwatch.seconds() - began;
    engines.resetConsecutiveLosses();
    if (stopping) {
      throw new CancellationException("interrupted; a checkpoint holds the work so far");
    }
  }
}
