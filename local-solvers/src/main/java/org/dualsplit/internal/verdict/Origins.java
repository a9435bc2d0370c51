package org.dualsplit.internal.verdict;

import java.io.Serializable;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.kernel.Bundles;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Variables;
import org.dualsplit.internal.packed.PrimitiveArrays;
import org.dualsplit.internal.part.CompensatedSum;
import org.dualsplit.internal.part.Halo;
import org.dualsplit.internal.part.Part;
import org.dualsplit.internal.part.Scalar;
import org.dualsplit.internal.part.Scenarios;

/** The home variables' origins, in shifted terms, and the parts of the objective that are fixed. */
final class Origins implements Serializable {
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

  Origins(Part part, Mail mail) {
    Share share = part.share();
    Scenarios data = part.scenarios();
    int lanes = part.lanes();
    int steps = share.steps();
    values = part.panels().allocate(share.variables().count() * steps);
    boolean zero = data.shift == null;
    for (int cell = 0, at = 0;
        !data.isCentred() && cell < share.variables().home() * steps;
        cell++) {
      for (int k = 0; k < lanes; k++, at++) {
        values[at] =
            data.origin(share, cell, at) - (data.shift == null ? 0 : data.shift.values[at]);
        zero &= values[at] == 0;
      }
    }
    areZero = zero;
    sums = part.panels().allocate(3);
    sumCosts(share, data, lanes);
    boolean soft = PrimitiveArrays.anyPositive(share.rows().penalty());
    activity = new double[soft ? share.rows().count() * steps * lanes : 0];
    if (soft) {
      part.coupling().homeActivity(Bundles.Form.SIGNED, values, activity, lanes);
      part.halo().sendPartials(Halo.Over.ALL_ROWS, TAG, activity, steps * lanes, mail);
    }
  }

  private void sumCosts(Share share, Scenarios data, int lanes) {
    Variables variables = share.variables();
    CompensatedSum written = new CompensatedSum();
    for (int j = 0, at = 0; j < variables.home(); j++) {
      written.addProduct(variables.constant()[j], share.steps());
      double log = variables.log()[j];
      for (int t = 0; !data.isCentred() && t < share.steps(); t++) {
        double quadratic = share.quadratic(j, t);
        for (int k = 0; k < lanes; k++, at++) {
          double origin = values[at];
          // A log term has no value at zero, so it is measured from 1 there.
          sums[COST * lanes + k] +=
              (data.linear[at] + 0.5 * share.cross().dot(j, values, lanes, k)) * origin
                  + Audit.curvedCost(share, data, j, at, quadratic, origin)
                  - (log > 0 && origin > 0 ? log * Math.log(origin) : 0);
        }
      }
    }
    for (int k = 0; k < lanes; k++) {
      CompensatedSum constant = new CompensatedSum().addProduct(written, 1);
      for (int cell = 0; data.shift != null && cell < variables.home() * share.steps(); cell++) {
        data.shift.addCost(share, cell, lanes, k, constant);
      }
      sums[CONSTANT * lanes + k] = constant.value();
      sums[CONSTANT_REMAINDER * lanes + k] = constant.remainder();
    }
  }

  /** Follows the constructor after an exchange, and does nothing from then on. */
  void addPenalties(Part part, Mail mail) {
    if (activity.length == 0) {
      return;
    }
    Scenarios data = part.scenarios();
    int lanes = part.lanes();
    int width = part.share().steps() * lanes;
    part.halo().addPartials(Halo.Over.ALL_ROWS, TAG, activity, width, mail);
    for (int at = 0; at < part.share().rows().own() * width; at++) {
      double excess = Scalar.excess(activity[at], data.rowLower[at], data.rowUpper[at]);
      sums[COST * lanes + at % lanes] +=
          0.5 * part.share().rows().penalty()[at / width] * excess * excess;
    }
    activity = new double[0];
  }

  void addTo(Measure measure, int lanes, int lane) {
    measure
        .constant
        .add(sums[CONSTANT * lanes + lane])
        .add(sums[CONSTANT_REMAINDER * lanes + lane]);
    measure.costAtOrigin = sums[COST * lanes + lane];
  }
}
