package org.dualsplit.internal.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Times DualSplit and the peers on the same problems, one after the other. */
final class PeerComparison implements AutoCloseable {
  private static final String NONE = "none";

  /** The options that the comparisons share. */
  static final class ComparisonOptions {
    @Option(names = "--runs", description = "The runs of which the median is taken.")
    private int runs = 3;

    @Option(names = "--engines", split = ",", description = "local, spark, both, or none.")
    private List<String> engines = new ArrayList<>(List.of("local", "spark"));

    @Option(
        names = "--peers",
        split = ",",
        description =
            "Of highs-simplex, highs-interior, highs-active-set, clarabel and osqp, or none."
                + " Default: by the case.")
    private @Nullable List<String> peers;

    @Option(names = "--peer-seconds", description = "The time limit of a peer's run.")
    private double peerSeconds = 300;

    @Option(names = "--seconds", description = "Roughly when a run of DualSplit is ended.")
    private double seconds = 600;
  }

  /**
   * A problem to time.
   *
   * @param options those of {@code solve} that reading it takes
   * @param optimum NaN where it is not known
   */
  record ComparedProblem(
      String name, Path input, int horizon, String options, List<String> peers, double optimum) {}

  private final BenchmarkFolder bench;
  private final ComparisonOptions options;
  private final double minPeerSeconds;
  private final BenchmarkTable details;
  private final BenchmarkTable summary;
  private final List<Double> ratios = new ArrayList<>();
  private final List<String> unsolved = new ArrayList<>();

  /** Problems that a peer solves in under {@code minPeerSeconds} stay out of the mean. */
  PeerComparison(BenchmarkFolder bench, ComparisonOptions options, double minPeerSeconds) {
    this.bench = bench;
    this.options = options;
    this.minPeerSeconds = minPeerSeconds;
    details =
        bench.listing(
            "solvers",
            "Each solver's median run",
            "case solver status accepted setup solve objective violation");
    summary =
        bench.listing(
            "summary",
            "Set-up and solve, in seconds",
            "case threads spark spark_over_threads best_peer peer_seconds threads_over_peer");
  }

  void compare(ComparedProblem problem) throws Exception {
    Map<String, Double> seconds = new LinkedHashMap<>();
    for (String engine : chosen(options.engines)) {
      SolverTiming timing =
          solve(problem, engine).medianOf(options.runs, () -> solve(problem, engine));
      record(problem, "dualsplit-" + engine, timing);
      seconds.put(engine, timing.acceptedSeconds());
      if (!timing.accepted()) {
        unsolved.add(problem.name() + " (" + engine + ")");
      }
    }
    List<String> peers = chosen(Objects.requireNonNullElse(options.peers, problem.peers()));
    String best = NONE;
    double peerSeconds = Double.NaN;
    for (String peer : peers) {
      SolverTiming timing =
          PeerRunner.install(bench, options.peerSeconds)
              .time(peer, problem.input(), problem.horizon(), PeerRunner.ACCURACY, options.runs);
      record(problem, peer, timing);
      if (timing.accepted() && (best.equals(NONE) || timing.seconds() < peerSeconds)) {
        best = peer;
        peerSeconds = timing.seconds();
      } else if (best.equals(NONE)
          && (timing.status().equals("killed") || timing.seconds() >= options.peerSeconds)) {
        peerSeconds = options.peerSeconds;
      }
    }
    double threads = seconds.getOrDefault("local", Double.NaN);
    double spark = seconds.getOrDefault("spark", Double.NaN);
    summary.add(
        problem.name(), threads, spark, spark / threads, best, peerSeconds, threads / peerSeconds);
    if (peerSeconds >= minPeerSeconds && !Double.isNaN(threads)) {
      ratios.add(threads / peerSeconds);
    }
  }

  private static List<String> chosen(List<String> names) {
    return names.stream().filter(name -> !name.equals(NONE)).toList();
  }

  private SolverTiming solve(ComparedProblem problem, String engine)
      throws IOException, InterruptedException {
    TimedCommand solved =
        bench.run(
            BenchmarkFolder.words(
                "solve",
                problem.input(),
                problem.options(),
                "--horizon " + problem.horizon() + " --engine " + engine),
            PeerRunner.patience(options.seconds));
    if (!solved.finished()) {
      System.err.print(solved.output());
      return SolverTiming.failed(solved.verdict());
    }
    double objective = solved.results().get(0).getValue("objective", Double.NaN);
    boolean wrong =
        Math.abs(objective - problem.optimum())
            > SolverTiming.OBJECTIVE_AGREEMENT * (1 + Math.abs(problem.optimum()));
    return SolverTiming.of(
        solved,
        solved.verdict() + (wrong ? ", not the expected objective" : ""),
        solved.status() == 0 && !wrong && bench.accepts(problem.input(), solved));
  }

  private void record(ComparedProblem problem, String solver, SolverTiming timing)
      throws IOException {
    details.add(
        problem.name(),
        solver,
        timing.status(),
        timing.accepted() ? "yes" : "no",
        timing.setupSeconds(),
        timing.solveSeconds(),
        String.format(Locale.ROOT, "%.10g", timing.objective()),
        timing.violation());
  }

  /** 1 if DualSplit left a problem unsolved. */
  int exitStatus() {
    return unsolved.isEmpty() ? 0 : 1;
  }

  @Override
  public void close() {
    details.note("DualSplit has default options and a new JVM, and `check` judges what it wrote.");
    details.note(
        "A peer must report an optimum whose violation, by the same rule, is at most 1e-6.");
    details.close();
    summary.note("Where every peer failed and one ran out of time, peer_seconds is the limit.");
    if (!ratios.isEmpty()) {
      summary.note(
          String.format(
              Locale.ROOT,
              "Geometric mean of threads_over_peer: %.3f, over %d solved cases%s.",
              Math.exp(ratios.stream().mapToDouble(Math::log).sum() / ratios.size()),
              ratios.size(),
              minPeerSeconds > 0 ? " with peer_seconds of " + minPeerSeconds + " or more" : ""));
    }
    if (!unsolved.isEmpty()) {
      summary.note("Not solved by DualSplit, and in no mean: " + String.join(", ", unsolved));
    }
    summary.close();
  }
}
