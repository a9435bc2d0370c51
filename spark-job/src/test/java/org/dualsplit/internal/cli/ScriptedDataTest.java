package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.harness.ChildProcess;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Problems that the scripts beside the data write as tables, on any number of partitions. {@code
 * -Dshared.large} adds the sizes that take minutes.
 */
@Tag("shared-data")
@EnabledIfSystemProperty(named = "writers.python", matches = ".+")
class ScriptedDataTest {
  private static final String DROP_SUBSYSTEMS =
      """
      import pathlib, sys, pandas
      for path in pathlib.Path(sys.argv[1]).iterdir():
          if path.suffix == '.parquet':
              pandas.read_parquet(path).drop(columns='subsystem', errors='ignore').to_parquet(path)
          else:
              table = pandas.read_csv(path, dtype=str)
              table.drop(columns='subsystem', errors='ignore').to_csv(path, index=False)
      """;

  /**
   * Multiplies the given columns of a folder's CSV tables: arguments are folder, then column and
   * factor in turn.
   */
  private static final String SCALE_COLUMNS =
      """
      import pathlib, sys, pandas
      for path in pathlib.Path(sys.argv[1]).iterdir():
          table = pandas.read_csv(path)
          for column, factor in zip(sys.argv[2::2], sys.argv[3::2]):
              if column in table:
                  table[column] *= float(factor)
          table.to_csv(path, index=False)
      """;

  @TempDir Path temp;

  private static Path data(String path) {
    return Path.of(System.getProperty("shared.data"), path);
  }

  private void python(Object... arguments) throws Exception {
    List<String> command = new ArrayList<>(List.of(System.getProperty("writers.python"), "-B"));
    Stream.of(arguments).forEach(argument -> command.add(argument.toString()));
    try (ChildProcess script = ChildProcess.start(command, Map.of(), temp.resolve("script.log"))) {
      assertThat(script.await()).as(script.output()).isZero();
    }
  }

  private double solveAndCheck(Path input, String options) {
    ResultFolder saved = new ResultFolder(temp.resolve("out"));
    CommandResult.solve(input, saved.folder(), options, "--overwrite --format parquet").expect(0);
    CommandResult.command("check", input, saved.folder()).expect(0);
    return saved.objectives().get("base");
  }

  /** Returns the objectives, with and without the column {@code subsystem}. */
  private List<Double> onEveryLayout(Path input) throws Exception {
    List<Double> objectives = new ArrayList<>();
    IntStream.of(1, 2, 16, 64)
        .forEach(parts -> objectives.add(solveAndCheck(input, "--partitions " + parts)));
    python("-c", DROP_SUBSYSTEMS, input);
    IntStream.of(2, 16, 64)
        .forEach(parts -> objectives.add(solveAndCheck(input, "--partitions " + parts)));
    return objectives;
  }

  private static void assertAllNear(List<Double> objectives, double optimum) {
    assertThat(objectives)
        .allSatisfy(
            each -> assertThat(each).isCloseTo(optimum, within(2e-6 * (1 + Math.abs(optimum)))));
  }

  private static Stream<String> withLarge(List<String> quick, String... large) {
    return Stream.concat(
        quick.stream(),
        System.getProperty("shared.large") == null ? Stream.of() : Stream.of(large));
  }

  static Stream<String> stochasticPrograms() {
    return withLarge(
        List.of(
            "LandS",
            "airlift",
            "stormG2_8",
            "4node_32",
            "fxm3_6",
            "pltexpA3_16",
            "sgpf5y3",
            "env_1200"),
        "stormG2_125",
        "4node_1024",
        "phone",
        "fxm4_6",
        "pltexpA5_6",
        "env_8232",
        "rand1_2000",
        "stormG2_1000");
  }

  @ParameterizedTest
  @MethodSource("stochasticPrograms")
  void aStochasticProgramGetsItsOptimum(String name) throws Exception {
    String file = name + ".cor.gz";
    python(data("../smps.py"), data("stochastic/" + file), temp.resolve("in"));
    assertAllNear(
        onEveryLayout(temp.resolve("in")),
        new ResultFolder(data("stochastic"))
            .numbers("expected.csv", "objective", "file")
            .get(file));
  }

