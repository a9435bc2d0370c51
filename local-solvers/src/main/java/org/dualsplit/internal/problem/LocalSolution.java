package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.List;

/**
 * One partition's part of a scenario's best point so far.
 *
 * @param activities one for each own row and step; for the row of an output or rate, its value
 * @param reducedCosts one for each home variable and step; empty where nothing needs them
 * @param rowRay if infeasible, the certificate: one for each own row and step, signed like a price;
 *     else empty
 * @param variableRay if unbounded, a direction of unbounded descent: one for each home variable and
 *     step; else empty
 * @param conflicts if infeasible, the bounds of own rows and home variables that the certificate
 *     uses
 * @param repair where there is one, the point is the best plan with it
 */
public record LocalSolution(
    int scenario,
    PrimalDualPoint point,
    double[] activities,
    double[] reducedCosts,
    double[] rowRay,
    double[] variableRay,
    List<Conflict> conflicts,
    Repair repair)
    implements Serializable {

  /** An answer with no repair. */
  public LocalSolution(
      int scenario,
      PrimalDualPoint point,
      double[] activities,
      double[] reducedCosts,
      double[] rowRay,
      double[] variableRay,
      List<Conflict> conflicts) {
    this(scenario, point, activities, reducedCosts, rowRay, variableRay, conflicts, Repair.NONE);
  }

  /** An answer with no reduced costs and no conflicts. */
  public LocalSolution(
      int scenario,
      PrimalDualPoint point,
      double[] activities,
      double[] rowRay,
      double[] variableRay) {
    this(scenario, point, activities, new double[0], rowRay, variableRay, List.of());
  }
}
