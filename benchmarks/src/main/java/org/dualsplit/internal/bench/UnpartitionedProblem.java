package org.dualsplit.internal.bench;

import java.util.List;
import org.dualsplit.internal.engine.Engine;
import org.dualsplit.internal.engine.ThreadEngine;
import org.dualsplit.internal.engine.Workers;
import org.dualsplit.internal.load.Loader;
import org.dualsplit.internal.model.LoadedProblem;
import org.dualsplit.internal.model.Outcome;
import org.dualsplit.internal.model.Settings;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Sparse;
import org.dualsplit.internal.model.Status;
import org.dualsplit.internal.solve.Session;
import org.dualsplit.internal.table.TableSource;

/**
 * A problem on one partition, for the baselines and PDLP.
 *
 * @param optima by scenario, where they were asked for
 */
record UnpartitionedProblem(Share share, Sparse matrix, List<double[]> optima) {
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

  static Share share(TableSource source) {
    try (Engine engine = new ThreadEngine();
        LoadedProblem problem = Loader.load(engine, source, null, HORIZON);
        Workers<Share> shares = problem.partition(1)) {
      return shares.run((share, mail) -> share).get(0);
    }
  }

  static UnpartitionedProblem of(TableSource source) {
    Share share = share(source);
    return new UnpartitionedProblem(share, FlatQuadraticProgram.matrix(share), List.of());
  }

  /** Solves the first {@code max} scenarios to 1e-9. */
  static UnpartitionedProblem solved(TableSource source, int max) {
    Settings settings =
        Settings.DEFAULT
            .withLayout(Settings.Spread.SUBSYSTEM, 1)
            .withLimits(1e-9, Settings.DEFAULT.maxRounds(), Double.POSITIVE_INFINITY);
    try (Engine engine = new ThreadEngine();
        LoadedProblem problem = Loader.load(engine, source, null, HORIZON);
        Session session = Session.open(engine, problem, settings)) {
      int count = Math.min(max, problem.summary().scenarios().size());
      for (Outcome outcome : session.solve(0, count, Double.POSITIVE_INFINITY, progress -> {})) {
        if (outcome.status() != Status.OPTIMAL) {
          throw new IllegalStateException("no accurate optimum: " + outcome);
        }
      }
      return session
          .collect(
              (worker, share, answers) ->
                  new UnpartitionedProblem(
                      share,
                      FlatQuadraticProgram.matrix(share),
                      answers.stream().map(answer -> answer.point().values()).toList()))
          .get(0);
    }
  }

  FlatQuadraticProgram flat(int scenario) {
    return FlatQuadraticProgram.of(share, matrix, scenario);
  }
}
