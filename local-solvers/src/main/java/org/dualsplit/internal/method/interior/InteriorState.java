package org.dualsplit.internal.method.interior;

import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.kkt.KktSystem;
import org.dualsplit.internal.runtime.Holder;
import org.dualsplit.internal.runtime.SizedState;

/** A worker's state for the interior-point method. */
public final class InteriorState implements SizedState {
  private static final long serialVersionUID = 1;

  final CommonWorkerState worker;

  // Only while the Newton system is being ordered and scaled.
  final Holder<RuizScaling> scaling = new Holder<>();
  final Holder<KktSystem> ordered = new Holder<>();

  /** Its ordering and scales are fixed after set-up; each step factors it again. */
  final Holder<NewtonSystem> system = new Holder<>();

  /** Made anew for each attempt at a scenario, and changed by each step. */
  final Holder<InteriorIterate> point = new Holder<>();

  public InteriorState(CommonWorkerState worker) {
    this.worker = worker;
  }

  @Override
  public long bytes() {
    return ordered.bytes() + system.bytes() + point.bytes();
  }
}
