package org.dualsplit.internal.method.dual;

import java.io.Serializable;
import org.dualsplit.internal.method.metric.MetricBuilder;
import org.dualsplit.internal.runtime.WorkerGroup;

/** The driver's side of a dual method on one panel of scenarios. */
public interface DualMethod extends Serializable {

  /**
   * What the methods need to know of the set-up.
   *
   * @param summed true where some row's activity is summed across partitions
   * @param adaptive true where L's diagonal entries are recomputed from the curvature at each point
   * @param dualisesEqualities false where no hard equality has a dual, as is usual under splitting
   *     1
   */
  record DualSetup(
      MetricBuilder.MetricDescription metric,
      boolean summed,
      boolean adaptive,
      boolean dualisesEqualities)
      implements Serializable {}

  /**
   * Runs one round, as one job, and leaves its point as each worker's {@link Iterate}.
   *
   * @return by lane, a residual that is 0 at a solution and roughly in proportion to the error
   */
  double[] round(WorkerGroup<DualState> workers, boolean[] live);

  /** A round that no other follows, which can therefore leave out the metric. */
  default void lastRound(WorkerGroup<DualState> workers, boolean[] live) {
    round(workers, live);
  }

  /** Leaves the round's point as the {@link Iterate} with its proximal term taken out. */
  static void polish(WorkerGroup<DualState> workers) {
    workers
        .job()
        .select(state -> state.point.get().polished())
        .then(PolishedPoint::moveDuals)
        .exchange()
        .then(PolishedPoint::moveValues)
        .run();
  }

  /** Follows the panels when they drop lanes. */
  void narrow(int[] kept);
}
