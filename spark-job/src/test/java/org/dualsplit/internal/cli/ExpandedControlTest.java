package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.dualsplit.internal.cli.RandomControlTables.Feature;
import org.dualsplit.internal.harness.ControlExpansion;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Steps, rates and outputs give the answer of the same problem written out in general tables. */
class ExpandedControlTest {
  private static final String ACCURATELY =
      "--tolerance 1e-9 --horizon " + RandomControlTables.HORIZON;

  /** More subsystems than a gathered row may span, so that the shared outputs are summed. */
  private static final int MANY_ROOMS = 66;

  @TempDir static Path shared;
  private static Path whole;
  private static ExpandedAnswer wholeAnswer;

  @TempDir Path temp;

  /** Numbers by scenario, name and step. */
  private record ExpandedAnswer(
      Map<String, Double> objectives, Map<String, Double> values, Map<String, Double> prices) {
    static ExpandedAnswer of(Path input, Path work) throws IOException {
      ExpandedAnswer answer = new ExpandedAnswer(new TreeMap<>(), new TreeMap<>(), new TreeMap<>());
      for (String scenario : List.of("cold", "mild")) {
        Path general =
            ControlExpansion.write(
                input, RandomControlTables.HORIZON, scenario, work.resolve(scenario));
        ResultFolder result =
            ResultFolder.solved(general, general.resolve("out"), "--tolerance 1e-10");
        answer.objectives.put(scenario, result.objectives().get("base"));
        Map<String, Double> values = new HashMap<>(result.numbers("solution.csv", "value", "name"));
        // An output with no weight is only a constraint.
        result.numbers("prices.csv", "activity", "name").forEach(values::putIfAbsent);
        rename(values, scenario, answer.values);
        rename(result.numbers("prices.csv", "price", "name"), scenario, answer.prices);
      }
      return answer;
    }

    private static void rename(
        Map<String, Double> numbers, String scenario, Map<String, Double> into) {
      numbers.forEach(
          (name, number) -> {
            if (!name.contains(":")) {
              into.put(scenario + "/" + name.replace('@', '/'), number);
            }
          });
    }

    void assertMatches(ResultFolder result) {
      ResultFolder.assertNear(result.objectives(), objectives, 1e-6);
      ResultFolder.assertNear(
          result.numbers("solution.csv", "value", "scenario", "name", "step"), values, 1e-6);
      ResultFolder.assertNear(
          result.numbers("prices.csv", "price", "scenario", "name", "step"), prices, 1e-6);
    }
  }

  @BeforeAll
  static void expandTheWhole() throws IOException {
    whole =
        RandomControlTables.of(EnumSet.allOf(Feature.class), MANY_ROOMS)
            .write(shared.resolve("whole"));
    wholeAnswer = ExpandedAnswer.of(whole, shared);
  }

  private void assertAgrees(Set<Feature> features) throws IOException {
    Path input = RandomControlTables.of(features, 6).write(temp.resolve("input"));
    ExpandedAnswer expected = ExpandedAnswer.of(input, temp);
    for (String method : List.of("interior", "quasi-newton")) {
      expected.assertMatches(
          ResultFolder.solved(
              input, temp.resolve(method), ACCURATELY, "--partitions 3 --method", method));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"STEPS", "RATES", "OUTPUTS"})
  void eachFeatureAlone(Feature feature) throws IOException {
    assertAgrees(Set.of(feature, Feature.SUBSYSTEMS));
  }

  @Test
  void allTogetherWithNoSubsystemsNamed() throws IOException {
    assertAgrees(Set.of(Feature.STEPS, Feature.RATES, Feature.OUTPUTS));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--partitions 1",
        "--partitions 4",
        "--spread scenario --partitions 2 --method quasi-newton",
        "--partitions 3 --method quasi-newton",
        "--partitions 3 --metric block",
        "--partitions 2 --metric jacobi",
        "--partitions 2 --splitting 1",
        "--partitions 2 --method paper"
      })
  void allTogether(String options) {
    wholeAnswer.assertMatches(ResultFolder.solved(whole, temp, ACCURATELY, options));
  }

  @Test
  void allTogetherOnSparkFromParquet() {
    Path parquet = ParquetCopy.of(whole, temp.resolve("input"));
    wholeAnswer.assertMatches(
        ResultFolder.solved(
            parquet,
            temp.resolve("out"),
            ACCURATELY,
            "--format csv --engine spark --master local[2] --partitions 2"));
  }

  @Test
  void aParquetResultIsAnOptimalWarmStart() {
    ResultFolder first =
        ResultFolder.solved(whole, temp.resolve("first"), ACCURATELY, "--format parquet");
    ResultFolder again =
        ResultFolder.solved(
            whole,
            temp.resolve("again"),
            "--partitions 3 --horizon " + RandomControlTables.HORIZON,
            "--warm-start",
            first.folder());
    assertThat(again.rounds().values()).containsOnly(0.0);
    wholeAnswer.assertMatches(again);
  }

  /** Else the tests above would pass with these bounds ignored. */
  @Test
  void theLimitsBind() {
    assertThat(wholeAnswer.prices.get("cold/supply/2")).isLessThan(-0.01);
    assertThat(wholeAnswer.prices.get("mild/heat1/0")).isLessThan(-0.01);
    assertThat(Math.abs(wholeAnswer.prices.get("cold/step/1"))).isGreaterThan(0.01);
  }
}
