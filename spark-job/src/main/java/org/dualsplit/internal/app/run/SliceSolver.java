package org.dualsplit.internal.app.run;

import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.dualsplit.internal.driver.SolverSession;
import org.dualsplit.internal.io.checkpoint.CheckpointStore;
import org.dualsplit.internal.io.checkpoint.PointFiles;
import org.dualsplit.internal.io.report.ReportHighlights;
import org.dualsplit.internal.io.report.TreeSummary;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.Progress;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.TreeOutcome;
import org.dualsplit.internal.solve.Answers;
import org.dualsplit.internal.spark.engine.SparkEngine;

/**
 * Solves the scenarios that {@link RunProgress} has no result for, as many at a time as fit, and
 * takes checkpoints.
 */
final class SliceSolver implements SolverSession.SliceMonitor {
  private final FolderRun run;
  private final RunProgress progress;
  private final RunCosts costs;
  private final SolverSession session;
  private final ProblemSummary summary;
  private final ResultFiles files;
  private final CheckpointTaker checkpoints;

  // As the slice under way began.
  private Stopwatch solving = new Stopwatch();
  private long roundsBefore;
  private long bytesBefore;
  private long jobsBefore;
  private int laterScenarios;
  private boolean isSolving;
  private boolean restored;

  SliceSolver(
      FolderRun run,
      SolverSession session,
      ProblemSummary summary,
      ResultFiles files,
      CheckpointTaker checkpoints) {
    this.run = run;
    this.session = session;
    this.summary = summary;
    this.files = files;
    this.checkpoints = checkpoints;
    progress = run.progress;
    costs = run.costs;
  }

  void solve() {
    try {
      session.solveInSlices(
          progress.outcomes.size(), summary.scenarios().size(), run.secondsLeft(), this);
    } finally {
      countCosts();
    }
  }

  @Override
  public void starting(int from, int to) {
    if (restored || !progress.points.isEmpty()) {
      session.startFrom(PointFiles.starter(run.work(), progress.points, from, to));
      restored = !progress.points.isEmpty();
    }
    solving = new Stopwatch();
    isSolving = true;
    roundsBefore = progress.rounds();
    bytesBefore = run.engines.spark().map(SparkEngine::bytesShuffled).orElse(0L);
    jobsBefore = run.engines.spark().map(SparkEngine::jobs).orElse(0L);
    laterScenarios = summary.scenarios().size() - to;
  }

  @Override
  public void checked(Progress check) {
    recalled(check);
    run.display.status(describe(progress.history.get(progress.history.size() - 1)));
    if (check.scenariosLeft() > 0) {
      checkpoints.saveIfDue(
          () ->
              PointFiles.save(
                  session, run.work(), CheckpointStore.pointsFolder(UUID.randomUUID().toString())));
    }
  }

  @Override
  public void recalled(Progress check) {
    progress.history.add(
        new Progress(
            roundsBefore + check.round(),
            costs.solve + check.seconds(),
            laterScenarios + check.scenariosLeft(),
            check.violation(),
            check.gap()));
  }

  @Override
  public void finished(List<ScenarioResult> outcomes) {
    countCosts();
    run.display.status("writing");
    Stopwatch writing = new Stopwatch();
    ProblemSummary known = summary;
    Answers.StoredAnswers<ReportHighlights> stored =
        Answers.store(
            session,
            summary,
            outcomes,
            files,
            (problem, answers) -> ReportHighlights.of(known, problem, answers));
    ReportHighlights shown =
        stored.reports().stream().reduce(progress.highlights(), ReportHighlights::merge);
    TreeOutcome tree = stored.tree();
    progress.outcomes.addAll(outcomes);
    progress.advance(files.takeWritten(), tree == null ? shown : shown.with(TreeSummary.of(tree)));
    costs.write += writing.seconds();
    run.engines.resetConsecutiveLosses();
    if (laterScenarios > 0) {
      checkpoints.saveIfDue(List::of);
    }
  }

  /** A slice that fails counts too. */
  private void countCosts() {
    if (isSolving) {
      isSolving = false;
      costs.solve += solving.seconds();
      costs.rounds += progress.rounds() - roundsBefore;
      costs.bytes += run.engines.spark().map(SparkEngine::bytesShuffled).orElse(0L) - bytesBefore;
      costs.jobs += run.engines.spark().map(SparkEngine::jobs).orElse(0L) - jobsBefore;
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
}
