package org.dualsplit.internal.bench;

import java.util.List;
import org.dualsplit.internal.driver.SolverSession;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.problem.table.TableSource;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.dualsplit.internal.runtime.Workers;

/**
 * A problem on one partition, for the baselines and PDLP.
 *
 * @param optima by scenario, where they were asked for
 */
record UnpartitionedProblem(LocalProblem problem, SparseMatrix matrix, List<double[]> optima) {
  static final int HORIZON = 10;
  private static final double PAPER_TOLERANCE = 0.005;

  /** The paper's rule: ‖z − z*‖₂ ≤ 0.005 ‖z*‖₂. */
  static boolean isNear(double[] point, double[] optimum) {
    double error = 0;
    double size = 0;
    for (int j = 0; j < point.length; j++) {
      error += (point[j] - optimum[j]) * (point[j] - optimum[j]);
      size += optimum[j] * optimum[j];
    }
    return Math.sqrt(error) <= PAPER_TOLERANCE * Math.sqrt(size);
  }

  static LocalProblem share(TableSource source) {
    try (Engine engine = new ThreadEngine();
        LoadedProblem loaded = ProblemLoader.load(engine, source, null, HORIZON);
        Workers<LocalProblem> shares = loaded.partition(1)) {
      return shares.run((problem, mailbox) -> problem).get(0);
    }
  }

  static UnpartitionedProblem of(TableSource source) {
    LocalProblem problem = share(source);
    return new UnpartitionedProblem(problem, FlatQuadraticProgram.matrix(problem), List.of());
  }

  /** Solves the first {@code max} scenarios to 1e-9. */
  static UnpartitionedProblem solved(TableSource source, int max) {
    Settings settings =
        Settings.DEFAULT
            .withLayout(Settings.Spread.SUBSYSTEM, 1)
            .withLimits(1e-9, Settings.DEFAULT.maxRounds(), Double.POSITIVE_INFINITY);
    try (Engine engine = new ThreadEngine();
        LoadedProblem loaded = ProblemLoader.load(engine, source, null, HORIZON);
        SolverSession session = SolverSession.open(engine, loaded, settings)) {
      int count = Math.min(max, loaded.summary().scenarios().size());
      for (ScenarioResult outcome :
          session.solve(0, count, Double.POSITIVE_INFINITY, progress -> {})) {
        if (outcome.status() != SolveStatus.OPTIMAL) {
          throw new IllegalStateException("no accurate optimum: " + outcome);
        }
      }
      return session
          .collect(
              (worker, problem, answers) ->
                  new UnpartitionedProblem(
                      problem,
                      FlatQuadraticProgram.matrix(problem),
                      answers.stream().map(answer -> answer.point().values()).toList()))
          .get(0);
    }
  }

  FlatQuadraticProgram flat(int scenario) {
    return FlatQuadraticProgram.of(problem, matrix, scenario);
  }
}
