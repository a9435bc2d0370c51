package org.dualsplit.internal.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.dualsplit.internal.cli.CommandResult;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.Table;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Files from PuLP, Pyomo, pandas, Arrow, Dask and PySpark. -Dwriters.python names a Python that has
 * them.
 */
@Tag("real-writers")
class RealWritersTest {
  @TempDir static Path written;

  @TempDir Path out;

  @BeforeAll
  static void write() throws Exception {
    String python = System.getProperty("writers.python");
    assumeTrue(python != null, "writers.python is not set");
    Path log = written.resolve("log");
    Path script = CommandResult.PROJECT.resolve("spark-job/src/test/python/real_writers.py");
    ProcessBuilder builder = new ProcessBuilder(python, script.toString(), written.toString());
    builder.environment().put("PYSPARK_PYTHON", python);
    builder.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
    builder.environment().remove("SPARK_HOME");
    Process process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      assertThat(process.waitFor(10, TimeUnit.MINUTES)).isTrue();
    } finally {
      process.destroyForcibly();
    }
    assertThat(process.exitValue()).as(Files.readString(log)).isZero();
  }

  static Stream<Path> problems() throws IOException {
    return Files.list(written.resolve("problems")).sorted();
  }

  static Stream<Path> labels() throws IOException {
    return Files.list(written.resolve("labels")).sorted();
  }

  private Map<String, Double> objectives(Path input, String options) {
    CommandResult.solve(input, out, "--engine local", options).expect(0);
    return CsvRows.read(Location.of(out + "/results.csv")).stream()
        .collect(
            Collectors.toMap(
                row -> row.get("scenario"), row -> Double.valueOf(row.get("objective"))));
  }

  @ParameterizedTest
  @MethodSource("problems")
  void tablesGiveTheSameAnswerFromEveryWriter(Path problem) {
    Map<String, Double> objectives = objectives(problem, "");
    assertThat(objectives).containsOnlyKeys("dry/hot: 5%", "wet");
    assertThat(objectives.get("dry/hot: 5%")).isCloseTo(1, within(1e-4));
    assertThat(objectives.get("wet")).isCloseTo(4, within(1e-4));
    assertThat(Reading.of(problem, Table.VARIABLES).column(Column.NAME))
        .containsExactlyInAnyOrder("pipe 5\", a\\b", "é");
  }

  @ParameterizedTest
  @MethodSource("labels")
  void typedNamesReadAsPandasPrintsThem(Path problem) {
    Reading reading = Reading.of(problem, Table.VARIABLES);
    assertThat(reading.faults).isEmpty();
    assertThat(reading.column(Column.NAME))
        .isNotEmpty()
        .isEqualTo(reading.column(Column.SUBSYSTEM));
  }

  @ParameterizedTest
  @CsvSource({"pulp.mps,27", "pulp-objsense.mps,27", "pyomo.mps,8", "pulp.lp,27", "pyomo.lp,8"})
  void modelsKeepTheirSense(String file, double maximum) {
    assertThat(objectives(written.resolve(file), "--relax-integers").get("base"))
        .isCloseTo(maximum, within(1e-3));
  }

  @ParameterizedTest
  @CsvSource({
    "arrow-bare-partitions,COLUMN=VALUE",
    "pandas-split-range,column 'name' is missing",
    "dask-one-header,variables/1.part",
    "spark-no-header,is missing",
    "spark-orc,.orc: a part must be",
    "spark-snappy-csv,.snappy: CSV must be"
  })
  void whatCannotBeReadIsRefusedWithItsCause(String name, String cause) {
    assertThat(
            CommandResult.solve(written.resolve("refused/" + name), out, "--engine local")
                .expect(2)
                .err())
        .contains(cause);
  }
}
