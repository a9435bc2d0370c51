package org.dualsplit.internal.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "auto",
    description = "No options against the best explicit choice, and a batch against one start.")
final class DefaultsBenchmark implements Callable<Integer> {
  private static final List<String> CHOICES =
      List.of(
          "--metric jacobi",
          "--metric block",
          "--metric cluster",
          "--metric exact",
          "--method interior");

  /** A choice this many times slower than no options cannot be the best, and is stopped. */
  private static final double MAX_SLOWDOWN = 1.5;

  @Parameters(paramLabel = "INPUT", description = "More problems to try, besides the networks.")
  private List<Path> inputs = new ArrayList<>();

  @Option(
      names = "--sizes",
      split = ",",
      description = "The networks' subsystems; the first is the batch's.")
  private List<Integer> sizes = new ArrayList<>(List.of(500, 2000, 8000));

  @Option(names = "--starts", description = "The scenarios of the batch.")
  private int starts = 200;

  @Override
  public Integer call() throws IOException, InterruptedException {
    try (BenchmarkFolder bench = new BenchmarkFolder("auto");
        BenchmarkTable all =
            bench.listing(
                "choices",
                "Every run; seconds are set-up and solve",
                "problem options status rounds seconds");
        BenchmarkTable best =
            bench.listing(
                "auto",
                "No options against the best choice",
                "problem chosen seconds best_choice best_seconds ratio");
        BenchmarkTable batch =
            bench.listing(
                "batch",
                "A batch against one start",
                "subsystems starts single_seconds batch_seconds share_of_single")) {
      for (int size : sizes) {
        for (String tight : List.of("", " --tight")) {
          Path input = bench.generate("network --format parquet --subsystems " + size + tight);
          compare(bench, "network " + size + tight, input, all, best);
        }
      }
      for (Path input : inputs) {
        compare(bench, input.toString(), input, all, best);
      }
      String network = "network --format parquet --subsystems " + sizes.get(0);
      double single = bench.solve(bench.generate(network), "").require().seconds();
      double many =
          bench.solve(bench.generate(network + " --scenarios " + starts), "").require().seconds();
      batch.add(sizes.get(0), starts, single, many, many / starts / single);
    }
    return 0;
  }

  private static void compare(
      BenchmarkFolder bench, String name, Path input, BenchmarkTable all, BenchmarkTable best)
      throws IOException, InterruptedException {
    TimedCommand auto = bench.solve(input, "").require();
    all.add(name, "none", auto.verdict(), auto.meanRounds(), auto.seconds());
    Duration max = Duration.ofMillis((long) (1000 * (MAX_SLOWDOWN * auto.wallSeconds() + 1)));
    String winner = "none in time";
    double min = Double.NaN;
    for (String choice : CHOICES) {
      TimedCommand run = bench.run(BenchmarkFolder.words("solve", input, choice), max);
      all.add(name, choice, run.verdict(), run.meanRounds(), run.seconds());
      if (run.status() == 0 && !(run.seconds() >= min)) {
        min = run.seconds();
        winner = choice;
      }
    }
    best.add(
        name,
        auto.choice("method") + " " + auto.choice("metric"),
        auto.seconds(),
        winner,
        min,
        auto.seconds() / min);
  }
}
