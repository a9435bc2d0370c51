package org.dualsplit.internal.bench;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.dualsplit.internal.io.ProblemInputs;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "speed",
    description = "DualSplit on Spark against OR-Tools' PDLP, at the same accuracy.")
final class SpeedBenchmark implements Callable<Integer> {
  // The best of a search over PDLP's scaling, restarts, step rule, primal weight and checks.
  private static final String ADAPTIVE = "l_inf_ruiz_iterations: 1 termination_check_frequency: ";
  private static final String NO_RESTARTS = "restart_strategy: NO_RESTARTS " + ADAPTIVE;
  private static final String REWEIGH_OFTEN = " major_iteration_frequency: 32";
  private static final List<PdlpTimer> PDLP_FOR_LOOSE =
      List.of(new PdlpTimer(1e-6, NO_RESTARTS + 16 + REWEIGH_OFTEN, 5));
  private static final List<PdlpTimer> PDLP_FOR_TIGHT =
      List.of(new PdlpTimer(1e-7, NO_RESTARTS + 32, 4));
  private static final List<PdlpTimer> PDLP_FOR_MATCHING =
      List.of(
          new PdlpTimer(1, ADAPTIVE + 16, 3),
          new PdlpTimer(1, NO_RESTARTS + 32 + REWEIGH_OFTEN, 3));

  @Option(names = "--cases", split = ",", description = "The cases to run.")
  private List<String> chosen =
      new ArrayList<>(List.of("batch-loose", "batch-tight", "single-large", "matching"));

  @Option(names = "--shrink", description = "Divides the size of every problem.")
  private int shrink = 1;

  @Option(names = "--starts", description = "The scenarios of a batch.")
  private int starts = 200;

  @Option(
      names = "--peer-starts",
      description = "How many of them PDLP is timed on; 0 leaves it out.")
  private int peerStarts = 20;

  @Option(
      names = "--runs",
      description = "DualSplit's runs on Spark, of which the median is taken.")
  private int runs = 3;

  @Option(names = "--thread-runs", description = "The same for DualSplit on threads.")
  private int threadRuns = 3;

  @Option(names = "--pdlp-runs", description = "The same for PDLP.")
  private int pdlpRuns = 3;

  @Option(
      names = "--peers",
      split = ",",
      description = "Of osqp, clarabel and highs-active-set, or none.")
  private List<String> otherPeers =
      new ArrayList<>(List.of("osqp", "clarabel", "highs-active-set"));

  @Option(names = "--peer-seconds", description = "The time limit of their runs.")
  private double peerSeconds = 60;

  /** {@code target} is how many times faster than PDLP DualSplit aims to be. */
  private record SpeedCase(
      String name,
      String problem,
      int scenarios,
      double accuracy,
      int target,
      List<PdlpTimer> timers) {}

  private List<SpeedCase> cases() {
    String batch = "network --subsystems " + 500 / shrink;
    List<SpeedCase> all =
        List.of(
            new SpeedCase("batch-loose", batch, starts, 1e-6, 40, PDLP_FOR_LOOSE),
            new SpeedCase("batch-tight", batch + " --tight", starts, 1e-6, 17, PDLP_FOR_TIGHT),
            new SpeedCase(
                "single-large",
                "network --subsystems " + 8000 / shrink,
                1,
                1e-6,
                5,
                PDLP_FOR_LOOSE),
            new SpeedCase(
                "matching",
                "matching --subsystems " + 200_000 / shrink + " --items " + 20_000 / shrink,
                1,
                1e-4,
                2,
                PDLP_FOR_MATCHING));
    return chosen.stream()
        .map(
            name ->
                all.stream()
                    .filter(each -> each.name().equals(name))
                    .findAny()
                    .orElseThrow(() -> new IllegalArgumentException("there is no case " + name)))
        .toList();
  }

  @Override
  public Integer call() throws Exception {
    boolean allAccurate = true;
    try (BenchmarkFolder bench = new BenchmarkFolder("speed");
        BenchmarkTable beside =
            bench.listing(
                "beside",
                "Beside the solve, in seconds",
                "case setup solve threads spark_over_threads startup read write metric whole_command best_other_peer its_seconds spark_scan second_scan");
        BenchmarkTable speed =
            bench.listing(
                "speed",
                "Set-up and solve, in seconds",
                "case seconds peer_seconds times_faster target rounds checked peer_iterations peer_error peer_scenarios peer_cores_by")) {
      // First, as this JVM later spends time on giving PDLP's memory back.
      TimedCommand small =
          Median.ofRuns(
              runs,
              () -> bench.solve(BenchmarkFolder.ROOT.resolve("examples/blend.qps"), "").require(),
              TimedCommand::wallSeconds);
      for (SpeedCase each : cases()) {
        allAccurate &= compareWithPdlp(bench, each, speed, beside);
      }
      speed.note(
          "DualSplit: default options on Spark, in a new JVM, from Parquet; `check` judges what it wrote.");
      speed.note(
          "PDLP: its own clock, which leaves out building and passing its model. Its time is the mean of");
      speed.note(
          "peer_scenarios, scaled up to the batch. Runs that missed the accuracy are not counted.");
      if (shrink > 1) {
        speed.note("Every problem is " + shrink + " times smaller than its case's.");
      }

      if (chosen.contains("matching")) {
        beside.note(
            String.format(
                Locale.ROOT,
                "Reading matching from CSV takes %.2f s on threads.",
                readingFromCsv(bench)));
      }
      beside.note(
          String.format(
              Locale.ROOT,
              "A small QPS file takes %.2f s from the command line.",
              small.wallSeconds()));
    }
    return allAccurate ? 0 : 1;
  }

