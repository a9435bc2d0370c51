package org.dualsplit.internal.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.dualsplit.internal.cli.CommandResult;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Files in many dialects, against what their collections publish. */
@Tag("shared-data")
class PublishedMpsTest {
  private static Path folder(String name) {
    return Path.of(System.getProperty("shared.data"), name);
  }

  private static ProblemSummary load(Path file) {
    try (Engine engine = new ThreadEngine(1);
        LoadedProblem loaded =
            ProblemLoader.load(engine, ProblemInputs.open(file.toString(), false), null, 1)) {
      return loaded.summary();
    }
  }

  static Stream<Arguments> files() {
    return CsvRows.read(Location.of(folder("mps") + "/expected.csv")).stream()
        .map(row -> arguments(row.get("file"), row.get("status"), row.get("objective")));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("files")
  void noFileGetsAFalseVerdictAndOnlyIntegersAreRefused(
      String name, String status, String objective, @TempDir Path temp) {
    Path file = folder("mps").resolve(name);
    Path out = temp.resolve("out");
    CommandResult ran = CommandResult.solve(file, out, "--engine local --max-rounds 5000");
    if (status.equals("refused")) {
      assertThat(ran.expect(2).err()).contains("--relax-integers");
      CommandResult.solve(file, out, "--engine local --relax-integers").expect(0);
    } else {
      Map<String, String> result = CsvRows.read(Location.of(out + "/results.csv")).get(0);
      assertThat(result.get("status")).isEqualTo(status);
      if (!objective.isEmpty()) {
        double expected = Double.parseDouble(objective);
        assertThat(Double.parseDouble(result.get("objective")))
            .isCloseTo(expected, within(2e-5 * (1 + Math.abs(expected))));
      }
    }
    CommandResult.command("check", file, out).expect(0);
  }

  /** Netlib counts the objective among the rows, and its costs among the entries. */
  @ParameterizedTest
  @CsvSource({
    "afiro,28,32,88",
    "blend,75,83,521",
    "e226,224,282,2767",
    "forplan,162,421,4916",
    "kb2,44,41,291",
    "sc50a,51,48,131",
    "sc105,106,103,281",
    "stocfor1,118,111,474"
  })
  void netlibFilesHaveTheirPublishedSizes(String name, int rows, int columns, int entries) {
    Path file = folder("mps").resolve(name + ".mps.gz");
    ProblemSummary summary = load(file);
    long costs =
        Reading.of(file, Table.VARIABLES).column(Column.LINEAR).stream()
            .filter(Objects::nonNull)
            .count();
    assertThat(new long[] {summary.rows() + 1, summary.variables(), summary.entries() + costs})
        .containsExactly(rows, columns, entries);
  }
}
