package org.dualsplit.internal.prepare.load;

/** The sets of names that a cell may refer to. A control problem's rows are its states. */
enum Namespace {
  VARIABLE,
  ROW,
  SCENARIO,
  WARM_SCENARIO
}
