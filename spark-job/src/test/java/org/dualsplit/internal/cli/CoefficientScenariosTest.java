package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.dualsplit.internal.harness.PlainTables;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A scenario that changes coefficients has the answer of the problem written with them. */
class CoefficientScenariosTest {
  private static final int PLANTS = 12;

  /** By scenario, the values of some "constraint,variable". */
  private static final Map<String, Map<String, Double>> CHANGES =
      new TreeMap<>(
          Map.of(
              "a column out",
              Map.of("own3,x3", 0.0, "link3,x3", 0.0, "link2,x3", 0.0, "total,x3", 0.0),
              "b added",
              Map.of("link0,y7", 0.8),
              "c added too",
              Map.of("link0,y7", 0.8),
              "d budget",
              Map.of("own5,x5", 9.0, "own5,y5", -9.0, "own6,x6", 9.0, "own6,y6", 9.0),
              "e larger",
              Map.of("link4,x4", 40.0, "total,y1", -6.0),
              "f none",
              Map.of(),
              "i new",
              Map.of("spare,x2", 1.0, "spare,y9", 2.0, "link1,z", 1.0),
              "g removed",
              Map.of("link8,x9", 0.0),
              "h row out",
              Map.of("link6,x6", 0.0, "link6,x7", 0.0, "link6,y6", 0.0)));

  private static final Map<String, Double> OBJECTIVES = new TreeMap<>();
  private static final Map<String, Double> VALUES = new TreeMap<>();
  private static final Map<String, Double> PRICES = new TreeMap<>();

  @TempDir static Path shared;
  private static Path batch;

  @TempDir Path temp;

  /** Plants in a ring, each with a budget, joined by equalities and by one row over them all. */
  private static PlainTables plants(Map<String, Double> changes) {
    Random random = new Random(3);
    PlainTables tables =
        new PlainTables()
            .add("variables", "name,subsystem,quadratic,linear,lower,upper")
            .add("constraints", "name,lower,upper")
            .add("constraints", "total,,5")
            // These two have entries only in one scenario.
            .add("variables", "z,plant0,0,0.1,0,1")
            .add("constraints", "spare,0,0")
            .add("coefficients", "constraint,variable,value");
    Map<String, Double> entries = new LinkedHashMap<>();
    for (int p = 0; p < PLANTS; p++) {
      for (String name : List.of("x" + p, "y" + p)) {
        tables.add(
            "variables",
            name,
            "plant" + p,
            1 + random.nextDouble(),
            -3 * random.nextDouble(),
            -2,
            2);
        List.of("own" + p, "link" + p, "total")
            .forEach(row -> entries.put(row + "," + name, 0.5 + random.nextDouble()));
      }
      entries.put("link" + p + ",x" + (p + 1) % PLANTS, -1 - random.nextDouble());
      tables
          .add("constraints", "own" + p, "", 0.3 + random.nextDouble())
          .add("constraints", "link" + p, 0, 0);
    }
    entries.putAll(changes);
    entries.forEach((place, value) -> tables.add("coefficients", place, value));
    return tables;
  }

  @BeforeAll
  static void solveEachAlone() throws IOException {
    PlainTables tables =
        plants(Map.of())
            .add("coefficient_scenarios", "scenario,constraint,variable,value")
            // A blank changes nothing.
            .add("coefficient_scenarios", "f none,link1,x1,")
            .add("constraint_scenarios", "scenario,name,upper")
            .add("constraint_scenarios", "c added too,total,2");
    for (Map.Entry<String, Map<String, Double>> changes : CHANGES.entrySet()) {
      String scenario = changes.getKey();
      changes
          .getValue()
          .forEach((place, value) -> tables.add("coefficient_scenarios", scenario, place, value));
      PlainTables own = plants(changes.getValue());
      if (scenario.equals("c added too")) {
        own.add("constraint_scenarios", "scenario,name,upper")
            .add("constraint_scenarios", "base,total,2");
      }
      Path alone = own.write(shared.resolve(scenario));
      ResultFolder result = ResultFolder.solved(alone, alone.resolve("out"), "--tolerance 1e-10");
      OBJECTIVES.put(scenario, result.objectives().get("base"));
      result
          .numbers("solution.csv", "value", "name")
          .forEach((name, value) -> VALUES.put(scenario + "/" + name, value));
      result
          .numbers("prices.csv", "price", "name")
          .forEach((name, price) -> PRICES.put(scenario + "/" + name, price));
    }
    // An empty equality has any price.
    PRICES.keySet().removeIf(key -> key.equals("h row out/link6") || key.matches("[^i].*/spare"));
    batch = tables.write(shared.resolve("batch"));
  }

