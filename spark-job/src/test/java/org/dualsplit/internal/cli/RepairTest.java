package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.Stream;
import org.dualsplit.internal.harness.PlainTables;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The least repair of an infeasible scenario, and the best plan with it. */
class RepairTest {
  @TempDir Path temp;

  private Path fresh() throws IOException {
    return Files.createTempDirectory(temp, "run").resolve("files");
  }

  private ResultFolder repaired(Path input, Object... options) throws IOException {
    Path out = fresh();
    CommandResult.solve(
            input, out, Stream.concat(Stream.of("--repair"), Stream.of(options)).toArray())
        .expect(1);
    CommandResult.command("check", input, out).expect(0);
    return new ResultFolder(out);
  }

  /** Two plants of 4 and 3 units, at costs of 1 and 2, must meet a demand of 10. */
  private Path plants(String constraints, String... more) throws IOException {
    String[] base = {
      "variables",
      "name,linear,lower/a,1,0/b,2,0",
      "constraints",
      constraints,
      "coefficients",
      "constraint,variable,value/demand,a,1/demand,b,1/ofA,a,1/ofB,b,1"
    };
    return CsvFolders.write(
        temp, Stream.concat(Stream.of(base), Stream.of(more)).toArray(String[]::new));
  }

  @ParameterizedTest
  @CsvSource({
    "1,1,,ofA,13,1,local",
    "5,1,,ofB,16,2,local",
    "5,5,2,demand,10,3,local",
    "5,1,,ofB,16,2,spark"
  })
  void theCheapestBoundMovesAndTiesGoToTheBestPlan(
      String ofA,
      String ofB,
      @Nullable String ofDemand,
      String moved,
      double cost,
      int partitions,
      String engine)
      throws IOException {
    Path input =
        plants(
            "name,lower,upper,repair_cost/demand,10,,%s/ofA,,4,%s/ofB,,3,%s"
                .formatted(Objects.toString(ofDemand, ""), ofA, ofB));
    ResultFolder saved = repaired(input, "--partitions", partitions, "--engine", engine);
    ResultFolder.assertNear(
        saved.numbers("repairs.csv", "change", "name"), Map.of(moved, 3.0), 1e-7);
    ResultFolder.assertNear(saved.objectives(), Map.of("base", cost), 1e-6);
    assertThat(saved.rows("results.csv").get(0).getString("status")).isEqualTo("infeasible");
    assertThat(saved.rows("certificate.csv")).isNotEmpty();
    assertThat(saved.folder().resolve("report.html")).content().contains("repair", moved);
  }

  @Test
  void onlyInfeasibleScenariosAreRepaired() throws IOException {
    ResultFolder saved =
        repaired(
            plants(
                "name,lower,upper/demand,5,/ofA,,4/ofB,,3",
                "constraint_scenarios",
                "scenario,name,lower/calm,demand,5/peak,demand,9"));
    ResultFolder.assertNear(
        saved.numbers("repairs.csv", "change", "scenario", "name", "bound"),
        Map.of("peak/demand/lower", 2.0),
        1e-7);
    ResultFolder.assertNear(saved.objectives(), Map.of("calm", 6.0, "peak", 10.0), 1e-6);
  }

  @Test
  void aRunSaysThatNoRepairExists() throws IOException {
    Path input = plants("name,lower,upper,repair_cost/demand,10,,/ofA,,4,/ofB,,3,/spare,,1,1");
    Path out = fresh();
    assertThat(CommandResult.solve(input, out, "--repair").expect(1).out()).contains("no repair");
    assertThat(new ResultFolder(out).rows("repairs.csv")).isEmpty();
    CommandResult.command("check", input, out).expect(0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"2.5", "3.5"})
  void checkRefusesARepairThatIsTooSmallOrNotTheLeast(String change) throws IOException {
    Path input = plants("name,lower,upper,repair_cost/demand,10,,/ofA,,4,1/ofB,,3,");
    Path out = repaired(input).folder();
    Files.writeString(
        out.resolve("repairs.csv"),
        "scenario,name,bound,change,kind\nbase,ofA,upper," + change + ",constraint\n");
    CommandResult.command("check", input, out).expect(1);
  }

  /**
   * A tank of 5 loses 3 a step and gains at most 1, so it is short by 1 at step 3 and by 3 at step
   * 4.
   */
  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aControlProblemIsRepairedByStep(int partitions) throws IOException {
    Path input =
        CsvFolders.write(
            temp,
            "states",
            "name,lower,initial/tank,0,5",
            "inputs",
            "name,lower,upper,linear/pump,0,1,2/draw,3,3,0",
            "dynamics",
            "state,source,value/tank,tank,1/tank,pump,1/tank,draw,-1");
    ResultFolder saved = repaired(input, "--horizon 4 --partitions", partitions);
    ResultFolder.assertNear(
        saved.numbers("repairs.csv", "change", "name", "step", "bound"),
        Map.of("tank/3/lower", 1.0, "tank/4/lower", 3.0),
        1e-7);
    ResultFolder.assertNear(saved.objectives(), Map.of("base", 8.0), 1e-6);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void theRepairedTablesAreOptimalAtThePlansObjective(int seed) throws IOException {
    ResultFolder saved = repaired(shares(seed, Map.of()), "--partitions", seed);
    Map<String, Double> changes = saved.numbers("repairs.csv", "change", "name");
    // Each tenant is guaranteed 1, and the pools hold 9 in all.
    assertThat(changes.values().stream().mapToDouble(Double::doubleValue).sum())
        .isCloseTo(3, within(1e-6));
    ResultFolder.assertNear(
        ResultFolder.solved(shares(seed, changes), fresh()).objectives(), saved.objectives(), 1e-5);
    assertThat(
            ResultFolder.solved(
                    shares(seed, changes), fresh(), "--crossover off --warm-start", saved.folder())
                .rounds())
        .containsEntry("base", 0.0);
  }

  private Path shares(int seed, Map<String, Double> more) throws IOException {
    Random random = new Random(seed);
    PlainTables tables =
        new PlainTables()
            .add("variables", "name,linear,quadratic,lower")
            .add("constraints", "name,lower,upper,repair_cost")
            .add("coefficients", "constraint,variable,value");
    for (int pool = 0; pool < 3; pool++) {
      tables.add("constraints", "pool" + pool, "", 3 + more.getOrDefault("pool" + pool, 0.0), 1);
    }
    for (int tenant = 0; tenant < 12; tenant++) {
      tables.add("constraints", "floor" + tenant, 1, "", "");
      for (int pool : new int[] {tenant % 3, (tenant + 1) % 3}) {
        String use = "use" + tenant + "_" + pool;
        tables
            .add("variables", use, random.nextDouble(), seed % 2 * random.nextDouble(), 0)
            .add("coefficients", "floor" + tenant, use, 1)
            .add("coefficients", "pool" + pool, use, 1);
      }
    }
    return tables.write(fresh());
  }

  @Test
  void aTenantWithALogTermIsLeftALittle() throws IOException {
    ResultFolder saved =
        repaired(
            CsvFolders.write(
                temp,
                "variables",
                "name,log,lower/a,1,3/b,1,0",
                "constraints",
                "name,upper/pool,2",
                "coefficients",
                "constraint,variable,value/pool,a,1/pool,b,1"));
    ResultFolder.assertNear(
        saved.numbers("repairs.csv", "change", "name"), Map.of("pool", 1.0), 1e-6);
    assertThat(saved.numbers("solution.csv", "value", "name").get("b")).isBetween(1e-7, 1e-6);
  }
}
