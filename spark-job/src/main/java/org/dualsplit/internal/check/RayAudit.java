package org.dualsplit.internal.check;

import org.dualsplit.internal.load.Bounds;
import org.dualsplit.internal.table.Names;

/** Tests a certificate over one worker's home variables and own rows. */
record RayAudit(ScenarioData data, Evidence evidence, Rule rule, Tally tally) {
  /** In a proof with no margin, a weight or sum below this share of its peers may be noise. */
  static final double SIGNIFICANT = 5e-4;

  /**
   * Weighted by the ray, the rows must add up to at least the weighted bounds. The margin is what
   * they fall short by even at the best point within the variables' hard bounds.
   */
  void auditInfeasibility() {
    for (int cell = 0; cell < evidence.writtenActivities.length; cell++) {
      int i = cell / data.steps;
      double weight = evidence.ray[cell];
      tally.boundsCross |= Bounds.cross(data.rowLower[i], data.rowUpper[i]);
      if (weight != 0) {
        double bound = weight > 0 ? data.rowLower[i] : data.rowUpper[i];
        require(
            Double.isFinite(weight * bound) && data.rows.penalty()[i] == 0, data.rows.names(), i);
        tally.margin.add(weight, bound);
        tally.minWeight = Math.min(tally.minWeight, Math.abs(weight));
        tally.maxWeight = Math.max(tally.maxWeight, Math.abs(weight));
      }
    }
    for (int j = 0; j < data.variables.home(); j++) {
      boolean log = data.variables.log()[j] > 0;
      tally.boundsCross |=
          Bounds.cross(data.lower[j], data.upper[j]) || (log && data.upper[j] <= 0);
      tally.margin.add(-data.initial[j] * data.columnTimes(j, -1, evidence.ray).value());
      for (int step = 0; step < data.steps; step++) {
        Sum pull = data.columnTimes(j, step, evidence.ray);
        double bound = pull.value() > 0 ? data.upper[j] : data.lower[j];
        boolean cancels = Math.abs(pull.value()) <= rule.leak() * pull.size;
        if (Double.isInfinite(bound) || data.variables.penalty()[j] > 0) {
          require(cancels, data.variables.names(), j);
        } else if (!cancels || !rule.fromOrigins()) {
          tally.margin.add(-pull.value(), bound);
          tally.logVanishes |= log && bound == 0 && pull.value() < -SIGNIFICANT * pull.size;
        }
      }
    }
  }

  /**
   * The ray must meet no bound and no curvature. The margin is the rate at which the cost falls.
   */
  void auditUnboundedness() {
    for (int cell = 0; cell < evidence.ray.length; cell++) {
      int j = cell / data.steps;
      int step = cell % data.steps;
      double direction = evidence.ray[cell];
      Sum curvature = data.crossTimes(j, step, evidence.ray);
      curvature.add(data.curvature(j, step) * direction);
      boolean free =
          direction == 0 || Double.isInfinite(direction > 0 ? data.upper[j] : data.lower[j]);
      require(
          free
              && Double.isFinite(direction)
              && Math.abs(curvature.value()) <= rule.leak() * curvature.size,
          data.variables.names(),
          j);
      tally.margin.add(-data.linear[j], direction);
      tally.logGrows |= direction > 0 && data.variables.log()[j] > 0;
    }
    for (int cell = 0; cell < evidence.writtenActivities.length; cell++) {
      int i = cell / data.steps;
      double drift = evidence.rayActivity.values()[cell];
      boolean free = Double.isInfinite(drift > 0 ? data.rowUpper[i] : data.rowLower[i]);
      require(
          Double.isFinite(drift)
              && (free || Math.abs(drift) <= rule.leak() * evidence.rayActivity.sizes()[cell]),
          data.rows.names(),
          i);
    }
  }

  private void require(boolean holds, Names names, int index) {
    tally.rayFlaw.offer(holds ? 0 : 1, names, index);
  }
}
