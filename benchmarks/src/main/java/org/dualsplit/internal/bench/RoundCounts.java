package org.dualsplit.internal.bench;

import com.univocity.parsers.common.record.Record;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/**
 * The rounds that a method took to come within 0.5% of the optimum.
 *
 * @param reached how many scenarios got there; the others count their rounds to the limit
 */
record RoundCounts(double mean, double max, int reached, double setupSeconds, double solveSeconds) {
  /** Runs {@code compare}, and gives its lines by metric. */
  static Map<String, RoundCounts> compare(BenchmarkFolder bench, Path input, String options)
      throws IOException, InterruptedException {
    Map<String, RoundCounts> lines = new HashMap<>();
    TimedCommand run = bench.run(BenchmarkFolder.words("compare", input, options)).require();
    for (Record row : TimedCommand.rows(run.folder().resolve("compare.csv"))) {
      lines.put(
          row.getString("metric"),
          new RoundCounts(
              row.getValue("rounds_mean", Double.NaN),
              row.getValue("rounds_max", Double.NaN),
              row.getInt("reached"),
              row.getValue("setup_seconds", Double.NaN),
              row.getValue("solve_seconds", Double.NaN)));
    }
    return lines;
  }

  static RoundCounts of(BenchmarkFolder bench, Path input, String metric, String options)
      throws IOException, InterruptedException {
    return Objects.requireNonNull(
        compare(bench, input, "--metrics " + metric + " " + options).get(metric));
  }
}
