package org.dualsplit.internal.driver;

import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.Settings;

/**
 * The bytes that all workers together keep for one scenario, before any factor. The manual's
 * "Sizing" holds these figures against measurements.
 */
record StateSize(double dual, double pdhg, double interior) {
  static StateSize of(ProblemSummary summary) {
    double entities = (double) summary.steps() * (summary.variables() + summary.rows());
    double entries = (double) summary.steps() * summary.entries();
    // The dual methods hold a control problem's matrix once, and the others once a step.
    return new StateSize(
        145 * entities + 40.0 * summary.entries(),
        350 * entities + 25 * entries,
        500 * entities + 40 * entries);
  }

  /** For the smallest method that these settings could start with. */
  double least(Settings settings, boolean isMostlyLinear) {
    return switch (settings.method()) {
      case INTERIOR -> interior;
      case PDHG -> pdhg;
      case PAPER, QUASI_NEWTON -> dual;
      case AUTO -> isMostlyLinear && MethodSelector.isLeftToAuto(settings) ? pdhg : dual;
    };
  }
}
