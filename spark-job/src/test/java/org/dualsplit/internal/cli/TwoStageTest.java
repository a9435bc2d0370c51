package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.harness.ControlExpansion;
import org.dualsplit.internal.harness.PlainTables;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One decision under many scenarios, against flat problems that the tests expand. */
class TwoStageTest {
  @TempDir Path temp;

  private Path fresh() throws IOException {
    return Files.createTempDirectory(temp, "run").resolve("files");
  }

  private double optimum(PlainTables flat) throws IOException {
    return ResultFolder.solved(flat.write(fresh()), fresh(), "--tolerance 1e-8")
        .objectives()
        .get("base");
  }

  private Path newsvendor(String... more) throws IOException {
    String[] base = {
      "variables",
      "name,stage,linear,lower,upper/order,1,1,0,50/sold,2,-3,0,",
      "constraints",
      "name,lower,upper/stock,0,/demand,,10/budget,,40",
      "coefficients",
      "constraint,variable,value/stock,order,1/stock,sold,-1/demand,sold,1/budget,order,1"
    };
    return CsvFolders.write(
        temp, Stream.concat(Stream.of(base), Stream.of(more)).toArray(String[]::new));
  }

  @ParameterizedTest
  @CsvSource({
    "1,false,0,1,local",
    "2,false,0.5,2,local",
    "3,false,1,7,local",
    "4,true,0,3,local",
    "5,true,0,2,local",
    "6,true,0,1,local",
    "7,false,0.3,3,spark",
    "8,true,0,2,spark"
  })
  void itIsTheFlatProblem(int seed, boolean curved, double weight, int partitions, String engine)
      throws IOException {
    RandomTwoStageTables problem = new RandomTwoStageTables(seed, curved);
    ResultFolder saved =
        ResultFolder.solved(
            problem.tables.write(fresh()),
            fresh(),
            "--two-stage --risk-level 0.7 --risk-weight",
            weight,
            "--partitions",
            partitions,
            "--engine",
            engine);

    ResultFolder.assertNear(
        saved.objectives(), Map.of("all", optimum(problem.flat(weight, 0.7, -1, null))), 1e-6);
    assertThat(saved.record().get("warnings")).isEmpty();
    Map<String, Double> values = saved.numbers("solution.csv", "value", "scenario", "name");
    assertThat(values).hasSize(3 + 5 * 6);
    assertThat(saved.numbers("prices.csv", "price", "scenario", "name"))
        .hasSize(1 + 5 * 4)
        .containsKeys("null/r0", "s0/r1");
    double[] decision =
        IntStream.range(0, RandomTwoStageTables.FIRST)
            .mapToDouble(j -> values.get("null/x" + j))
            .toArray();
    Map<String, Double> least = new TreeMap<>();
    for (int s = 0; s < RandomTwoStageTables.PROBABILITY.length; s++) {
      least.put("s" + s, optimum(problem.flat(0, 0, s, decision)));
    }
    ResultFolder.assertNear(saved.numbers("scenario_costs.csv", "cost", "scenario"), least, 1e-5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--partitions 1", "--partitions 3", "--partitions 2 --method interior"})
  void aControlProblemSharesItsFirstInputs(String options) throws IOException {
    Path input =
        RandomControlTables.of(EnumSet.allOf(RandomControlTables.Feature.class), 4).write(fresh());
    PlainTables flat =
        new PlainTables()
            .add("variables", "name,quadratic,linear,constant,lower,upper")
            .add("constraints", "name,lower,upper,penalty")
            .add("coefficients", "constraint,variable,value");
    for (String s : List.of("cold", "mild")) {
      Path own = ControlExpansion.write(input, RandomControlTables.HORIZON, s, fresh());
      PlainTables.read(own, "variables")
          .forEach(
              row ->
                  flat.add(
                      "variables",
                      s + row.text("name"),
                      row.number("quadratic", 0) / 2,
                      row.number("linear", 0) / 2,
                      row.number("constant", 0) / 2,
                      row.text("lower"),
                      row.text("upper")));
      PlainTables.read(own, "constraints")
          .forEach(
              row ->
                  flat.add(
                      "constraints",
                      s + row.text("name"),
                      row.text("lower"),
                      row.text("upper"),
                      row.number("penalty", 0) / 2));
      PlainTables.read(own, "coefficients")
          .forEach(
              row ->
                  flat.add(
                      "coefficients",
                      s + row.text("constraint"),
                      s + row.text("variable"),
                      row.text("value")));
    }
    for (int r = 0; r < 4; r++) {
      flat.add("constraints", "same" + r, 0, 0, 0)
          .add("coefficients", "same" + r, "coldheat" + r + "@0", 1)
          .add("coefficients", "same" + r, "mildheat" + r + "@0", -1);
    }

    ResultFolder saved =
        ResultFolder.solved(
            input, fresh(), "--two-stage --horizon", RandomControlTables.HORIZON, options);

    ResultFolder.assertNear(saved.objectives(), Map.of("all", optimum(flat)), 1e-6);
    assertThat(saved.numbers("solution.csv", "value", "scenario", "name", "step"))
        .containsKeys("null/heat0/0", "cold/heat0/1", "mild/air3/5")
        .doesNotContainKey("cold/heat0/0");
  }

  /** A unit is ordered while it sells with a probability above 1/3. */
  @Test
  void theNewsvendorOrdersAQuantileAndAWarmStartKnowsIt() throws IOException {
    Path input =
        newsvendor(
            "constraint_scenarios",
            "scenario,name,upper/low,demand,10/mid,demand,20/high,demand,30",
            "scenarios",
            "scenario,probability/low,5/mid,2/high,3");
    Path out = fresh();
    assertThat(CommandResult.solve(input, out, "--two-stage --format parquet").expect(0).err())
        .contains("sum to 10, and are scaled");
    assertThat(out.resolve("report.html"))
        .content()
        .contains("The decision", "order", "Spread of the cost", "The tail");

    ResultFolder warm = ResultFolder.solved(input, fresh(), "--two-stage --warm-start", out);
    assertThat(warm.numbers("solution.csv", "value", "scenario", "name"))
        .containsEntry("null/order", 20.0);
    assertThat(warm.numbers("scenario_costs.csv", "cost", "scenario"))
        .isEqualTo(Map.of("low", -10.0, "mid", -40.0, "high", -40.0));
    assertThat(warm.rounds()).containsEntry("all", 0.0);

    Path costs = warm.folder().resolve("scenario_costs.csv");
    Files.writeString(costs, Files.readString(costs).replace("-10", "-11"));
    assertThat(CommandResult.command("check", input, warm.folder()).expect(1).out())
        .contains("scenario_costs: they give an objective of -25.5");
    assertThat(ResultFolder.solved(input, fresh()).objectives())
        .isEqualTo(Map.of("low", -20.0, "mid", -40.0, "high", -60.0));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void anInfeasibleResultNamesTheScenariosAtFault(int partitions) throws IOException {
    Path input =
        newsvendor(
            "constraint_scenarios",
            "scenario,name,lower,upper/fine,demand,,20/flood,demand,30,30",
            "variable_scenarios",
            "scenario,name,upper/small,order,25");
    Path out = fresh();
    assertThat(
            CommandResult.solve(input, out, "--two-stage --partitions", partitions).expect(1).out())
        .contains("infeasible", "scenarios at fault: small, flood");
    assertThat(new ResultFolder(out).numbers("conflicts.csv", "change", "scenario", "name"))
        .containsOnlyKeys("small/order", "flood/demand", "flood/stock");
    CommandResult.command("check", input, out).expect(0);
  }

  @Test
  void anUnboundedResultIsProved() throws IOException {
    Path input =
        newsvendor(
            "variable_scenarios",
            "scenario,name,linear/a,sold,-2/b,sold,",
            "coefficient_scenarios",
            "scenario,constraint,variable,value/a,stock,sold,0/a,demand,sold,0");
    Path out = fresh();
    assertThat(CommandResult.solve(input, out, "--two-stage --risk-weight 0.5").expect(1).out())
        .contains("unbounded");
    CommandResult.command("check", input, out).expect(0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "scenarios|scenario,probability/b,1||line 2: scenario 'a' is not in the table scenarios",
        "scenarios|scenario,probability/a,1/a,1||line 3: scenario 'a' is repeated",
        "scenarios|scenario,probability/a,-1||must not be negative",
        "scenarios|scenario,probability/a,0||no probability is above 0",
        "variables|name,stage/order,3/sold,||line 2: variable 'order' has stage '3'",
        "variables|name,stgae/order,1/sold,||misspelt 'stage'",
        "variables|name,stage,quadratic/order,1,1/sold,,|--risk-weight 0.1|needs linear costs"
      })
  void badInputNamesItsPlace(String table, String text, String options, String message)
      throws IOException {
    Path input = newsvendor("constraint_scenarios", "scenario,name,upper/a,demand,5", table, text);
    assertThat(
            CommandResult.solve(input, fresh(), "--two-stage", Objects.toString(options, ""))
                .expect(2)
                .err())
        .contains(message);
  }

  @Test
  void generatedScenarioTablesAreTheFlatCapacityProblem() throws IOException {
    Path flat = fresh();
    Path tables = fresh();
    CommandResult.command("generate capacity --scenarios 60 --plants 4 --out", flat).expect(0);
    CommandResult.command(
            "generate capacity --scenarios 60 --plants 4 --two-stage --format parquet --out",
            tables)
        .expect(0);
    ResultFolder.assertNear(
        ResultFolder.solved(tables, fresh(), "--two-stage --risk-weight 0.5 --partitions 4")
            .objectives(),
        Map.of("all", ResultFolder.solved(flat, fresh()).objectives().get("base")),
        1e-6);
  }
}
