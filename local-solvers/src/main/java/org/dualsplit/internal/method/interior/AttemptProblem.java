package org.dualsplit.internal.method.interior;

import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.LoadedScenarios;

/**
 * The problem that one attempt solves, by entity: the home variables, then the own rows.
 *
 * @param softness 1 / penalty of a row; 0 for a hard one
 * @param cross 1 where the cross terms count, else 0
 */
record AttemptProblem(
    double[] lower,
    double[] upper,
    double[] linear,
    double[] quadratic,
    double[] logs,
    double[] softness,
    double cross) {

  static AttemptProblem of(CommonWorkerState worker, NewtonSystem system, InteriorAttempt attempt) {
    int variables = system.variables;
    int steps = worker.problem().steps();
    boolean own = attempt.seeksOptimum();
    AttemptProblem target =
        new AttemptProblem(
            new double[system.size],
            new double[system.size],
            new double[variables],
            new double[variables],
            new double[variables],
            new double[system.size],
            own ? 1 : 0);
    LoadedScenarios data = worker.scenarios();
    for (int j = 0; j < variables; j++) {
      // Soft bounds are rows of the system.
      boolean soft = worker.problem().variables().penalty()[j / steps] > 0;
      target.lower[j] = soft ? Double.NEGATIVE_INFINITY : data.lower[j];
      target.upper[j] = soft ? Double.POSITIVE_INFINITY : data.upper[j];
      double quadratic = worker.problem().quadratic(j / steps, j % steps);
      if (own) {
        target.quadratic[j] = quadratic;
        target.linear[j] = data.linear[j] - quadratic * data.reference[j];
        target.logs[j] = worker.problem().variables().log()[j / steps];
      } else if (attempt == InteriorAttempt.UNBOUNDED_RAY) {
        target.quadratic[j] = 1 / (system.unit[j] * system.unit[j]);
        target.linear[j] = data.linear[j];
        target.useRecessionBounds(j, quadratic > 0);
      } else if (attempt == InteriorAttempt.MINIMUM_NORM) {
        target.quadratic[j] = 1 / (system.unit[j] * system.unit[j]);
      }
    }
    System.arraycopy(
        system.rows.lower(worker), 0, target.lower, variables, system.size - variables);
    System.arraycopy(
        system.rows.upper(worker), 0, target.upper, variables, system.size - variables);
    for (int e = variables; e < system.size; e++) {
      double penalty = system.rows.problem().rows().penalty()[(e - variables) / steps];
      if (own) {
        target.softness[e] = penalty > 0 ? 1 / penalty : 0;
      } else if (attempt == InteriorAttempt.UNBOUNDED_RAY) {
        target.useRecessionBounds(e, false);
      } else if (penalty > 0) {
        target.lower[e] = Double.NEGATIVE_INFINITY;
        target.upper[e] = Double.POSITIVE_INFINITY;
      } else if (attempt == InteriorAttempt.FEASIBILITY) {
        target.softness[e] = system.unit[e] * system.unit[e];
      }
    }
    return target;
  }

  /** Turns an entity's bounds into those of a direction along which it can go for ever. */
  private void useRecessionBounds(int e, boolean curved) {
    lower[e] = curved || Double.isFinite(lower[e]) ? 0 : lower[e];
    upper[e] = curved || Double.isFinite(upper[e]) ? 0 : upper[e];
  }
}
