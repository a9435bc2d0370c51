package org.dualsplit.internal.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Times DualSplit and the peers on the same problems, one after the other. */
final class PeerComparison implements AutoCloseable {
  private static final String NONE = "none";

  /** A peer counts as unfinished only after this many times DualSplit's time. */
  private static final double PEER_PATIENCE = 6;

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

    @Option(names = "--peer-runs", description = "The same for each peer.")
    private int peerRuns = 3;

    @Option(
        names = "--peer-seconds",
        description =
            "The least time limit of a peer's run. It also gets six times DualSplit's time.")
    private double peerSeconds = 60;

    @Option(names = "--seconds", description = "Roughly when a run of DualSplit is ended.")
    private double seconds = 600;
  }

  /**
   * A problem to time.
   *
   * @param options those of {@code solve} that reading it takes
   * @param inputOfPeers the same problem in a form that the peers read
   * @param optimum NaN where it is not known
   */
  record ComparedProblem(
      String name,
      Path input,
      Path inputOfPeers,
      int horizon,
      String options,
      List<String> peers,
      double optimum) {
    ComparedProblem(
        String name, Path input, int horizon, String options, List<String> peers, double optimum) {
      this(name, input, input, horizon, options, peers, optimum);
    }
  }

  /** A peer's time, and that over DualSplit's for the same kind of answer. */
  private record PeerResult(String peer, double seconds, double timesSlower) {}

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
            "case threads no_crossover spark spark_over_threads best_peer peer_seconds threads_over_peer");
  }

  void compare(ComparedProblem problem) throws Exception {
    double threads = time(problem, "local", "");
    double spark = time(problem, "spark", "");
    List<String> peers = chosen(Objects.requireNonNullElse(options.peers, problem.peers()));
    double inside =
        problem.peers().contains("highs-simplex")
            ? time(problem, "local", " --crossover off")
            : threads;
    PeerResult best = new PeerResult(NONE, Double.NaN, Double.NaN);
    for (String peer : peers) {
      // Only the simplex method ends at a vertex.
      PeerResult result =
          timePeer(problem, peer, peer.equals("highs-simplex") ? threads : inside, best);
      best = Double.isNaN(result.seconds) || result.timesSlower >= best.timesSlower ? best : result;
    }
    summary.add(
        problem.name(),
        threads,
        inside,
        spark,
        spark / threads,
        best.peer,
        best.seconds,
        1 / best.timesSlower);
    if (best.seconds >= minPeerSeconds && !Double.isNaN(best.timesSlower)) {
      ratios.add(1 / best.timesSlower);
    }
  }

  /** NaN where the engine is not chosen, or the problem is not solved. */
  private double time(ComparedProblem problem, String engine, String more) throws Exception {
    if (!options.engines.contains(engine)) {
      return Double.NaN;
    }
    SolverTiming timing =
        solve(problem, engine + more).medianOf(options.runs, () -> solve(problem, engine + more));
    record(problem, "dualsplit-" + engine + more, timing);
    if (!timing.accepted()) {
      unsolved.add(problem.name() + " (" + engine + more + ")");
    }
    return timing.acceptedSeconds();
  }

  /** A peer is ended once it can no longer be the best, and then counts at that limit. */
  private PeerResult timePeer(ComparedProblem problem, String peer, double own, PeerResult best)
      throws Exception {
    double limit =
        PEER_PATIENCE * own > options.peerSeconds ? PEER_PATIENCE * own : options.peerSeconds;
    limit = best.timesSlower * own < limit ? best.timesSlower * own : limit;
    SolverTiming timing =
        PeerRunner.install(bench, limit)
            .time(
                peer,
                problem.inputOfPeers(),
                problem.horizon(),
                PeerRunner.ACCURACY,
                options.peerRuns);
    record(problem, peer, timing);
    if (timing.accepted()) {
      return new PeerResult(peer, timing.seconds(), timing.seconds() / own);
    }
    boolean isUnfinished = timing.status().equals("killed") || timing.seconds() >= limit;
    double seconds = isUnfinished && !(limit >= best.timesSlower * own) ? limit : Double.NaN;
    return new PeerResult(NONE, seconds, seconds / own);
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
    summary.note(
        "The simplex method is set against threads, and the other peers against no_crossover.");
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
