package org.dualsplit.internal.method.pdhg;

import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.presolve.ScaledProblemBuilder;
import org.dualsplit.internal.runtime.Holder;
import org.dualsplit.internal.runtime.SizedState;

/** A worker's state for {@link RestartedPdhg}. */
public final class PdhgState implements SizedState {
  private static final long serialVersionUID = 1;

  final CommonWorkerState worker;
  final ScaledProblemBuilder builder;

  /** Made anew for each scenario. */
  final Holder<PdhgIterate> point = new Holder<>();

  public PdhgState(CommonWorkerState worker, ScaledProblemBuilder builder) {
    this.worker = worker;
    this.builder = builder;
  }

  @Override
  public long bytes() {
    return point.bytes();
  }
}
