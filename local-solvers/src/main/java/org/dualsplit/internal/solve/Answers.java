package org.dualsplit.internal.solve;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.dualsplit.internal.driver.SolverSession;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.Progress;
import org.dualsplit.internal.problem.ResultRows;
import org.dualsplit.internal.problem.ResultStore;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.ScenarioTree;
import org.dualsplit.internal.problem.TreeOutcome;
import org.jspecify.annotations.Nullable;

/** Stores a session's answers as rows of the result tables. */
public final class Answers {
  private Answers() {}

  /** Reads a worker's answers for a report. */
  @FunctionalInterface
  public interface Reporter<R> extends Serializable {
    R report(LocalProblem problem, List<LocalSolution> answers);
  }

  /**
   * What the driver learns while the rows are stored: each worker's report, and of a tree its
   * outcome.
   */
  public record StoredAnswers<R>(List<R> reports, @Nullable TreeOutcome tree) {}

  /** Stores all tables but the results, for the scenarios that were last solved. */
  public static <R> StoredAnswers<R> store(
      SolverSession session,
      ProblemSummary summary,
      List<ScenarioResult> outcomes,
      ResultStore store,
      Reporter<R> reporter) {
    List<R> reports =
        session.store(
            store,
            (problem, answers, out) -> {
              answers.forEach(answer -> ResultRows.write(summary, problem, answer, out));
              return reporter.report(problem, answers);
            });
    ScenarioTree tree = summary.tree();
    TreeOutcome outcome =
        tree == null
            ? null
            : ScenarioCosts.measure(session, tree, !Double.isNaN(outcomes.get(0).objective()));
    if (outcome != null) {
      store.store(ScenarioCosts.rows(summary, outcome));
    }
    return new StoredAnswers<>(reports, outcome);
  }

  /**
   * Solves every scenario and stores every table but the results, where no report or checkpoint is
   * wanted.
   */
  public static List<ScenarioResult> solveAll(
      SolverSession session,
      ProblemSummary summary,
      double seconds,
      ResultStore store,
      SolverSession.Monitor progress) {
    List<ScenarioResult> all = new ArrayList<>();
    session.solveInSlices(
        0,
        summary.scenarios().size(),
        seconds,
        new SolverSession.SliceMonitor() {
          @Override
          public void checked(Progress check) {
            progress.checked(check);
          }

          @Override
          public void finished(List<ScenarioResult> outcomes) {
            store(session, summary, outcomes, store, (problem, answers) -> true);
            all.addAll(outcomes);
          }
        });

    return all;
  }
}
