package org.dualsplit.internal.prepare.partition;

import java.io.Serializable;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.problem.table.Column;

/**
 * The size of one shard, or of the whole problem.
 *
 * @param entriesByRow those of the entries that are stored by row
 * @param longestColumn the most coefficients that are stored with any variable
 * @param linearVariables those of a general problem that have no curvature, but a cost or a bound
 * @param unassigned variables that name no subsystem, outputs and rates aside
 * @param derivedUnassigned the outputs and rates that name none
 * @param minCurvature the smallest positive curvature; infinite if there is none
 */
public record ProblemCounts(
    long variables,
    long rows,
    long entries,
    long entriesByRow,
    long crossEntries,
    int longestColumn,
    long linearVariables,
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
    int longest = 0;
    long linear = 0;
    double min = Double.POSITIVE_INFINITY;
    for (int j = 0; j < shard.variables().size(); j++) {
      VariableRole role = shard.role(j);
      rates += role == VariableRole.RATE ? 1 : 0;
      if (!shard.variables().namesSubsystem(j)) {
        unassigned += role.isDerived() ? 0 : 1;
        derivedUnassigned += role.isDerived() ? 1 : 0;
      }
      longest = Math.max(longest, shard.coefficients().length(j));
      double curvature = shard.curvature(j);
      linear +=
          role == VariableRole.GENERAL
                  && curvature == 0
                  && isPricedOrBounded(shard.variables().attributes(), j)
              ? 1
              : 0;
      min = curvature > 0 ? Math.min(min, curvature) : min;
    }
    return new ProblemCounts(
        shard.variables().size(),
        rows,
        2 * rates + shard.coefficients().entries() + shard.byRow().values().entries(),
        shard.byRow().values().entries(),
        shard.cross().entries(),
        longest,
        linear,
        unassigned,
        derivedUnassigned,
        (long) shard.variables().starts().entries() + shard.rows().starts().entries(),
        min);
  }

  private static boolean isPricedOrBounded(AttributeTable variables, int j) {
    return variables.get(Column.LINEAR, j, 0) != 0
        || Double.isFinite(variables.lower(j))
        || Double.isFinite(variables.upper(j));
  }

  /** By the rule that the choice of method applies later, but never true of a control problem. */
  boolean isMostlyLinear() {
    return 4 * linearVariables >= variables;
  }

  public ProblemCounts plus(ProblemCounts other) {
    return new ProblemCounts(
        variables + other.variables,
        rows + other.rows,
        entries + other.entries,
        entriesByRow + other.entriesByRow,
        crossEntries + other.crossEntries,
        Math.max(longestColumn, other.longestColumn),
        linearVariables + other.linearVariables,
        unassigned + other.unassigned,
        derivedUnassigned + other.derivedUnassigned,
        startValues + other.startValues,
        Math.min(minCurvature, other.minCurvature));
  }
}
