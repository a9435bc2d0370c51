package org.dualsplit.internal.bench;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.dualsplit.internal.harness.SparkHome;
import org.dualsplit.internal.harness.StandaloneCluster;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "scale", description = "Time, memory and traffic on Spark as a problem grows.")
final class ScaleBenchmark implements Callable<Integer> {
  @Option(names = "--sizes", split = ",", description = "The numbers of subsystems.")
  private List<Integer> sizes = new ArrayList<>(List.of(8000, 80_000));

  @Option(
      names = "--problem",
      description = "What `generate` is to make, such as 'assign --items 5000'.")
  private String problem = "network";

  @Option(names = "--options", description = "More options for every solve.")
  private String options = "";

  @Option(names = "--metrics", split = ",", description = "Each is run at every size.")
  private List<String> metrics = new ArrayList<>(List.of("block", "auto"));

  @Option(
      names = "--cluster",
      paramLabel = "MEMORY",
      description =
          "Run on a standalone cluster on loopback: a 1 GB driver, and two executors of this size, such as 9g.")
  private @Nullable String executorMemory;

  @Option(names = "--minutes", description = "A run that takes longer is ended.")
  private int minutes = 30;

  @Override
  public Integer call() throws Exception {
    boolean allOptimal = true;
    try (BenchmarkFolder bench = new BenchmarkFolder("scale");
        BenchmarkTable listing =
            bench.listing(
                executorMemory == null ? "scale" : "cluster",
                executorMemory == null
                    ? "Spark in one JVM"
                    : "A standalone cluster; the memory is the driver's",
                "subsystems variables metric chosen status rounds generate read setup solve write seconds peak_gb bytes_a_round time_ratio memory_ratio worker_gb checked")) {
      Map<String, TimedCommand> smallest = new HashMap<>();
      for (int size : sizes) {
        TimedCommand made =
            bench
                .run(
                    BenchmarkFolder.words(
                        "generate", problem, "--format parquet --subsystems " + size))
                .require();
        for (String metric : metrics) {
          TimedCommand run = solve(bench, made.folder(), metric);
          TimedCommand base = smallest.computeIfAbsent(metric, unused -> run);
          boolean checked = run.status() == 0 && bench.accepts(made.folder(), run);
          listing.add(
              size,
              run.number("variables"),
              metric,
              run.choice("metric"),
              run.verdict(),
              run.meanRounds(),
              made.wallSeconds(),
              run.number("read_seconds"),
              run.number("setup_seconds"),
              run.number("solve_seconds"),
              run.number("write_seconds"),
              run.wallSeconds(),
              run.peakBytes() / 1e9,
              run.number("bytes_shuffled_per_round"),
              run.seconds() / base.seconds(),
              (double) run.peakBytes() / base.peakBytes(),
              run.number("worker_bytes") / 1e9,
              checked ? "yes" : "no");
          System.err.print(run.finished() ? "" : run.output());
          allOptimal &= checked;
        }
      }
      listing.note(
          "seconds is the whole command. Ratios are to the first size: of set-up and solve, and of");
      listing.note(
          "peak resident memory, which counts garbage that the JVM had no need to collect.");
    }
    return allOptimal ? 0 : 1;
  }

  private TimedCommand solve(BenchmarkFolder bench, Path input, String metric) throws Exception {
    List<String> words =
        new ArrayList<>(
            BenchmarkFolder.words("solve", input, options, "--engine spark --metric " + metric));
    if (executorMemory == null) {
      return bench.run(words, Duration.ofMinutes(minutes));
    }
    Path out = bench.fresh();
    words.addAll(BenchmarkFolder.words("--out", out));
    words.add(0, BenchmarkFolder.JAR.toString());
    try (StandaloneCluster cluster =
        new StandaloneCluster(
            SparkHome.built(BenchmarkFolder.ROOT),
            bench.fresh(),
            new StandaloneCluster.Size(2, 1, executorMemory))) {
      return BenchmarkFolder.watch(
          cluster.submit(Map.of(), words), out, Duration.ofMinutes(minutes));
    }
  }
}
