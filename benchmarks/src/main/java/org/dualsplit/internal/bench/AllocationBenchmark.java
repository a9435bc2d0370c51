package org.dualsplit.internal.bench;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "allocation",
    description = "Planning and control problems, against HiGHS, Clarabel and OSQP.")
final class AllocationBenchmark implements Callable<Integer> {
  private static final List<String> LINEAR = List.of("highs-simplex", "highs-interior", "clarabel");
  private static final List<String> QUADRATIC = List.of("clarabel", "osqp");
  private static final List<String> ALL =
      List.of("highs-simplex", "highs-interior", "clarabel", "osqp");
  private static final int DEFAULT_HORIZON = 10;

  @Option(names = "--cases", split = ",", description = "The cases to run.")
  private List<String> chosen =
      new ArrayList<>(
          List.of(
              "assign", "supply", "traffic", "week", "capacity", "heat-30", "heat-100", "springs"));

  @Option(names = "--shrink", description = "Divides the size of every generated problem.")
  private int shrink = 1;

  @Option(names = "--seed", description = "That of the generated problems.")
  private long seed = 1;

  @Option(names = "--input", description = "A folder or MPS file to time in place of the cases.")
  private @Nullable Path input;

  @Option(names = "--horizon", description = "That of --input, if it is a control problem.")
  private int horizon = DEFAULT_HORIZON;

  @Mixin private PeerComparison.ComparisonOptions options = new PeerComparison.ComparisonOptions();

  private record AllocationCase(String name, String problem, int horizon, List<String> peers) {}

  private AllocationCase named(String name) {
    return switch (name) {
      case "assign" -> general(name, 100_000, "--items " + count(5000), LINEAR);
      case "supply" -> general(name, 2000, "--periods 52", LINEAR);
      case "traffic" -> general(name, 50_000, "--nodes " + side(400), LINEAR);
      case "week" -> general(name, 500, "--periods 168", QUADRATIC);
      case "capacity" -> general(name, 1000, "--plants 15", LINEAR);
      case "heat-30" -> new AllocationCase(name, "heat --side " + side(30), 48, QUADRATIC);
      case "heat-100" -> new AllocationCase(name, "heat --side " + side(100), 24, QUADRATIC);
      case "springs" ->
          new AllocationCase(name, "springs --subsystems " + count(5000), 30, QUADRATIC);
      default -> throw new IllegalArgumentException("there is no case " + name);
    };
  }

  private AllocationCase general(String kind, int subsystems, String more, List<String> peers) {
    return new AllocationCase(
        kind, kind + " --subsystems " + count(subsystems) + " " + more, DEFAULT_HORIZON, peers);
  }

  private int count(int full) {
    return Math.max(2, full / shrink);
  }

  /** For a number whose square the size grows with. */
  private int side(int full) {
    return (int) Math.ceil(full / Math.sqrt(shrink));
  }

  @Override
  public Integer call() throws Exception {
    List<AllocationCase> cases = chosen.stream().map(this::named).toList();
    try (BenchmarkFolder bench = new BenchmarkFolder("allocation");
        PeerComparison comparison = new PeerComparison(bench, options, 0)) {
      if (input != null) {
        String name = String.valueOf(input.getFileName());
        comparison.compare(
            new PeerComparison.ComparedProblem(name, input, horizon, "", ALL, Double.NaN));
        return comparison.exitStatus();
      }
      for (AllocationCase each : cases) {
        Path folder = bench.generate(each.problem() + " --seed " + seed + " --format parquet");
        String name = each.name() + (shrink > 1 ? "/" + shrink : "");
        comparison.compare(
            new PeerComparison.ComparedProblem(
                name, folder, each.horizon(), "", each.peers(), Double.NaN));
      }
      return comparison.exitStatus();
    }
  }
}
