package org.dualsplit.internal.bench;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.dualsplit.internal.cli.Main;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "warm",
    description = "Small problems in a JVM that has compiled its code, against HiGHS and Clarabel.")
final class WarmBenchmark implements Callable<Integer> {
  private static final int WARM_UP_RUNS = 12;
  private static final double PEER_SECONDS = 60;

  @Option(names = "--runs", description = "The runs of which the median is taken.")
  private int runs = 3;

  @Option(
      names = "--batches",
      split = ",",
      description = "Linear problems with constraint_scenarios, to time in place of demands.")
  private List<Path> batches = new ArrayList<>();

  @Option(
      names = "--problems",
      split = ",",
      description = "Lone problems, to time in place of shares.")
  private List<Path> problems = new ArrayList<>();

  @Override
  public Integer call() throws Exception {
    try (BenchmarkFolder bench = new BenchmarkFolder("warm");
        BenchmarkTable table =
            bench.listing(
                "warm",
                "Set-up and solve, in seconds",
                "case seconds checked peer peer_status peer_seconds times_faster")) {
      if (batches.isEmpty()) {
        batches.add(SmallProblems.demands(1000).write(bench.fresh().resolve("demands")));
      }
      for (int penalty : problems.isEmpty() ? List.of(1, 1000, 10_000) : List.<Integer>of()) {
        problems.add(
            SmallProblems.shares(3000, penalty).write(bench.fresh().resolve("shares-" + penalty)));
      }
      PeerRunner runner = PeerRunner.install(bench, PEER_SECONDS);
      boolean allChecked = true;
      for (Path input : Stream.concat(batches.stream(), problems.stream()).toList()) {
        Median.ofRuns(WARM_UP_RUNS, () -> solve(input, bench.fresh()), TimedCommand::seconds);
        TimedCommand own =
            Median.ofRuns(runs, () -> solve(input, bench.fresh()), TimedCommand::seconds);
        boolean checked = own.status() == 0 && bench.accepts(input, own);
        String peer = batches.contains(input) ? "highs-loop" : "clarabel";
        SolverTiming timing = runner.time(peer, input, 1, PeerRunner.ACCURACY, runs);
        table.add(
            String.valueOf(input.getFileName()),
            own.seconds(),
            checked ? "yes" : "no",
            peer,
            timing.status(),
            timing.seconds(),
            timing.seconds() / own.seconds());
        allChecked &= checked;
      }
      table.note(
          "highs-loop is HiGHS's simplex method on each scenario in turn, from the last one's basis.");
      return allChecked ? 0 : 1;
    }
  }

  private static TimedCommand solve(Path input, Path out) {
    StringWriter output = new StringWriter();
    PrintWriter writer = new PrintWriter(output);
    int status = Main.run(writer, writer, "solve", input.toString(), "--out", out.toString());
    return new TimedCommand(out, status, Double.NaN, 0, output.toString()).require();
  }
}
