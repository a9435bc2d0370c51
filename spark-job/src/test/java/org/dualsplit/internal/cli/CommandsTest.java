package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CommandsTest {
  private static final Path DISPATCH = CommandResult.EXAMPLES.resolve("dispatch");
  private static final Map<String, Double> COSTS =
      Map.of("night", 2050.0, "noon", 7962.5, "evening", 14350.5);

  @TempDir Path temp;

  private Path out() {
    return temp.resolve("out");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "--spread scenario --partitions 2",
        "--master local[2] --spread subsystem --partitions 2"
      })
  void solvesWritesAndPassesItsCheck(String options) throws IOException {
    CommandResult ran = CommandResult.solve(DISPATCH, out(), options).expect(0);
    ResultFolder saved = new ResultFolder(out());
    assertThat(ran.out()).containsPattern("noon +optimal, objective 7962").contains(out() + ";");
    assertThat(saved.names())
        .containsExactly(
            "certificate.csv",
            "conflicts.csv",
            "history.csv",
            "prices.csv",
            "report.html",
            "results.csv",
            "run.json",
            "solution.csv");
    ResultFolder.assertNear(saved.objectives(), COSTS, 1e-5);
    // At noon the line is full, so the south pays the marginal cost of gas: 30 + 0.1 · 100.
    assertThat(saved.numbers("prices.csv", "price", "scenario", "name").get("noon/south_load"))
        .isCloseTo(40, within(1e-2));
    assertThat(saved.rows("history.csv")).last().matches(row -> row.getInt("scenarios_left") == 0);
    JsonNode record = saved.record();
    assertThat(record.at("/settings/tolerance").asDouble()).isEqualTo(1e-6);
    assertThat(record.at("/choices/0/value").asText())
        .isEqualTo(options.contains("master") ? "spark" : "local");
    assertThat(record.at("/engine/bytes_shuffled_per_round").asLong() > 0)
        .isEqualTo(options.contains("master"));
    assertThat(record.fieldNames())
        .toIterable()
        .contains(
            "format_version", "read_seconds", "setup_seconds", "solve_seconds", "write_seconds");
    CommandResult.command("check", DISPATCH, out()).expect(0);
  }

  @Test
  void otherExamplesHaveTheirStatedOptima() {
    Map.of("links", -2 * Math.log(2), "blend.qps", 4.5)
        .forEach(
            (name, optimum) -> {
              CommandResult.solve(CommandResult.EXAMPLES.resolve(name), temp.resolve(name))
                  .expect(0);
              ResultFolder.assertNear(
                  new ResultFolder(temp.resolve(name)).objectives(), Map.of("base", optimum), 1e-5);
            });
    CommandResult.solve(CommandResult.EXAMPLES.resolve("cart"), out(), "--horizon 25").expect(0);
    Map<String, Double> path =
        new ResultFolder(out()).numbers("solution.csv", "value", "name", "step");
    assertThat(path.get("position/25")).isCloseTo(1, within(1e-2));
    assertThat(path.get("force/0")).isCloseTo(1, within(1e-4));
    CommandResult.command("check", CommandResult.EXAMPLES.resolve("cart"), out()).expect(0);
  }

  @Test
  void reportsAMaximumWithItsOwnSign() throws IOException {
    Path file = temp.resolve("most.qps");
    Files.writeString(
        file,
        "NAME\nOBJSENSE MAX\nROWS\n N o\nCOLUMNS\n x o 2\nRHS\n r o -5\nQUADOBJ\n x x -2\nENDATA\n");
    assertThat(CommandResult.solve(file, out()).expect(0).out()).contains("objective 6");
    ResultFolder.assertNear(new ResultFolder(out()).objectives(), Map.of("base", 6.0), 1e-6);
  }

  @Test
  void joinsSmallParquetPartsIntoOneFile() throws IOException {
    CommandResult.solve(DISPATCH, out(), "--format parquet --spread scenario --partitions 3")
        .expect(0);
    assertThat(new ResultFolder(out()).names())
        .contains("solution.parquet", "prices.parquet", "certificate.parquet");
    CommandResult.command("check", DISPATCH, out()).expect(0);
  }

  @Test
  void limitGivesStatusOneABestPointAndAdvice() {
    CommandResult ran =
        CommandResult.solve(DISPATCH, out(), "--method paper --metric global --max-rounds 1")
            .expect(1);
    assertThat(ran.out()).contains("round_limit", "--warm-start " + out());
    assertThat(new ResultFolder(out()).rows("solution.csv")).hasSize(12);
    CommandResult.solve(DISPATCH, out(), "--overwrite --warm-start", out()).expect(0);
    ResultFolder.assertNear(new ResultFolder(out()).objectives(), COSTS, 1e-5);
  }

  @Test
  void checkRejectsAChangedResult() throws IOException {
    CommandResult.solve(DISPATCH, out()).expect(0);
    Path solution = out().resolve("solution.csv");
    Files.writeString(solution, Files.readString(solution).replaceAll("noon,gas,.*", "noon,gas,1"));
    assertThat(CommandResult.command("check", DISPATCH, out()).expect(1).out()).contains("noon");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--metric best | equilibrate-1",
        "--tolerance 0 | tolerance must be between 0 and 1",
        "--tolerance NaN | tolerance must be",
        "--partitions 0 | partitions must be",
        "--max-rounds 1.5 | max-rounds must be",
        "--time-limit -1 | time-limit must be",
        "--horizon 0 | horizon must be",
        "--engine local --master local | cannot go with",
        "--master nonsense | nonsense",
        "--tolerence 1 | --tolerance",
        "--warm-start nowhere | nowhere"
      })
  void badUsageIsNamedAndWritesNothing(String options, String message) {
    assertThat(CommandResult.solve(DISPATCH, out(), options).expect(2).err()).contains(message);
    assertThat(out()).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(strings = {"local", "spark"})
  void badRowIsNamedAndWritesNothing(String engine) throws IOException {
    Path input = Files.createDirectory(temp.resolve("in"));
    Files.writeString(input.resolve("variables.csv"), "name,lower,upper\nx,0,1\ny\u001b,2,1\n");
    Files.writeString(input.resolve("constraints.csv"), "name\n");
    Files.writeString(input.resolve("coefficients.csv"), "constraint,variable,value\n");
    assertThat(CommandResult.solve(input, out(), "--engine", engine).expect(2).err())
        .contains("variables.csv, line 3")
        .doesNotContain("\tat ", "\u001b");
    assertThat(out()).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "network --subsystems 12 --scenarios 2 --tight",
        "aircraft --scenarios 3",
        "bandwidth --subsystems 200 --scenarios 2 --format parquet",
        "matching --subsystems 100 --items 8 --choices 3"
      })
  void generatedProblemsSolve(String problem) {
    Path input = temp.resolve("in");
    CommandResult.command("generate", problem, "--out", input).expect(0);
    CommandResult.command("generate", problem, "--out", input).expect(2);
    CommandResult.solve(input, out()).expect(0);
    CommandResult.command("check", input, out()).expect(0);
  }

  @Test
  void generateRefusesAnOptionOfAnotherKind() {
    assertThat(CommandResult.command("generate aircraft --tight --out", out()).expect(2).err())
        .contains("--tight does not apply");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "--partitions 3"})
  void compareRanksTheMetrics(String options) throws IOException {
    Path input = temp.resolve("in");
    CommandResult.command("generate network --subsystems 8 --scenarios 2 --out", input).expect(0);
    CommandResult.command(
            "compare", input, "--method paper --metrics global,block --out", out(), options)
        .expect(0);
    ResultFolder saved = new ResultFolder(out());
    Map<String, Double> rounds = saved.numbers("compare.csv", "rounds_mean", "metric");
    assertThat(rounds.get("block")).isPositive().isLessThan(rounds.get("global"));
    assertThat(saved.names()).containsExactly("compare.csv", "report.html", "run.json");
  }

  @Test
  void compareGoesOnAfterARefusal() {
    Path input = temp.resolve("in");
    CommandResult.command("generate network --subsystems 12 --degree 8 --out", input).expect(0);
    CommandResult ran =
        CommandResult.command(
            "compare", input, "--metrics condition,block --structure block --out", out());
    assertThat(ran.expect(1).out()).containsPattern("condition +refused");
    assertThat(new ResultFolder(out()).numbers("compare.csv", "reached", "metric"))
        .isEqualTo(Map.of("condition", 0.0, "block", 1.0));
  }

  @Test
  void explainsItself() {
    assertThat(CommandResult.command("solve --help").expect(0).out())
        .contains("--metric", "equilibrate-2");
    assertThat(CommandResult.command("--version").expect(0).out()).startsWith("DualSplit ");
    assertThat(CommandResult.command("completion").expect(0).out())
        .contains("--warm-start", "quasi-newton");
    assertThat(CommandResult.command().expect(2).err()).contains("generate");
  }
}
