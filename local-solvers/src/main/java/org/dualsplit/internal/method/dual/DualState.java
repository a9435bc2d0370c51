package org.dualsplit.internal.method.dual;

import java.io.Serializable;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.metric.DualProblem;
import org.dualsplit.internal.runtime.Holder;

/** A worker's state for the dual methods. */
public final class DualState implements Serializable {
  private static final long serialVersionUID = 1;

  /** Fixed after set-up. */
  public final DualProblem problem;

  // Made anew for each panel of scenarios, and changed by each round.
  final Holder<DualPoint> point = new Holder<>();
  final Holder<FastDualForwardBackward.DualIterates> forwardBackward = new Holder<>();
  final Holder<QuasiNewtonMethod.LbfgsMemory> quasiNewton = new Holder<>();

  public DualState(CommonWorkerState worker) {
    problem = new DualProblem(worker);
  }

  /** The bounds of home variables that are active at the last round's point, over all lanes. */
  public int activeBounds() {
    return point.get().primal.activeBounds(problem.worker().lanes());
  }
}
