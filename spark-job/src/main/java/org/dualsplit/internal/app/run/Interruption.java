package org.dualsplit.internal.app.run;

/** Lets a signal ask a run to take a checkpoint and stop. */
public final class Interruption {
  private volatile boolean canCheckpoint;
  private volatile boolean requested;

  /** Asks the run to stop. True where it will, at its next check, having saved its work. */
  public boolean request() {
    boolean first = !requested;
    requested = true;
    return first && canCheckpoint;
  }

  boolean isRequested() {
    return requested;
  }

  void setCanCheckpoint(boolean now) {
    canCheckpoint = now;
  }
}
