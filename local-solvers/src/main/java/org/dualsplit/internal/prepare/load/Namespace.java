package org.dualsplit.internal.prepare.load;

/**
 * The sets of names that a cell may refer to. A control problem's rows have the names of its
 * states, its outputs and its inputs with rates.
 */
enum Namespace {
  VARIABLE,
  ROW,
  SCENARIO,
  WARM_SCENARIO
}
