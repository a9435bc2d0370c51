package org.dualsplit.internal.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.dualsplit.internal.harness.PlainTables;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "shift",
    description = "Closed loops, from cold starts and from warm starts with --shift 1.")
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

  /** Writes a loop's problem at one time, from the states and last inputs, by name. */
  private interface Plant {
    Path problem(int now, Map<String, Double> measured) throws IOException;
  }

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
          HeatPumpDistrict district = new HeatPumpDistrict(HOMES, HOMES_HORIZON);
          loop(
              bench,
              table,
              name,
              HOMES_HORIZON,
              (now, measured) -> district.at(now, measured).write(bench.fresh()));
        } else {
          Path input =
              bench.generate(
                  name
                      + " --format csv"
                      + (name.equals("heat") ? " --side 10" : " --subsystems 100"));
          loop(
              bench, table, name, REGULATOR_HORIZON, (now, measured) -> startFrom(input, measured));
        }
      }
      table.note("Each plant follows its plan for one step. Both starts solve the same problems.");
    }
    return 0;
  }

  private static Path startFrom(Path input, Map<String, Double> measured) throws IOException {
    if (measured.isEmpty()) {
      return input;
    }
    PlainTables start = new PlainTables().add("state_scenarios", "scenario,name,initial");
    for (PlainTables.PlainRow state : PlainTables.read(input, "states")) {
      start.add(
          "state_scenarios",
          "base",
          state.text("name"),
          measured.getOrDefault(state.text("name"), Double.NaN));
    }
    return start.write(input);
  }

  private void loop(
      BenchmarkFolder bench, BenchmarkTable table, String name, int horizon, Plant plant)
      throws IOException, InterruptedException {
    String common = options + " --horizon " + horizon;
    TimedCommand last = optimal(bench.solve(plant.problem(0, Map.of()), common));
    double cold = 0;
    double shifted = 0;
    for (int now = 1; now <= steps; now++) {
      Path input = plant.problem(now, firstMove(last));
      cold += optimal(bench.solve(input, common)).meanRounds();
      last =
          optimal(
              bench.run(
                  BenchmarkFolder.words(
                      "solve", input, common, "--shift 1 --warm-start", last.folder())));
      shifted += last.meanRounds();
    }
    table.add(name, cold / steps, shifted / steps, shifted / cold);
  }

  private static TimedCommand optimal(TimedCommand solved) {
    if (solved.require().status() != 0) {
      throw new IllegalStateException("a step of the loop ended as " + solved.verdict());
    }
    return solved;
  }

  /** The inputs at step 0 and the states at step 1, which are each name's first row. */
  private static Map<String, Double> firstMove(TimedCommand plan) {
    Map<String, Double> values = new HashMap<>();
    TimedCommand.rows(plan.folder().resolve("solution.csv"))
        .forEach(row -> values.putIfAbsent(row.getString("name"), row.getDouble("value")));
    return values;
  }
}
