package org.dualsplit.internal.method.interior;

import java.util.List;
import org.dualsplit.internal.runtime.WorkerGroup;

/** The points that the interior method starts from. */
public final class InteriorStart {
  private InteriorStart() {}

  /**
   * Mehrotra's point: the least-squares one, moved well inside its bounds. A retry starts much
   * further in, as the theory asks for a start that is larger than the solution.
   */
  public static InteriorPointMethod cold(NewtonSolver solver, boolean isRetry) {
    double depth = isRetry ? InteriorTuning.RETRY_DEPTH : InteriorTuning.START_DEPTH;
    return new InteriorPointMethod(solver, LeastSquaresStart.run(solver, depth), isRetry);
  }

  /** Where an interrupted run left the scenario, or else its warm start, if it has either. */
  public static InteriorPointMethod warm(NewtonSolver solver) {
    WorkerGroup<InteriorState> workers = solver.states();
    List<double[]> resumed = workers.job().report((state, mailbox) -> state.resumedScalars());
    if (resumed.stream().allMatch(scalars -> scalars.length > 0)) {
      workers.defer((state, mailbox) -> state.moveToResumed());
      InteriorIterate.share(solver.points());
      return InteriorPointMethod.resume(solver, resumed.get(0));
    }
    return workers.job().report((state, mailbox) -> state.moveToWarmStart()).contains(true)
        ? new InteriorPointMethod(solver, LeastSquaresStart.warm(solver), false)
        : cold(solver, false);
  }
}
