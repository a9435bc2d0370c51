package org.dualsplit.internal.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.dualsplit.internal.harness.ChildProcess;

/** Times HiGHS, Clarabel or OSQP, through {@code run_peer.py}. */
record PeerRunner(BenchmarkFolder bench, Path python, double timeLimit) {
  /** DualSplit's default tolerance, which a peer's point must meet by DualSplit's rule. */
  static final double ACCURACY = 1e-6;

  /**
   * A peer's tolerance has a meaning of its own, so it is tightened tenfold up to so many times.
   */
  private static final int MAX_TIGHTENINGS = 3;

  /** The status of a process that SIGALRM ended. */
  private static final int ENDED_BY_ALARM = 128 + 14;

  private static final Path SCRIPTS = BenchmarkFolder.ROOT.resolve("benchmarks/src/main/python");

  /** Installs the peers if need be. */
  static PeerRunner install(BenchmarkFolder bench, double timeLimit)
      throws IOException, InterruptedException {
    Process installer =
        new ProcessBuilder(BenchmarkFolder.ROOT.resolve("scripts/install-peers").toString())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    String python = new String(installer.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    if (installer.waitFor() != 0) {
      throw new IllegalStateException("scripts/install-peers failed");
    }
    return new PeerRunner(bench, Path.of(python.strip()), timeLimit);
  }

  /** The median of some runs, at the loosest tolerance that gives an accurate point. */
  SolverTiming time(String peer, Path input, int horizon, double accuracy, int runs)
      throws Exception {
    for (int t = 0; ; t++) {
      double tolerance = accuracy * Math.pow(10, -t);
      SolverTiming first = run(peer, input, horizon, tolerance, accuracy);
      if (first.accepted() || !first.status().equals("optimal") || t == MAX_TIGHTENINGS) {
        return first.medianOf(runs, () -> run(peer, input, horizon, tolerance, accuracy));
      }
    }
  }

  /** Accepts an optimum whose violation is within {@code accuracy}. */
  SolverTiming run(String peer, Path input, int horizon, double tolerance, double accuracy)
      throws IOException, InterruptedException {
    List<String> command =
        BenchmarkFolder.words(
            python,
            "-B",
            SCRIPTS.resolve("run_peer.py"),
            peer,
            input,
            "--horizon " + horizon + " --tolerance " + tolerance + " --time-limit " + timeLimit);
    Path log = bench.fresh();
    TimedCommand ended =
        BenchmarkFolder.watch(ChildProcess.start(command, Map.of(), log), log, patience(timeLimit));
    if (ended.status() == TimedCommand.KILLED || ended.status() == ENDED_BY_ALARM) {
      return SolverTiming.failed("killed");
    }
    if (ended.status() != 0) {
      System.err.print(ended.output());
      return SolverTiming.failed("failed");
    }
    // Warnings may come before the line of JSON.
    String output = ended.output();
    JsonNode outcome = new ObjectMapper().readTree(output.substring(output.indexOf("{\"status\"")));
    String status = outcome.path("status").asText();
    double violation = outcome.path("violation").asDouble(Double.NaN);
    return new SolverTiming(
        status,
        outcome.path("setup_seconds").asDouble(Double.NaN),
        outcome.path("solve_seconds").asDouble(Double.NaN),
        outcome.path("objective").asDouble(Double.NaN),
        violation,
        status.equals("optimal") && violation <= accuracy);
  }

  /** OSQP's milliseconds for one scenario of a control problem, and then its tolerance. */
  double[] timeOsqpOnScenarios(Path input) throws IOException, InterruptedException {
    Path log = bench.fresh();
    List<String> command =
        BenchmarkFolder.words(python, "-B", SCRIPTS.resolve("osqp_scenarios.py"), input);
    return BenchmarkFolder.watch(
            ChildProcess.start(command, Map.of(), log), log, patience(timeLimit))
        .numbersOfLastLine();
  }

  /** When to end a process. A solver's own limit leaves out reading, and may be overrun. */
  static Duration patience(double timeLimit) {
    return Duration.ofSeconds((long) (1.2 * timeLimit) + 60);
  }
}
