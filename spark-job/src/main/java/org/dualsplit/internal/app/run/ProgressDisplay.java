package org.dualsplit.internal.app.run;

/** Where a run tells what it is doing. */
public interface ProgressDisplay {
  /** The state of the moment, which the next one replaces. */
  void status(String line);

  /** Something that should stay on the screen. */
  void note(String line);
}