  static Stream<String> workloads() {
    return withLarge(
        List.of("capacity 5 320", "regression 1500", "district 600"),
        "capacity 15 1000",
        "regression 20000",
        "district 20000");
  }

  @ParameterizedTest
  @MethodSource("workloads")
  void aWorkloadGetsOneOptimum(String workload) throws Exception {
    python(
        Stream.of(
                Stream.of(data("../workloads.py")),
                Stream.of(workload.split(" ")),
                Stream.of(temp.resolve("in")))
            .flatMap(words -> words)
            .toArray());
    List<Double> objectives = onEveryLayout(temp.resolve("in"));
    assertAllNear(objectives, objectives.get(0));
  }

  @Test
  void springsInTinyUnitsCostTheSame() throws Exception {
    Path input = temp.resolve("in");
    python(data("../workloads.py"), "springs", 14, input, 3);
    // Costs times 1e-8 and quantities times 1e-8 leave each weight times 1e8.
    python(
        "-c", SCALE_COLUMNS, input, "weight", 1e8, "lower", 1e-8, "upper", 1e-8, "initial", 1e-8);
    assertThat(solveAndCheck(input, "") / 1e-8).isCloseTo(13.005324, within(2e-6));
  }

  @ParameterizedTest
  @ValueSource(strings = {"--partitions 1", "--partitions 7"})
  void fairSharesUnderAStiffPenaltyGetTheirOptimum(String layout) throws Exception {
    python(data("../workloads.py"), "shares", 3000, 10_000, temp.resolve("in"));
    assertThat(solveAndCheck(temp.resolve("in"), layout)).isCloseTo(1.51796e8, within(500.0));
  }

  /**
   * HiGHS's simplex method has 353 fractional shipments here, and changes 15,632 from day to day.
   */
  @Test
  void aStockPlanIsMostlyWholeAndChangesLittle() throws Exception {
    List<Map<String, Double>> plans = new ArrayList<>();
    for (int day = 0; day < 2; day++) {
      Path input = temp.resolve("in" + day);
      python(data("../workloads.py"), "stock", 60, 200, day, input);
      Map<String, Double> plan =
          ResultFolder.solved(input, temp.resolve("out" + day))
              .numbers("solution.csv", "value", "name");
      assertThat(plan.values()).noneMatch(value -> value != 0 && Math.abs(value) < 1e-9);
      plan.keySet().removeIf(name -> !name.startsWith("ship"));
      plans.add(plan);
    }
    Map<String, Double> first = plans.get(0);
    assertThat(first).hasSize(48_000);
    assertThat(first.values().stream().filter(value -> value != Math.rint(value)).count())
        .isLessThanOrEqualTo(441);
    assertThat(
            first.keySet().stream()
                .filter(name -> Math.abs(first.get(name) - plans.get(1).get(name)) > 1e-9)
                .count())
        .isLessThanOrEqualTo(1500);
  }

  /** Its files give no sense. As a minimum it is unbounded, and its known optimum is a maximum. */
  @Test
  @EnabledIfSystemProperty(named = "shared.large", matches = ".*")
  void saphirGetsItsMaximum() throws Exception {
    python(data("../smps.py"), data("stochastic/saphir_50.cor.gz"), temp.resolve("in"));

    assertAllNear(List.of(solveAndCheck(temp.resolve("in"), "--maximise")), 129_505_616.3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--partitions 2", "--partitions 64", "--partitions 6 --engine spark"})
  void aCapacityPlanOverTimeGetsItsOptimum(String layout) {
    String file = "four-buses.mps.gz";
    assertAllNear(
        List.of(solveAndCheck(data("energy/" + file), layout)),
        new ResultFolder(data("energy")).numbers("expected.csv", "objective", "file").get(file));
  }
}
