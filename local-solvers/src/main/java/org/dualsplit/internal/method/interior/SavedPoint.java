package org.dualsplit.internal.method.interior;

import java.util.Arrays;
import org.dualsplit.internal.runtime.SizedState;

/** A copy of a worker's interior point. */
record SavedPoint(double[] values, double[] duals, double[] slacks, double[] multipliers)
    implements SizedState {
  static SavedPoint of(InteriorIterate point) {
    return new SavedPoint(
        point.values.clone(),
        Arrays.copyOf(point.duals, point.problem.ownRows),
        point.slacks.slack.clone(),
        point.slacks.multiplier.clone());
  }

  void copyTo(InteriorIterate point) {
    System.arraycopy(values, 0, point.values, 0, values.length);
    System.arraycopy(duals, 0, point.duals, 0, duals.length);
    System.arraycopy(slacks, 0, point.slacks.slack, 0, slacks.length);
    System.arraycopy(multipliers, 0, point.slacks.multiplier, 0, multipliers.length);
  }

  @Override
  public long bytes() {
    return 8L * (values.length + duals.length + 2L * slacks.length);
  }
}
