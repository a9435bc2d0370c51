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
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Problems whose subsystems share variables, on any number of partitions. The scripts beside the
 * data write them as tables. {@code -Dshared.large} adds the sizes that take minutes.
 */
@Tag("shared-data")
@EnabledIfSystemProperty(named = "writers.python", matches = ".+")
class SharedVariablesDataTest {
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

  @ParameterizedTest
  @ValueSource(strings = {"--partitions 2", "--partitions 64", "--partitions 6 --engine spark"})
  void aCapacityPlanOverTimeGetsItsOptimum(String layout) {
    String file = "four-buses.mps.gz";
    assertAllNear(
        List.of(solveAndCheck(data("energy/" + file), layout)),
        new ResultFolder(data("energy")).numbers("expected.csv", "objective", "file").get(file));
  }
}