  private static void assertMatches(ResultFolder result) {
    ResultFolder.assertNear(result.objectives(), OBJECTIVES, 1e-6);
    ResultFolder.assertNear(
        result.numbers("solution.csv", "value", "scenario", "name"), VALUES, 1e-6);
    Map<String, Double> prices = result.numbers("prices.csv", "price", "scenario", "name");
    prices.keySet().retainAll(PRICES.keySet());
    ResultFolder.assertNear(prices, PRICES, 1e-6);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--partitions 1",
        "--partitions 3 --method interior",
        "--spread scenario --partitions 2 --method interior",
        "--spread scenario --partitions 3 --method quasi-newton",
        "--partitions 3 --method quasi-newton",
        "--partitions 2 --metric jacobi",
        "--partitions 2 --splitting 1",
        "--partitions 2 --method paper --metric exact"
      })
  void eachScenarioHasItsOwnAnswer(String options) {
    assertThat(OBJECTIVES.values()).doesNotHaveDuplicates();
    assertMatches(ResultFolder.solved(batch, temp, "--tolerance 1e-9", options));
  }

  @Test
  void onSparkFromParquet() {
    Path parquet = ParquetCopy.of(batch, temp.resolve("input"));
    assertMatches(
        ResultFolder.solved(
            parquet,
            temp.resolve("out"),
            "--tolerance 1e-9 --format csv --engine spark --master local[2]"));
  }

  @Test
  void theCheckUsesEachScenariosCoefficients() throws IOException {
    Path other =
        plants(Map.of())
            .add("coefficient_scenarios", "scenario,constraint,variable,value")
            .add("coefficient_scenarios", "s,link4,x4,3")
            .write(temp.resolve("input"));
    ResultFolder result = ResultFolder.solved(other, temp.resolve("out"));
    Files.writeString(
        other.resolve("coefficient_scenarios.csv"),
        "scenario,constraint,variable,value\ns,link4,x4,4\n");
    assertThat(CommandResult.command("check", other, result.folder()).expect(1).out())
        .contains("'link4'");
  }

  @ParameterizedTest
  @ValueSource(strings = {"interior", "quasi-newton"})
  void aScenarioMayBeInfeasibleOrUnbounded(String method) throws IOException {
    Path input =
        new PlainTables()
            .add("variables", "name,linear,lower\nx,-1,0\ny,1,0")
            .add("constraints", "name,lower,upper\ncap,,4\nneed,1,")
            .add("coefficients", "constraint,variable,value\ncap,x,2\nneed,y,1")
            .add(
                "coefficient_scenarios",
                "scenario,constraint,variable,value\nfree,cap,x,0\ncut,need,y,0\nhalf,cap,x,4")
            .write(temp.resolve("input"));
    ResultFolder result = new ResultFolder(temp.resolve("out"));
    CommandResult.solve(input, result.folder(), "--method", method).expect(1);
    CommandResult.command("check", input, result.folder()).expect(0);
    assertThat(result.rows("results.csv"))
        .map(row -> row.getString("status"))
        .containsExactly("unbounded", "infeasible", "optimal");
    assertThat(result.rows("conflicts.csv"))
        .map(row -> row.getString("name"))
        .containsExactly("need");
  }
}