  private double readingFromCsv(BenchmarkFolder bench) throws Exception {
    Path input = bench.generate(cases().get(chosen.indexOf("matching")).problem());
    Median.Seconds<TimedCommand> reading = run -> run.number("read_seconds");
    return reading.of(
        Median.ofRuns(runs, () -> bench.solve(input, "--max-rounds 1").require(), reading));
  }

  private boolean compareWithPdlp(
      BenchmarkFolder bench, SpeedCase each, BenchmarkTable speed, BenchmarkTable beside)
      throws Exception {
    Path input =
        bench.generate(each.problem() + " --scenarios " + each.scenarios() + " --format parquet");
    String tolerance = " --tolerance " + each.accuracy();
    List<TimedCommand> onSpark = new ArrayList<>();
    while (onSpark.size() < runs) {
      onSpark.add(bench.solve(input, "--engine spark" + tolerance).require());
    }
    TimedCommand spark = Median.of(onSpark, TimedCommand::seconds);
    TimedCommand threads =
        Median.ofRuns(
            threadRuns,
            () -> bench.solve(input, "--engine local" + tolerance).require(),
            TimedCommand::seconds);
    SparkScan.ScanSeconds scan =
        Median.ofRuns(runs, () -> SparkScan.time(bench, input), SparkScan.ScanSeconds::first);
    Map.Entry<String, Double> other = bestOtherPeer(bench, each);
    beside.add(
        each.name(),
        spark.number("setup_seconds"),
        spark.number("solve_seconds"),
        threads.seconds(),
        spark.seconds() / threads.seconds(),
        spark.number("startup_seconds"),
        Median.of(onSpark, run -> run.number("read_seconds")).number("read_seconds"),
        spark.number("write_seconds"),
        spark.choice("metric"),
        Median.of(onSpark, TimedCommand::wallSeconds).wallSeconds(),
        other.getKey(),
        other.getValue(),
        scan.first(),
        scan.second());
    boolean accurate = spark.status() == 0 && bench.accepts(input, spark);
    int timed = Math.min(peerStarts, each.scenarios());
    PdlpTimer.PdlpTiming peer =
        timed == 0
            ? new PdlpTimer.PdlpTiming(Double.NaN, Double.NaN, Double.NaN, "-")
            : fastestPdlp(
                each, UnpartitionedProblem.of(ProblemInputs.open(input.toString(), false)), timed);
    // The next case's JVMs need the memory.
    System.gc();
    double pdlpSeconds = peer.seconds() * each.scenarios();
    accurate &= !(peer.error() > each.accuracy());
    speed.add(
        each.name(),
        spark.seconds(),
        pdlpSeconds,
        accurate ? pdlpSeconds / spark.seconds() : Double.NaN,
        each.target(),
        spark.meanRounds(),
        accurate
            ? "yes"
            : peer.error() > each.accuracy() ? "PDLP fell short" : "no: " + spark.verdict(),
        peer.iterations(),
        peer.error(),
        timed,
        peer.coresUsedBy());
    return accurate;
  }

  /**
   * A peer is timed once, on one scenario. For a batch, each core is taken to set up once and solve
   * its share.
   */
  private Map.Entry<String, Double> bestOtherPeer(BenchmarkFolder bench, SpeedCase each)
      throws Exception {
    Map.Entry<String, Double> best = Map.entry("none", Double.NaN);
    if (otherPeers.contains("none")) {
      return best;
    }
    Path input = bench.generate(each.problem() + " --format parquet");
    double solves =
        Math.ceil((double) each.scenarios() / Runtime.getRuntime().availableProcessors());
    PeerRunner runner = PeerRunner.install(bench, peerSeconds);
    for (String peer : otherPeers) {
      SolverTiming timing =
          runner.time(peer, input, UnpartitionedProblem.HORIZON, each.accuracy(), 1);
      System.err.println("... " + peer + ": " + timing);
      double seconds = timing.setupSeconds() + solves * timing.solveSeconds();
      best = timing.accepted() && !(seconds >= best.getValue()) ? Map.entry(peer, seconds) : best;
    }
    return best;
  }

  private PdlpTimer.PdlpTiming fastestPdlp(
      SpeedCase each, UnpartitionedProblem whole, int scenarios) throws Exception {
    List<PdlpTimer.PdlpTiming> timings = new ArrayList<>();
    for (PdlpTimer peer : each.timers()) {
      timings.add(peer.time(whole, scenarios, each.accuracy(), pdlpRuns));
    }
    return Collections.min(
        timings,
        Comparator.comparing((PdlpTimer.PdlpTiming timing) -> timing.error() > each.accuracy())
            .thenComparing(PdlpTimer.PdlpTiming::seconds));
  }
}
