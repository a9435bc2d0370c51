package org.dualsplit.internal.method.dual;

import java.io.Serializable;
import org.dualsplit.internal.method.primal.ProximalTuning;

/**
 * When one scenario's proximal centre moves: once the dual residual is small beside the drift from
 * the centre. With exact inner solves the drift never grows from one centre to the next, so growth
 * shows that the rule is too lax, and tightens it.
 */
final class ProximalCentreRule implements Serializable {
  private static final long serialVersionUID = 1;

  private double maxResidualPerDrift = ProximalTuning.MAX_RESIDUAL_PER_DRIFT;
  private double lastDrift = Double.POSITIVE_INFINITY;

  boolean isDue(double residual, double drift) {
    if (!(drift > 0 && residual <= maxResidualPerDrift * drift)) {
      return false;
    }
    maxResidualPerDrift =
        drift > 1.01 * lastDrift
            ? maxResidualPerDrift / 3
            : Math.min(ProximalTuning.MAX_RESIDUAL_PER_DRIFT, 1.1 * maxResidualPerDrift);
    lastDrift = drift;
    return true;
  }
}
