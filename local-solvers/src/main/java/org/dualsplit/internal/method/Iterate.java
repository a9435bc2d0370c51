package org.dualsplit.internal.method;

import java.io.Serializable;

/** A primal and dual point in the problem's own variables and rows, whichever method holds it. */
public interface Iterate extends Serializable {
  /** The panel of values, which the caller must not change. */
  double[] values(CommonWorkerState worker);

  /** Writes the own rows' multipliers, which are the negated prices. */
  void multipliers(CommonWorkerState worker, double[] out);
}
