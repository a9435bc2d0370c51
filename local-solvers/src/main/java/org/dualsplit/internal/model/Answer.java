package org.dualsplit.internal.model;

import java.io.Serializable;
import java.util.List;

/**
 * One partition's share of a scenario's best point so far.
 *
 * @param activities one for each own row and step
 * @param rowRay if infeasible, a proof: one for each own row and step, signed like a price; else
 *     empty
 * @param variableRay if unbounded, a direction of endless descent: one for each home variable and
 *     step; else empty
 * @param conflicts if infeasible, the bounds of own rows and home variables that the proof uses
 */
public record Answer(
    int scenario,
    Point point,
    double[] activities,
    double[] rowRay,
    double[] variableRay,
    List<Conflict> conflicts)
    implements Serializable {
  /** An answer with no conflicts. */
  public Answer(
      int scenario, Point point, double[] activities, double[] rowRay, double[] variableRay) {
    this(scenario, point, activities, rowRay, variableRay, List.of());
  }
}
