package org.dualsplit.internal.app.run;

/** Lets a signal ask a run to take a checkpoint and stop. */
public final class Interruption {
  private volatile boolean responsive;
  private volatile boolean requested;

  /** Asks the run to stop. True where it will, at its next check, having saved its work. */
  public boolean request() {
    boolean first = !requested;
    requested = true;
    return first && responsive;
  }

  boolean isRequested() {
    return requested;
  }

  void setResponsive(boolean now) {
    responsive = now;
  }
}
