package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("shared-data")
class SharedDataTest {
  private static final List<String> LAYOUTS =
      List.of(
          "--engine local",
          "--engine spark --partitions 1",
          "--engine spark --partitions 2",
          "--engine spark --partitions 5");

  @TempDir Path temp;

  private static Path data(String path) {
    return Path.of(System.getProperty("shared.data"), path);
  }

  private ResultFolder solveAsExpected(Path input, int status, String options) {
    ResultFolder saved = new ResultFolder(temp.resolve("out"));
    CommandResult.solve(input, saved.folder(), options, "--overwrite").expect(status);
    ResultFolder.assertNear(
        saved.objectives(),
        new ResultFolder(input).numbers("expected.csv", "objective", "scenario"),
        2e-5);
    CommandResult.command("check", input, saved.folder()).expect(0);
    return saved;
  }

  @Test
  void networkOnEveryLayout() {
    LAYOUTS.forEach(layout -> solveAsExpected(data("control/network100"), 0, layout));
  }

  @ParameterizedTest
  @ValueSource(strings = {"AUG2DC", "AUG3DCQP", "HUES-MOD", "HS21"})
  void marosMeszarosOnEveryLayout(String name) {
    Map<String, Double> optima =
        new ResultFolder(data("maros-meszaros")).numbers("expected.csv", "objective", "file");
    String file = optima.keySet().stream().filter(f -> f.startsWith(name + ".")).findAny().get();
    for (String layout : LAYOUTS) {
      CommandResult.solve(data("maros-meszaros/" + file), temp, layout, "--overwrite").expect(0);
      ResultFolder.assertNear(
          new ResultFolder(temp).objectives(), Map.of("base", optima.get(file)), 2e-5);
      CommandResult.command("check", data("maros-meszaros/" + file), temp).expect(0);
    }
  }

