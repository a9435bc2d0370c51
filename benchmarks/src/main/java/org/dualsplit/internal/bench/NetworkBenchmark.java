package org.dualsplit.internal.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.dualsplit.internal.io.ProblemInputs;

/** Table 3, and the rounds of the cluster metric on the same networks. */
record NetworkBenchmark(BenchmarkFolder bench, List<Integer> sizes, int starts) {
  private static final List<String> METRICS = List.of("trace", "equilibrate-2", "beck", "global");
  private static final int MAX_FOR_NEWTON = 2000;
  private static final int MAX_NEWTON_EXCHANGES = 50_000;

  /** By size: the mean and maximum of each metric, then Newton-CG's local and global ones. */
  private static final Map<Integer, List<Double>> PUBLISHED =
      Map.of(
          500,
              List.of(
                  523.7, 774.0, 1912.5, 3022.0, 4789.8, 7558.0, 6114.7, 6556.0, 6661.1, 28868.0,
                  4082.6, 17694.0),
          2000,
              List.of(
                  356.8, 652.0, 1138.0, 1666.0, 2530.5, 3218.0, 4474.9, 4608.0, 6464.1, 20624.0,
                  3961.9, 12641.0),
          8000, List.of(340.2, 426.0, 1350.1, 1776.0, 3050.2, 3458.0, 10583.4, 10688.0));

  private static double published(int size, int place) {
    List<Double> figures = PUBLISHED.getOrDefault(size, List.of());
    return place < figures.size() ? figures.get(place) : Double.NaN;
  }

  private Path network(int size, String more) throws IOException, InterruptedException {
    return bench.generate(
        "network --format parquet --subsystems " + size + " --scenarios " + starts + more);
  }

  void ofThePaper(int newtonStarts) throws IOException, InterruptedException {
    try (BenchmarkTable table =
        bench.listing(
            "table3",
            "Table 3: rounds on random networks",
            "subsystems method mean max paper_mean paper_max starts reached setup_seconds seconds_a_start")) {
      for (int size : sizes) {
        Path input = network(size, "");
        Map<String, RoundCounts> lines =
            RoundCounts.compare(
                bench, input, "--method paper --metrics " + String.join(",", METRICS));
        for (int m = 0; m < METRICS.size(); m++) {
          RoundCounts line = Objects.requireNonNull(lines.get(METRICS.get(m)));
          table.add(
              size,
              METRICS.get(m),
              line.mean(),
              line.max(),
              published(size, 2 * m),
              published(size, 2 * m + 1),
              starts,
              line.reached(),
              line.setupSeconds(),
              line.solveSeconds() / starts);
        }
        if (newtonStarts > 0 && size <= MAX_FOR_NEWTON) {
          newton(
              table,
              size,
              UnpartitionedProblem.solved(
                  ProblemInputs.open(input.toString(), false), newtonStarts));
        }
      }
    }
  }

  private static void newton(BenchmarkTable table, int size, UnpartitionedProblem whole)
      throws IOException {
    List<NewtonCgBaseline.ExchangeCount> counts =
        IntStream.range(0, whole.optima().size())
            .parallel()
            .mapToObj(
                s ->
                    new NewtonCgBaseline(whole.flat(s), MAX_NEWTON_EXCHANGES)
                        .run(x -> UnpartitionedProblem.isNear(x, whole.optima().get(s))))
            .toList();
    long reached = counts.stream().filter(NewtonCgBaseline.ExchangeCount::reached).count();
    for (boolean local : new boolean[] {true, false}) {
      IntSummaryStatistics exchanges =
          counts.stream()
              .mapToInt(count -> local ? count.local() : count.global())
              .summaryStatistics();
      int place = 2 * METRICS.size() + (local ? 0 : 2);
      table.add(
          size,
          local ? "Newton-CG, local" : "Newton-CG, global",
          exchanges.getAverage(),
          exchanges.getMax(),
          published(size, place),
          published(size, place + 1),
          counts.size(),
          reached,
          Double.NaN,
          Double.NaN);
    }
  }

  void ofClusters() throws IOException, InterruptedException {
    try (BenchmarkTable table =
        bench.listing(
            "clusters",
            "Rounds of --metric cluster on 8 partitions",
            "subsystems kind mean max against against_mean share starts reached")) {
      for (int size : sizes) {
        for (boolean tight : new boolean[] {false, true}) {
          Path input = network(size, tight ? " --tight" : "");
          RoundCounts line = RoundCounts.of(bench, input, "cluster", "--partitions 8");
          double other =
              tight
                  ? RoundCounts.of(bench, input, "trace", "--method paper").mean()
                  : published(size, 0);
          table.add(
              size,
              tight ? "tight" : "loose",
              line.mean(),
              line.max(),
              tight ? "--method paper --metric trace" : "the paper's best",
              other,
              line.mean() / other,
              starts,
              line.reached());
        }
      }
    }
  }
}
