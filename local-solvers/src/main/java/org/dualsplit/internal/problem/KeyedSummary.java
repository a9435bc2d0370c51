package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatch;

/**
 * All that the driver knows of problems by key. Its size does not grow with their number.
 *
 * @param counts the rows of the results, by status
 * @param objective the sum over those that are optimal, with the user's sign
 * @param failures the first few that are not optimal
 * @param largest the few optimal ones whose objectives are largest in size
 */
public record KeyedSummary(
    long keys,
    long spreadKeys,
    Map<SolveStatus, Long> counts,
    double objective,
    List<KeyExample> failures,
    List<KeyExample> largest)
    implements Serializable {
  public static final KeyedSummary NONE = new KeyedSummary(0, 0, Map.of(), 0, List.of(), List.of());
  private static final int MAX_EXAMPLES = 10;

  /** One row of the results. */
  public record KeyExample(
      String key, String scenario, SolveStatus status, double objective, String message)
      implements Serializable {}

  /** Of one key, from its rows of the results. */
  public static KeyedSummary of(String key, boolean isSpread, List<RowBatch> results) {
    KeyedSummary summary = new KeyedSummary(1, isSpread ? 1 : 0, Map.of(), 0, List.of(), List.of());
    for (RowBatch batch : results) {
      for (int row = 0; row < batch.size(); row++) {
        SolveStatus status =
            SolveStatus.valueOf(batch.text(Column.STATUS, row).toUpperCase(Locale.ROOT));
        boolean isOptimal = status == SolveStatus.OPTIMAL;
        double objective = isOptimal ? batch.number(Column.OBJECTIVE, row, 0) : 0;
        List<KeyExample> example =
            List.of(
                new KeyExample(
                    key,
                    batch.text(Column.SCENARIO, row),
                    status,
                    objective,
                    batch.text(Column.MESSAGE, row)));
        summary =
            summary.plus(
                new KeyedSummary(
                    0,
                    0,
                    Map.of(status, 1L),
                    objective,
                    isOptimal ? List.of() : example,
                    isOptimal ? example : List.of()));
      }
    }
    return summary;
  }

  /** The other's keys come later. */
  public KeyedSummary plus(KeyedSummary other) {
    Map<SolveStatus, Long> all = new EnumMap<>(SolveStatus.class);
    all.putAll(counts);
    other.counts.forEach((status, count) -> all.merge(status, count, Long::sum));
    return new KeyedSummary(
        keys + other.keys,
        spreadKeys + other.spreadKeys,
        all,
        objective + other.objective,
        Stream.concat(failures.stream(), other.failures.stream()).limit(MAX_EXAMPLES).toList(),
        Stream.concat(largest.stream(), other.largest.stream())
            .sorted(Comparator.comparingDouble(each -> -Math.abs(each.objective)))
            .limit(MAX_EXAMPLES)
            .toList());
  }

  public boolean allOptimal() {
    return failures.isEmpty();
  }
}
