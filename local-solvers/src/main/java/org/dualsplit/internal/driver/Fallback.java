package org.dualsplit.internal.driver;

/** What a first-order method's loop asks about a scenario that is going badly. */
interface Fallback {
  /** True where the interior method takes over a scenario that has had so many slow rounds. */
  boolean takesOver(int rounds);

  /**
   * Hears that a scenario will not finish as it is going. Returns true where it leaves the loop:
   * for the interior method, or with a status.
   */
  boolean leavesStalled(ScenarioState scenario);
}
