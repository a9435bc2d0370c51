package org.dualsplit.internal.dual;

import java.io.Serializable;
import org.dualsplit.internal.engine.Crew;
import org.dualsplit.internal.metric.Recipe;

/** The driver's side of a dual method on one panel of scenarios. */
public interface DualMethod {

  /**
   * What the methods need to know of the set-up.
   *
   * @param summed true where some row's activity is summed across partitions
   * @param adaptive true where L's diagonal entries are recomputed from the curvature at each point
   */
  record Setup(Recipe.Built metric, boolean summed, boolean adaptive) implements Serializable {}

  /**
   * Runs one round, as one job, and leaves its point as each worker's {@link Iterate}.
   *
   * @return by lane, a residual that is 0 at a solution and roughly in proportion to the error
   */
  double[] round(boolean[] live);

  /** A round that no other follows, which can therefore leave out the metric. */
  default void lastRound(boolean[] live) {
    round(live);
  }

  /** Leaves the round's point as the {@link Iterate} with its proximal term taken out. */
  static void polish(Crew<DualState> crew) {
    crew.job()
        .select(state -> state.point.get().polished())
        .then(Polished::moveDuals)
        .exchange()
        .then(Polished::moveValues)
        .run();
  }

  /** Follows the panels when they drop lanes. */
  void narrow(int[] kept);
}
