package org.dualsplit.internal.driver.termination;

import java.io.Serializable;
import org.dualsplit.internal.math.CompensatedSum;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.HaloExchange;
import org.dualsplit.internal.method.LoadedScenarios;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.runtime.Mailbox;

/** The home variables' origins, in shifted terms, and the parts of the objective that are fixed. */
final class VariableOrigins implements Serializable {
  private static final long serialVersionUID = 1;

  // The tags of the rows' sums at the origins, in the first check's exchange.
  private static final int ACTIVITY_TAG = 2;
  private static final int TERMS_TAG = 3;

  private static final int CONSTANT = 0;
  private static final int CONSTANT_REMAINDER = 1;
  private static final int COST = 2;

  final double[] values;

  private final double[] sums;

  /** By row, its sum over the origins, and Σ|value · origin| with the origins as written. */
  final double[] activity;

  final double[] terms;
  private boolean isComplete;

  VariableOrigins(CommonWorkerState worker, Mailbox mailbox) {
    LocalProblem problem = worker.problem();
    LoadedScenarios data = worker.scenarios();
    int lanes = worker.lanes();
    int steps = problem.steps();
    values = worker.panels().allocate(problem.variables().count() * steps);
    activity = worker.panels().allocate(problem.rows().count() * steps);
    terms = worker.panels().allocate(problem.rows().count() * steps);
    if (!data.isCentred()) {
      double[] written = worker.panels().allocate(problem.variables().count() * steps);
      for (int at = 0; at < problem.variables().home() * steps * lanes; at++) {
        double origin = data.origin(problem, at / lanes, at);
        values[at] = origin - (data.shift == null ? 0 : data.shift.values[at]);
        written[at] = origin;
      }
      ProductsWithMagnitudes.multiplyHome(
          worker, values, written, new ProductsWithMagnitudes.SumsWithMagnitudes(activity, terms));
      worker.panels().release(written);
      worker
          .halo()
          .sendPartials(
              HaloExchange.RowSet.ALL_ROWS, ACTIVITY_TAG, activity, steps * lanes, mailbox);
      worker
          .halo()
          .sendPartials(HaloExchange.RowSet.ALL_ROWS, TERMS_TAG, terms, steps * lanes, mailbox);
    }
    sums = worker.panels().allocate(3);
    sumCosts(problem, data, lanes);
  }

  private void sumCosts(LocalProblem problem, LoadedScenarios data, int lanes) {
    LocalVariables variables = problem.variables();
    CompensatedSum written = new CompensatedSum();
    for (int j = 0, at = 0; j < variables.home(); j++) {
      written.addProduct(variables.constant()[j], problem.steps());

      for (int t = 0; !data.isCentred() && t < problem.steps(); t++) {
        double quadratic = problem.quadratic(j, t);
        for (int k = 0; k < lanes; k++, at++) {
          double origin = values[at];

          sums[COST * lanes + k] +=
              (data.linear[at] + 0.5 * problem.cross().dot(j, values, lanes, k)) * origin
                  + ErrorAccumulator.curvedCost(problem, data, j, at, quadratic, origin);
        }
      }
    }
    for (int k = 0; k < lanes; k++) {
      CompensatedSum constant = new CompensatedSum().addProduct(written, 1);
      for (int cell = 0; data.shift != null && cell < variables.home() * problem.steps(); cell++) {
        data.shift.addCost(problem, cell, lanes, k, constant);
      }
      sums[CONSTANT * lanes + k] = constant.value();
      sums[CONSTANT_REMAINDER * lanes + k] = constant.remainder();
    }
  }

  /** Follows the constructor after an exchange, and does nothing from then on. */
  void complete(CommonWorkerState worker, Mailbox mailbox) {
    if (isComplete) {
      return;
    }
    isComplete = true;
    LoadedScenarios data = worker.scenarios();
    int lanes = worker.lanes();
    int width = worker.problem().steps() * lanes;
    worker
        .halo()
        .addPartials(
            HaloExchange.RowSet.ALL_ROWS, ACTIVITY_TAG, PieceTerm.SIGNED, activity, width, mailbox);
    worker
        .halo()
        .addPartials(
            HaloExchange.RowSet.ALL_ROWS, TERMS_TAG, PieceTerm.ABSOLUTE, terms, width, mailbox);
    for (int row = 0; row < worker.problem().rows().own(); row++) {
      if (data.initialActivitySize.length > 0) {
        worker.kernels().add(lanes, 1, data.initialActivitySize, row * lanes, terms, row * width);
      }
      double penalty = worker.problem().rows().penalty()[row];
      for (int at = row * width; penalty > 0 && at < (row + 1) * width; at++) {
        double excess = ScalarFunctions.excess(activity[at], data.rowLower[at], data.rowUpper[at]);
        sums[COST * lanes + at % lanes] += 0.5 * penalty * excess * excess;
      }
    }
  }

  void addTo(OptimalityMeasures measure, int lanes, int lane) {
    measure
        .constant
        .add(sums[CONSTANT * lanes + lane])
        .add(sums[CONSTANT_REMAINDER * lanes + lane]);
    measure.costAtOrigin = sums[COST * lanes + lane];
  }
}
