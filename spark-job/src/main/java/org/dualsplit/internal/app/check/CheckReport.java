package org.dualsplit.internal.app.check;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.dualsplit.internal.problem.SolveStatus;

/**
 * What a check found.
 *
 * @param claims the scenarios checked, by the status claimed for them
 * @param discrepancies the first of the claims that do not hold
 */
public record CheckReport(
    Map<SolveStatus, Integer> claims,
    double tolerance,
    List<String> discrepancies,
    long discrepancyCount) {
  public boolean holds() {
    return discrepancyCount == 0;
  }

  /** The findings as they should be printed. */
  public List<String> lines() {
    if (holds()) {
      String counts =
          claims.entrySet().stream()
              .map(e -> e.getValue() + " " + e.getKey().label())
              .collect(Collectors.joining(", "));
      return List.of(
          "Every claim holds, at a tolerance of "
              + ResultVerifier.show(tolerance)
              + ": "
              + counts
              + ".");
    }
    List<String> lines = new ArrayList<>(discrepancies);
    lines.add(
        "The result does not hold: "
            + discrepancyCount
            + (discrepancyCount == 1 ? " objection" : " objections")
            + (discrepancyCount > discrepancies.size() ? ", of which these are the first." : "."));
    return lines;
  }
}
