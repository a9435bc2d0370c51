package org.dualsplit.internal.method.interior;

import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.jspecify.annotations.Nullable;

/**
 * Starts the scenarios of a batch from a point on the first one's way to its optimum. The optimum
 * itself lies on the bounds, where steps are short, but an earlier point is still well centred
 * (Yildirim and Wright, 2002). It is used for as long as that saves steps.
 */
public final class BatchStart {
  /** The point is kept once μ and the residuals have fallen to this fraction of their start. */
  private static final double DEPTH = 1e-3;

  /** A worker's part of that point. */
  record SavedPoint(
      double[] values, double[] duals, int[] bounds, double[] slacks, double[] multipliers)
      implements SizedState {
    @Override
    public long bytes() {
      return 8L * (values.length + duals.length) + 20L * slacks.length;
    }
  }

  private final boolean isBatch;
  private InteriorPointMethod.@Nullable Scales scales;

  /** The steps that the first scenario took; 0 until it is solved. */
  private int coldSteps;

  private int stepsSaved;

  public BatchStart(int scenarios) {
    isBatch = scenarios > 1;
  }

  /** Sees each step of an attempt from the usual start. */
  void offer(WorkerGroup<InteriorState> workers, InteriorPointMethod.Scales now, double left) {
    if (isBatch && coldSteps == 0 && scales == null && left <= DEPTH) {
      scales = now;
      workers.defer((state, mailbox) -> state.savedPoint.set(state.point.get().save()));
    }
  }

  /**
   * Moves the workers' new iterates to the saved point, or returns null where it does not fit them.
   */
  InteriorPointMethod.@Nullable Scales restore(WorkerGroup<InteriorState> workers) {
    if (workers
        .job()
        .report((state, mailbox) -> state.point.get().fits(state.savedPoint.get()))
        .contains(false)) {
      return null;
    }
    workers.defer((state, mailbox) -> state.point.get().restore(state.savedPoint.get()));
    return scales;
  }

  /** True while there is a point, and it has lost fewer steps than half a scenario's. */
  public boolean pays() {
    return coldSteps > 0 && 2 * stepsSaved > -coldSteps;
  }

  /** The steps after which a start from the saved point has failed. */
  public int maxSteps() {
    return coldSteps + coldSteps / 2;
  }

  /** Takes the outcome of an attempt from the saved point, or from the usual start. */
  public void record(boolean fromSavedPoint, int steps, boolean solved) {
    if (fromSavedPoint) {
      stepsSaved += (solved ? coldSteps : 0) - steps;
    } else if (coldSteps == 0) {
      scales = solved ? scales : null;
      coldSteps = scales == null ? 0 : steps;
    }
  }
}
