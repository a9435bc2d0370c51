package org.dualsplit.internal.app.check;

import org.dualsplit.internal.problem.BoundRules;
import org.dualsplit.internal.problem.table.PackedNames;

/** Tests a certificate over one worker's home variables and own rows. */
record CertificateCheck(
    ScenarioData data, ReportedSolution reported, VerificationRule rule, MeasuredTotals totals) {
  /** In a proof with no margin, a weight or sum below this fraction of its peers may be noise. */
  static final double SIGNIFICANT = 5e-4;

  /**
   * Weighted by the ray, the rows must add up to at least the weighted bounds. The margin is what
   * they fall short by even at the best point within the variables' hard bounds.
   */
  void checkInfeasibility() {
    for (int cell = 0; cell < reported.writtenActivities.length; cell++) {
      int i = cell / data.steps;
      double weight = reported.ray[cell];
      totals.boundsCross |= BoundRules.cross(data.rowLower[cell], data.rowUpper[cell]);
      if (weight != 0) {
        double bound = weight > 0 ? data.rowLower[cell] : data.rowUpper[cell];
        require(
            Double.isFinite(weight * bound) && data.rows.penalty()[i] == 0, data.rows.names(), i);
        totals.margin.add(weight, bound);
        totals.minWeight = Math.min(totals.minWeight, Math.abs(weight));
        totals.maxWeight = Math.max(totals.maxWeight, Math.abs(weight));
      }
    }
    for (int j = 0; j < data.variables.home(); j++) {
      boolean log = data.variables.log()[j] > 0;

      totals.margin.add(-data.initial[j] * data.columnTimes(j, -1, reported.ofRay).value());
      for (int step = 0; step < data.steps; step++) {
        int cell = j * data.steps + step;
        totals.boundsCross |=
            BoundRules.cross(data.lower[cell], data.upper[cell]) || (log && data.upper[cell] <= 0);
        DoubleDoubleSum weightedSum = data.columnTimes(j, step, reported.ofRay);
        double bound = weightedSum.value() > 0 ? data.upper[cell] : data.lower[cell];
        boolean cancels = Math.abs(weightedSum.value()) <= rule.leak() * weightedSum.size;
        if (Double.isInfinite(bound) || data.variables.penalty()[j] > 0) {
          require(cancels, data.variables.names(), data.variables.shownAs(j));
        } else if (!cancels || !rule.fromOrigins()) {
          totals.margin.add(-weightedSum.value(), bound);
          totals.logVanishes |=
              log && bound == 0 && weightedSum.value() < -SIGNIFICANT * weightedSum.size;
        }
      }
    }
  }

  /**
   * The ray must meet no bound and no curvature. The margin is the rate at which the cost falls.
   */
  void checkUnboundedness() {
    for (int cell = 0; cell < reported.ray.length; cell++) {
      int j = cell / data.steps;
      int step = cell % data.steps;
      double direction = reported.ray[cell];
      DoubleDoubleSum curvature = data.crossTimes(j, step, reported.ray);
      curvature.add(data.curvature(j, step) * direction);
      boolean free =
          direction == 0 || Double.isInfinite(direction > 0 ? data.upper[cell] : data.lower[cell]);
      require(
          free
              && Double.isFinite(direction)
              && Math.abs(curvature.value()) <= rule.leak() * curvature.size,
          data.variables.names(),
          data.variables.shownAs(j));
      totals.margin.add(-data.linear[cell], direction);
      totals.maxWeight = Math.max(totals.maxWeight, Math.abs(direction));
      totals.logGrowth = Math.max(totals.logGrowth, data.variables.log()[j] > 0 ? direction : 0);
    }
    for (int cell = 0; cell < reported.writtenActivities.length; cell++) {
      int i = cell / data.steps;
      double drift = reported.rayActivity.values()[cell];
      boolean free = Double.isInfinite(drift > 0 ? data.rowUpper[cell] : data.rowLower[cell]);
      require(
          Double.isFinite(drift)
              && (free || Math.abs(drift) <= rule.leak() * reported.rayActivity.sizes()[cell]),
          data.rows.names(),
          i);
    }
  }

  private void require(boolean holds, PackedNames names, int index) {
    totals.rayFlaw.offer(holds ? 0 : 1, names, index);
  }
}
