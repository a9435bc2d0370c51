package org.dualsplit.internal.driver;

import java.util.Objects;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.method.pdhg.RestartedPdhg;
import org.jspecify.annotations.Nullable;

/** PDHG on the loaded scenario, until it has a status or is passed to the interior method. */
final class PdhgLoop {
  /** A check costs about five iterations, and restarts are decided as often. */
  private static final int ITERATIONS_PER_CHECK = 40;

  /**
   * Searches for certificates are dearer, and come each time the rounds have grown by this factor.
   */
  private static final double GROWTH_BETWEEN_SEARCHES = 1.3;

  private PdhgLoop() {}

  static void run(SolveContext context, ActiveScenarios one, FirstOrderReview review) {
    ProgressTracker progress = context.progress();
    ScenarioState scenario = Objects.requireNonNull(one.byLane[0]);
    RestartedPdhg method = new RestartedPdhg(one.workers.select(state -> state.pdhg));
    @Nullable ScenarioState[] lane = {scenario};
    double secondsPerIteration = Double.POSITIVE_INFINITY;
    for (int rounds = 0, nextRegular = FirstOrderReview.ROUNDS_BEFORE_SLOW; lane[0] != null; ) {
      double inTime =
          Double.isInfinite(progress.secondsLeft())
              ? ITERATIONS_PER_CHECK
              : progress.secondsLeft() / secondsPerIteration;
      int count =
          (int)
              ScalarFunctions.clip(
                  Math.min(inTime, context.criteria().roundsLeft(scenario)),
                  1,
                  ITERATIONS_PER_CHECK);
      double began = progress.seconds();
      double residual = method.iterate(count);
      secondsPerIteration = (progress.seconds() - began) / count;
      rounds += count;
      scenario.rounds += count;
      progress.addRounds(count);
      method.publish();
      boolean regular = rounds >= nextRegular;
      nextRegular = regular ? (int) (GROWTH_BETWEEN_SEARCHES * rounds) : nextRegular;
      review.check(lane, rounds, regular, new double[] {residual});
    }
  }
}