  /** A quick sample of those with dense columns, dependent rows or poor scaling. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "kennington-pds-06",
        "meszaros-bas1lp",
        "meszaros-baxter_mat",
        "meszaros-model9",
        "meszaros-seymour",
        "netlib-pilot87"
      })
  void publicLinearPrograms(String name) {
    String file = name + ".mps.gz";
    double optimum =
        new ResultFolder(data("linear")).numbers("expected.csv", "objective", "file").get(file);
    CommandResult.solve(data("linear/" + file), temp, "--relax-integers --overwrite").expect(0);
    ResultFolder.assertNear(new ResultFolder(temp).objectives(), Map.of("base", optimum), 2e-6);
    CommandResult.command("check", data("linear/" + file), temp).expect(0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"brain", "germany50", "janos-us-ca"})
  void bandwidthInAHundredRounds(String name) {
    for (String engine : List.of("local", "spark")) {
      ResultFolder saved = solveAsExpected(data("bandwidth/" + name), 0, "--engine " + engine);
      assertThat(saved.rounds().values()).allMatch(rounds -> rounds <= 100);
    }
  }

  static List<String> reported() throws IOException {
    return new ResultFolder(data("reported"))
        .names().stream().filter(name -> Files.isDirectory(data("reported/" + name))).toList();
  }

  @ParameterizedTest
  @MethodSource("reported")
  void reportedCasesGiveWhatIsExpected(String name) {
    ResultFolder expected = new ResultFolder(data("reported/" + name));
    String options =
        Objects.requireNonNullElse(expected.rows("expected.csv").get(0).getString("options"), "");
    Path mps = expected.folder().resolve("problem.mps");
    Path input = Files.exists(mps) ? mps : expected.folder();
    for (String layout : List.of("--engine local", "--engine local --partitions 3")) {
      CommandResult.solve(input, temp, options, layout, "--overwrite");
      CommandResult.command("check", input, temp).expect(0);
      ResultFolder saved = new ResultFolder(temp);
      Map<String, String> statuses =
          saved.rows("results.csv").stream()
              .collect(
                  Collectors.toMap(
                      row -> row.getString("scenario"), row -> row.getString("status")));
      assertThat(statuses).hasSameSizeAs(expected.rows("expected.csv"));
      for (var row : expected.rows("expected.csv")) {
        String scenario = row.getString("scenario");
        assertThat(statuses.get(scenario)).as(scenario).matches(row.getString("status"));
        if ("optimal".equals(statuses.get(scenario))) {
          double objective = row.getDouble("objective");
          assertThat(saved.objectives().get(scenario))
              .isCloseTo(objective, within(2e-6 * Math.abs(objective)));
        }
      }
      if (Files.exists(expected.folder().resolve("expected_solution.csv"))) {
        String[] keys =
            Files.exists(input.resolve("states.csv"))
                ? new String[] {"name", "step"}
                : new String[] {"name"};
        Map<String, Double> values = saved.numbers("solution.csv", "value", keys);
        Map<String, Double> errors = expected.numbers("expected_solution.csv", "within", keys);
        expected
            .numbers("expected_solution.csv", "value", keys)
            .forEach(
                (key, value) ->
                    assertThat(values.get(key)).as(key).isCloseTo(value, within(errors.get(key))));
      }
    }
  }

  @Test
  void twoRowsThatClashAreTheWholeConflict() {
    CommandResult.solve(data("reported/conflict-not-thinned"), temp).expect(1);
    assertThat(new ResultFolder(temp).rows("conflicts.csv")).hasSize(2);
  }

  @Test
  void whereSupplyEqualsDemandThePricesAreTheLeast() {
    assertThat(
            ResultFolder.solved(data("reported/degenerate-prices"), temp)
                .numbers("prices.csv", "price", "name"))
        .containsEntry("r0", 0.0)
        .containsEntry("r1", -1.0);
  }

  @Test
  void anInfeasibleEnergyModelTakesAboutTheRoundsOfItsFeasibleTwin() {
    ResultFolder saved = new ResultFolder(temp);
    CommandResult.solve(data("energy/model-energy.mps.gz"), temp).expect(0);
    double feasibleRounds = saved.rounds().get("base");
    Path input = data("energy/model-energy-infeasible.mps.gz");
    CommandResult.solve(input, temp, "--overwrite").expect(1);
    CommandResult.command("check", input, temp).expect(0);
    assertThat(saved.rows("results.csv").get(0).getString("status")).isEqualTo("infeasible");
    assertThat(saved.rounds().get("base")).isLessThan(2 * feasibleRounds);
  }

  @Test
  void dayOfDispatchWithOneOverload() {
    Path input = data("dispatch/case500_goc");
    ResultFolder saved = solveAsExpected(input, 1, "");
    assertThat(saved.rows("results.csv"))
        .extracting(row -> row.getString("status"))
        .filteredOn(status -> !status.equals("optimal"))
        .containsExactly("infeasible");
  }

  @Test
  void gridCutIntoFourOnSpark() throws IOException {
    ResultFolder saved =
        solveAsExpected(data("dispatch/case2000_goc"), 0, "--engine spark --partitions 4");
    assertThat(saved.record().at("/engine/workers").asInt()).isEqualTo(4);
    assertThat(saved.record().at("/engine/bytes_shuffled_per_round").asLong()).isPositive();
  }

  @Test
  void dispatchPricesAreSlopesOfTheCost() throws IOException {
    Path original = data("dispatch/case500_goc");
    Path input = Files.createDirectory(temp.resolve("in"));
    for (String table : new ResultFolder(original).names()) {
      if (table.matches("(variables|constraints|coefficients)\\..*")) {
        Files.copy(original.resolve(table), input.resolve(table));
      }
    }
    Map<String, Double> lower =
        new ResultFolder(original).numbers("constraints.csv", "lower", "name");
    Map<String, Double> upper =
        new ResultFolder(original).numbers("constraints.csv", "upper", "name");
    List<String> loads =
        lower.keySet().stream()
            .filter(row -> lower.get(row) != null && lower.get(row) != 0)
            .filter(row -> lower.get(row).equals(upper.get(row)))
            .limit(3)
            .toList();
    assertThat(loads).hasSize(3);
    StringBuilder scenarios = new StringBuilder("scenario,name,lower,upper\n");
    for (String row : loads) {
      for (int side = -1; side <= 1; side++) {
        double load = lower.get(row) * (1 + 0.02 * side);
        scenarios.append(row + "@" + side + "," + row + "," + load + "," + load + "\n");
      }
    }
    Files.writeString(input.resolve("constraint_scenarios.csv"), scenarios);
    ResultFolder saved = new ResultFolder(temp.resolve("out"));
    CommandResult.solve(input, saved.folder(), "--tolerance 1e-9").expect(0);
    CommandResult.command("check", input, saved.folder()).expect(0);
    Map<String, Double> costs = saved.objectives();
    Map<String, Double> prices = saved.numbers("prices.csv", "price", "scenario", "name");
    for (String row : loads) {
      double slope = (costs.get(row + "@1") - costs.get(row + "@-1")) / (0.04 * lower.get(row));
      assertThat(prices.get(row + "@0/" + row)).isCloseTo(slope, within(1e-3 * Math.abs(slope)));
    }
  }
}
