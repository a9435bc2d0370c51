package org.dualsplit.internal.driver.termination;

import java.io.Serializable;
import org.dualsplit.internal.math.CompensatedSum;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.kernel.BlockSparseMatrix;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.HaloExchange;
import org.dualsplit.internal.method.LoadedScenarios;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.PrimitiveArrays;

/** The home variables' origins, in shifted terms, and the parts of the objective that are fixed. */
final class VariableOrigins implements Serializable {
  private static final long serialVersionUID = 1;

  /** The tag of the activities at the origins, in a check's exchange. */
  private static final int TAG = 4;

  private static final int CONSTANT = 0;
  private static final int CONSTANT_REMAINDER = 1;
  private static final int COST = 2;

  final double[] values;

  /** True where every origin is zero and nothing is shifted. */
  final boolean areZero;

  private final double[] sums;

  /** The activities at the origins, until the soft rows' penalties there are known. */
  private double[] activity;

  VariableOrigins(CommonWorkerState worker, Mailbox mailbox) {
    LocalProblem problem = worker.problem();
    LoadedScenarios data = worker.scenarios();
    int lanes = worker.lanes();
    int steps = problem.steps();
    values = worker.panels().allocate(problem.variables().count() * steps);
    boolean zero = data.shift == null;
    for (int cell = 0, at = 0;
        !data.isCentred() && cell < problem.variables().home() * steps;
        cell++) {
      for (int k = 0; k < lanes; k++, at++) {
        values[at] =
            data.origin(problem, cell, at) - (data.shift == null ? 0 : data.shift.values[at]);
        zero &= values[at] == 0;
      }
    }
    areZero = zero;
    sums = worker.panels().allocate(3);
    sumCosts(problem, data, lanes);
    boolean soft = PrimitiveArrays.anyPositive(problem.rows().penalty());
    activity = new double[soft ? problem.rows().count() * steps * lanes : 0];
    if (soft) {
      worker
          .matrix()
          .multiplyHome(BlockSparseMatrix.CoefficientForm.SIGNED, values, activity, lanes);
      worker
          .halo()
          .sendPartials(HaloExchange.RowSet.ALL_ROWS, TAG, activity, steps * lanes, mailbox);
    }
  }

  private void sumCosts(LocalProblem problem, LoadedScenarios data, int lanes) {
    LocalVariables variables = problem.variables();
    CompensatedSum written = new CompensatedSum();
    for (int j = 0, at = 0; j < variables.home(); j++) {
      written.addProduct(variables.constant()[j], problem.steps());
      double log = variables.log()[j];
      for (int t = 0; !data.isCentred() && t < problem.steps(); t++) {
        double quadratic = problem.quadratic(j, t);
        for (int k = 0; k < lanes; k++, at++) {
          double origin = values[at];
          // A log term has no value at zero, so it is measured from 1 there.
          sums[COST * lanes + k] +=
              (data.linear[at] + 0.5 * problem.cross().dot(j, values, lanes, k)) * origin
                  + ErrorAccumulator.curvedCost(problem, data, j, at, quadratic, origin)
                  - (log > 0 && origin > 0 ? log * Math.log(origin) : 0);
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
  void addPenalties(CommonWorkerState worker, Mailbox mailbox) {
    if (activity.length == 0) {
      return;
    }
    LoadedScenarios data = worker.scenarios();
    int lanes = worker.lanes();
    int width = worker.problem().steps() * lanes;
    worker.halo().addPartials(HaloExchange.RowSet.ALL_ROWS, TAG, activity, width, mailbox);
    for (int at = 0; at < worker.problem().rows().own() * width; at++) {
      double excess = ScalarFunctions.excess(activity[at], data.rowLower[at], data.rowUpper[at]);
      sums[COST * lanes + at % lanes] +=
          0.5 * worker.problem().rows().penalty()[at / width] * excess * excess;
    }
    activity = new double[0];
  }

  void addTo(OptimalityMeasures measure, int lanes, int lane) {
    measure
        .constant
        .add(sums[CONSTANT * lanes + lane])
        .add(sums[CONSTANT_REMAINDER * lanes + lane]);
    measure.costAtOrigin = sums[COST * lanes + lane];
  }
}
