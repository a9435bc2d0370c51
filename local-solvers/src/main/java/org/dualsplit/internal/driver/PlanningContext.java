package org.dualsplit.internal.driver;

/** What is known of a problem from outside it, and bears on the choice of method. */
public enum PlanningContext {
  NONE,

  /** The interior method had to take over the run that gives the warm start. */
  INTERIOR_SOLVED_START,

  /** It is the problem of one key among many. */
  ONE_OF_MANY
}
