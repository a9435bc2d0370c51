package org.dualsplit.internal.dual;

import java.io.Serializable;
import org.dualsplit.internal.engine.Holder;
import org.dualsplit.internal.metric.DualProblem;
import org.dualsplit.internal.part.Part;

/** A worker's state for the dual methods. */
public final class DualState implements Serializable {
  private static final long serialVersionUID = 1;

  /** Fixed after set-up. */
  public final DualProblem problem;

  // Made anew for each panel of scenarios, and changed by each round.
  final Holder<DualPoint> point = new Holder<>();
  final Holder<Accelerated.Momentum> forwardBackward = new Holder<>();
  final Holder<QuasiNewton.Memory> quasiNewton = new Holder<>();

  public DualState(Part part) {
    problem = new DualProblem(part);
  }
}
