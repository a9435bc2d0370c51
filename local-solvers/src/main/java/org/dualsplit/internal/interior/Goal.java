package org.dualsplit.internal.interior;

import org.dualsplit.internal.part.Part;
import org.dualsplit.internal.part.Scenarios;

/**
 * The problem that one attempt solves, by entity: the home variables, then the own rows.
 *
 * @param softness 1 / penalty of a row; 0 for a hard one
 * @param cross 1 where the cross terms count, else 0
 */
record Goal(
    double[] lower,
    double[] upper,
    double[] linear,
    double[] quadratic,
    double[] logs,
    double[] softness,
    double cross) {

  static Goal of(Part part, NewtonSystem system, Attempt attempt) {
    int variables = system.variables;
    int steps = part.share().steps();
    boolean own = attempt.seeksOptimum();
    Goal goal =
        new Goal(
            new double[system.size],
            new double[system.size],
            new double[variables],
            new double[variables],
            new double[variables],
            new double[system.size],
            own ? 1 : 0);
    Scenarios data = part.scenarios();
    for (int j = 0; j < variables; j++) {
      // Soft bounds are rows of the system.
      boolean soft = part.share().variables().penalty()[j / steps] > 0;
      goal.lower[j] = soft ? Double.NEGATIVE_INFINITY : data.lower[j];
      goal.upper[j] = soft ? Double.POSITIVE_INFINITY : data.upper[j];
      double quadratic = part.share().quadratic(j / steps, j % steps);
      if (own) {
        goal.quadratic[j] = quadratic;
        goal.linear[j] = data.linear[j] - quadratic * data.reference[j];
        goal.logs[j] = part.share().variables().log()[j / steps];
      } else if (attempt == Attempt.DESCENT) {
        goal.quadratic[j] = 1 / (system.unit[j] * system.unit[j]);
        goal.linear[j] = data.linear[j];
        goal.recede(j, quadratic > 0);
      } else if (attempt == Attempt.NEAREST) {
        goal.quadratic[j] = 1 / (system.unit[j] * system.unit[j]);
      }
    }
    System.arraycopy(system.rows.lower(part), 0, goal.lower, variables, system.size - variables);
    System.arraycopy(system.rows.upper(part), 0, goal.upper, variables, system.size - variables);
    for (int e = variables; e < system.size; e++) {
      double penalty = system.rows.share().rows().penalty()[(e - variables) / steps];
      if (own) {
        goal.softness[e] = penalty > 0 ? 1 / penalty : 0;
      } else if (attempt == Attempt.DESCENT) {
        goal.recede(e, false);
      } else if (penalty > 0) {
        goal.lower[e] = Double.NEGATIVE_INFINITY;
        goal.upper[e] = Double.POSITIVE_INFINITY;
      } else if (attempt == Attempt.FEASIBILITY) {
        goal.softness[e] = system.unit[e] * system.unit[e];
      }
    }
    return goal;
  }

  /** Turns an entity's bounds into those of a direction along which it can go for ever. */
  private void recede(int e, boolean curved) {
    lower[e] = curved || Double.isFinite(lower[e]) ? 0 : lower[e];
    upper[e] = curved || Double.isFinite(upper[e]) ? 0 : upper[e];
  }
}
