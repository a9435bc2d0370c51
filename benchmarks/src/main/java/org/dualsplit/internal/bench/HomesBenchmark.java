package org.dualsplit.internal.bench;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.dualsplit.internal.harness.ControlExpansion;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "homes",
    description = "A district of heat pumps under one feeder limit, against Clarabel and OSQP.")
final class HomesBenchmark implements Callable<Integer> {
  @Option(names = "--homes", description = "The homes in the district.")
  private int homes = 10_000;

  @Option(names = "--horizon", description = "The steps of half an hour.")
  private int horizon = 48;

  @Option(names = "--tolerance", description = "That of every solver.")
  private double tolerance = 1e-4;

  @Option(names = "--runs", description = "The runs of which the median is taken.")
  private int runs = 3;

  @Option(names = "--peers", split = ",", description = "Of clarabel and osqp.")
  private List<String> peers = new ArrayList<>(List.of("clarabel", "osqp"));

  @Option(names = "--peer-seconds", description = "The time limit of a peer's run.")
  private double peerSeconds = 600;

  @Override
  public Integer call() throws Exception {
    try (BenchmarkFolder bench = new BenchmarkFolder("homes");
        BenchmarkTable table =
            bench.listing(
                "homes",
                homes + " homes over " + horizon + " steps: set-up and solve, in seconds",
                "solver status seconds over_dualsplit objective violation")) {
      Path input = new HeatPumpDistrict(homes, horizon).tables().write(bench.fresh());
      SolverTiming own = solve(bench, input).medianOf(runs, () -> solve(bench, input));
      add(table, "dualsplit", own, own);
      Path expanded = ControlExpansion.write(input, horizon, "base", bench.fresh());
      PeerRunner runner = PeerRunner.install(bench, peerSeconds);
      for (String peer : peers) {
        Callable<SolverTiming> run =
            () -> runner.run(peer, expanded, 1, tolerance, Double.POSITIVE_INFINITY);
        add(table, peer, run.call().medianOf(runs, run), own);
      }
      table.note(
          "`check` judges DualSplit. A peer has the problem as general tables, and is taken at its"
              + " word.");
      return own.accepted() ? 0 : 1;
    }
  }

  private SolverTiming solve(BenchmarkFolder bench, Path input) throws Exception {
    TimedCommand solved =
        bench.solve(input, "--horizon " + horizon + " --tolerance " + tolerance).require();
    return SolverTiming.of(
        solved, solved.verdict(), solved.status() == 0 && bench.accepts(input, solved));
  }

  private static void add(
      BenchmarkTable table, String solver, SolverTiming timing, SolverTiming own) throws Exception {
    table.add(
        solver,
        timing.status(),
        timing.seconds(),
        timing.seconds() / own.seconds(),
        String.format(Locale.ROOT, "%.9g", timing.objective()),
        timing.violation());
  }
}
