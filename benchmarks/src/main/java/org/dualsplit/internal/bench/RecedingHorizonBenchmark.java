package org.dualsplit.internal.bench;

import com.univocity.parsers.common.record.Record;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.dualsplit.internal.harness.PlainTables;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "shift",
    description = "Closed loops, with simulate, against a cold solve of each step.")
final class RecedingHorizonBenchmark implements Callable<Integer> {
  private static final int HOMES = 100;
  private static final int HOMES_HORIZON = 48;
  private static final int REGULATOR_HORIZON = 20;

  @Option(
      names = "--cases",
      split = ",",
      description = "homes, or kinds of control problem of `generate`.")
  private List<String> cases = new ArrayList<>(List.of("network", "homes", "springs", "heat"));

  @Option(names = "--steps", description = "The steps of each loop, after the first.")
  private int steps = 24;

  @Option(names = "--options", description = "More options for every solve.")
  private String options = "--method quasi-newton";

  @Override
  public Integer call() throws Exception {
    try (BenchmarkFolder bench = new BenchmarkFolder("shift");
        BenchmarkTable table =
            bench.listing(
                "shift",
                "Mean rounds a step, with " + options,
                "case cold shifted shifted_over_cold")) {
      for (String name : cases) {
        if (name.equals("homes")) {
          Path input =
              new HeatPumpDistrict(HOMES, HOMES_HORIZON + steps).tables().write(bench.fresh());
          loop(bench, table, name, HOMES_HORIZON, input);
        } else {
          Path input =
              bench.generate(
                  name
                      + " --format csv"
                      + (name.equals("heat") ? " --side 10" : " --subsystems 100"));
          loop(bench, table, name, REGULATOR_HORIZON, input);
        }
      }
      table.note("Each plant follows its plan for one step. Both starts solve the same problems.");
    }
    return 0;
  }

  /** Gives the problem the states and last inputs that the loop had after so many steps. */
  private static void startFrom(Path input, List<Record> trajectory, int now) throws IOException {
    Set<String> states =
        PlainTables.read(input, "states").stream()
            .map(row -> row.text("name"))
            .collect(Collectors.toSet());
    Set<String> inputs =
        PlainTables.read(input, "inputs").stream()
            .map(row -> row.text("name"))
            .collect(Collectors.toSet());
    PlainTables start =
        new PlainTables()
            .add("state_scenarios", "scenario,name,initial")
            .add("input_scenarios", "scenario,name,previous");
    for (Record row : trajectory) {
      String name = row.getString("name");
      if (states.contains(name)
          ? row.getInt("step") == now
          : inputs.contains(name) && row.getInt("step") == now - 1) {
        start.add(
            states.contains(name) ? "state_scenarios" : "input_scenarios",
            "base",
            name,
            row.getDouble("value"));
      }
    }
    start.write(input);
  }

  private void loop(
      BenchmarkFolder bench, BenchmarkTable table, String name, int horizon, Path input)
      throws IOException, InterruptedException {
    String common = options + " --horizon " + horizon;
    TimedCommand loop =
        optimal(bench.run(BenchmarkFolder.words("simulate", input, common, "--steps", steps + 1)));
    double shifted =
        loop.results().stream()
            .filter(row -> row.getInt("step") > 0)
            .mapToDouble(row -> row.getDouble("rounds"))
            .sum();
    List<Record> trajectory = TimedCommand.rows(loop.folder().resolve("trajectory.csv"));
    double cold = 0;
    for (int now = 1; now <= steps; now++) {
      startFrom(input, trajectory, now);
      cold += optimal(bench.solve(input, common + " --start-step " + now)).meanRounds();
    }
    table.add(name, cold / steps, shifted / steps, shifted / cold);
  }

  private static TimedCommand optimal(TimedCommand solved) {
    if (solved.require().status() != 0) {
      throw new IllegalStateException("a step of the loop ended as " + solved.verdict());
    }
    return solved;
  }
}
