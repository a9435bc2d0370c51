package org.dualsplit.internal.problem;

import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The verdict on one scenario. */
public enum SolveStatus {
  OPTIMAL,
  INFEASIBLE,
  UNBOUNDED,
  ROUND_LIMIT,
  TIME_LIMIT,
  NUMERICAL_ERROR,

  /** Of a problem by key, whose data are bad. No solver gives it. */
  INVALID;

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Such as "98 optimal, 2 infeasible". */
  public static String describe(Map<SolveStatus, Long> counts) {
    return new TreeMap<>(counts)
        .entrySet().stream()
            .map(
                each ->
                    String.format(Locale.ROOT, "%,d %s", each.getValue(), each.getKey().label()))
            .collect(Collectors.joining(", "));
  }
}
