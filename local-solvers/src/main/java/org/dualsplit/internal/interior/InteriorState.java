package org.dualsplit.internal.interior;

import org.dualsplit.internal.engine.Holder;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.normal.Saddle;
import org.dualsplit.internal.part.Part;

/** A worker's state for the interior-point method. */
public final class InteriorState implements Resident {
  private static final long serialVersionUID = 1;

  final Part part;

  // Only while the Newton system is being ordered and scaled.
  final Holder<Scaling> scaling = new Holder<>();
  final Holder<Saddle> ordered = new Holder<>();

  /** Its ordering and scales are fixed after set-up; each step factors it again. */
  final Holder<NewtonSystem> system = new Holder<>();

  /** Made anew for each attempt at a scenario, and changed by each step. */
  final Holder<CentralPath> point = new Holder<>();

  public InteriorState(Part part) {
    this.part = part;
  }

  @Override
  public long bytes() {
    return ordered.bytes() + system.bytes() + point.bytes();
  }
}
