package org.dualsplit.internal.prepare.partition;

import java.io.Serializable;
import org.dualsplit.internal.problem.VariableRole;

/**
 * The size of one shard, or of the whole problem.
 *
 * @param unassigned variables that name no subsystem, outputs and rates aside
 * @param derivedUnassigned the outputs and rates that name none
 * @param minCurvature the smallest positive curvature; infinite if there is none
 */
public record ProblemCounts(
    long variables,
    long rows,
    long entries,
    long crossEntries,
    long unassigned,
    long derivedUnassigned,
    long startValues,
    double minCurvature)
    implements Serializable {

  public static ProblemCounts of(ProblemShard shard) {
    long rows = 0;
    for (int i = 0; i < shard.rows().size(); i++) {
      rows += shard.isRow(i) ? 1 : 0;
    }
    long unassigned = 0;
    long derivedUnassigned = 0;
    long rates = 0;
    double min = Double.POSITIVE_INFINITY;
    for (int j = 0; j < shard.variables().size(); j++) {
      VariableRole role = shard.role(j);
      rates += role == VariableRole.RATE ? 1 : 0;
      if (!shard.variables().namesSubsystem(j)) {
        unassigned += role.isDerived() ? 0 : 1;
        derivedUnassigned += role.isDerived() ? 1 : 0;
      }
      double curvature = shard.curvature(j);
      min = curvature > 0 ? Math.min(min, curvature) : min;
    }
    return new ProblemCounts(
        shard.variables().size(),
        rows,
        shard.coefficients().entries() + 2 * rates,
        shard.cross().entries(),
        unassigned,
        derivedUnassigned,
        (long) shard.variables().starts().entries() + shard.rows().starts().entries(),
        min);
  }

  public ProblemCounts plus(ProblemCounts other) {
    return new ProblemCounts(
        variables + other.variables,
        rows + other.rows,
        entries + other.entries,
        crossEntries + other.crossEntries,
        unassigned + other.unassigned,
        derivedUnassigned + other.derivedUnassigned,
        startValues + other.startValues,
        Math.min(minCurvature, other.minCurvature));
  }
}
