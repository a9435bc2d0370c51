package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.univocity.parsers.common.record.Record;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Published LP and SMPS files, against their published optima. */
@Tag("shared-data")
class PublicFilesTest {
  @TempDir Path temp;

  private static Path data(String path) {
    return Path.of(System.getProperty("shared.data"), path);
  }

  private void assertAsExpected(String folder, String file, String options) {
    Record expected =
        new ResultFolder(data(folder))
            .rows("expected.csv").stream()
                .filter(row -> row.getString("file").equals(file))
                .findAny()
                .orElseThrow();
    Path input = data(folder).resolve(file);
    String status = expected.getString("status");
    CommandResult.solve(input, temp, options).expect(status.equals("optimal") ? 0 : 1);
    CommandResult.command("check", input, temp).expect(0);
    Record result = new ResultFolder(temp).rows("results.csv").get(0);
    assertThat(result.getString("status")).matches(status);
    if (status.equals("optimal")) {
      double optimum = expected.getDouble("objective");
      assertThat(result.getDouble("objective"))
          .isCloseTo(optimum, within(2e-6 * (1e-3 + Math.abs(optimum))));
    }
  }

  /** The published value of 1451.lp is for x ≥ 2, where the file says x − 1 ≥ 2. */
  static List<String> lpFiles() {
    return new ResultFolder(data("lp-format"))
        .rows("expected.csv").stream()
            .map(row -> row.getString("file"))
            .filter(file -> !file.equals("1451.lp"))
            .toList();
  }

  @ParameterizedTest
  @MethodSource("lpFiles")
  void lpFormat(String file) {
    assertAsExpected("lp-format", file, "--relax-integers");
  }

  @ParameterizedTest
  @ValueSource(strings = {"model-energy.lp.gz", "scigrid-de.lp.gz"})
  void energyModels(String file) {
    assertAsExpected("energy", file, "");
  }

  @ParameterizedTest
  @CsvSource({
    "LandS,1",
    "airlift,2",
    "chem,3",
    "4node_32,4",
    "fxm3_6,1",
    "pltexpA3_16,7",
    "sgpf5y3,2",
    "stocfor2,16",
    "stormG2_8,2"
  })
  void smps(String name, int partitions) {
    assertAsExpected("stochastic", name + ".cor.gz", "--partitions " + partitions);
  }
}
