package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.dualsplit.internal.problem.table.NaturalOrder;

/**
 * How far a closed loop has come.
 *
 * @param ages by scenario, the steps since it last had a plan
 * @param counts the solves, by status
 * @param shown by step, a few values of the first scenario
 */
public record LoopSummary(
    int steps,
    int[] ages,
    Map<SolveStatus, Long> counts,
    long rounds,
    List<List<PathPoint>> shown) {
  public static final int PATHS_PER_ROLE = 4;

  /**
   * A state, input or output at one step. It has a reference, and not NaN, only if it has a weight.
   *
   * @param interest ranks it: bounds and a weight each count 1
   */
  public record PathPoint(
      String name,
      VariableRole role,
      int interest,
      double value,
      double lower,
      double upper,
      double reference)
      implements Serializable {
    public static final Comparator<PathPoint> ORDER =
        Comparator.comparingInt((PathPoint point) -> -point.interest)
            .thenComparing(PathPoint::name, NaturalOrder::compare);
  }

  public static LoopSummary start(int scenarios) {
    return new LoopSummary(0, new int[scenarios], Map.of(), 0, List.of());
  }

  public boolean allOptimal() {
    return counts.keySet().stream().allMatch(status -> status == SolveStatus.OPTIMAL);
  }
}
