package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The paper's results, through the command line. */
class PaperTest {
  @TempDir Path temp;

  private static Path aircraft() {
    return Path.of(System.getProperty("shared.data"), "control", "aircraft");
  }

  private Map<String, Double> meanRounds(Path input, String options) {
    ResultFolder saved = new ResultFolder(temp.resolve("compared"));
    CommandResult.command("compare", input, "--method paper", options, "--out", saved.folder())
        .expect(0);
    return saved.numbers("compare.csv", "rounds_mean", "metric");
  }

  @Tag("shared-data")
  @ParameterizedTest
  @ValueSource(
      strings = {
        "--splitting 1",
        "--splitting 2",
        "--splitting 1 --method paper --metric condition --curvature kkt",
        "--splitting 2 --method paper --metric exact"
      })
  void aircraftHasItsObjectivesAndFirstInputs(String options) {
    ResultFolder saved = new ResultFolder(temp);
    ResultFolder expected = new ResultFolder(aircraft());
    CommandResult.solve(aircraft(), temp, options, "--tolerance 1e-8").expect(0);
    ResultFolder.assertNear(
        saved.objectives(), expected.numbers("expected.csv", "objective", "scenario"), 1e-6);
    Map<String, Double> values = saved.numbers("solution.csv", "value", "scenario", "name", "step");
    for (String input : List.of("elevator", "flaperon")) {
      expected
          .numbers("expected.csv", "first_" + input, "scenario")
          .forEach(
              (scenario, first) ->
                  assertThat(values.get(scenario + "/" + input + "/0"))
                      .as(scenario)
                      .isCloseTo(first, within(1e-3)));
    }
  }

  @Tag("shared-data")
  @ParameterizedTest
  @CsvSource({
    "condition, 1, hessian, 15, 29",
    "condition, 1, kkt, 15, 29",
    "exact, 2, hessian, 15, 27",
    "global, 1, kkt, 1750, 1930"
  })
  void aircraftTakesThePapersRounds(
      String metric, int splitting, String curvature, double least, double most) {
    String options =
        "--metrics %s --splitting %d --curvature %s".formatted(metric, splitting, curvature);
    assertThat(meanRounds(aircraft(), options).get(metric)).isBetween(least, most);
  }

  /**
   * The smallest weight anywhere sets the global step, so at 30 subsystems it still beats Beck's.
   */
  @Test
  void networksRankTheMetricsAsTableThreeDoes() {
    Path input = temp.resolve("in");
    CommandResult.command("generate network --subsystems 100 --out", input).expect(0);
    Map<String, Double> rounds =
        meanRounds(input, "--metrics trace,equilibrate-2,beck,global --partitions 2");
    assertThat(Stream.of("trace", "equilibrate-2", "beck", "global").map(rounds::get).toList())
        .isSorted()
        .doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @CsvSource({
    "network --subsystems 5, trace, 2, summed over subsystems",
    "network --subsystems 5, beck, 2, (30)-(32)",
    "aircraft --scenarios 2, condition, 1, optimality gap"
  })
  void metricsSolveOnSparkAndSayWhatTheyAre(
      String problem, String metric, int splitting, String detail) throws IOException {
    Path input = temp.resolve("in");
    ResultFolder saved = new ResultFolder(temp.resolve("out"));
    CommandResult.command("generate", problem, "--out", input).expect(0);
    String options =
        "--metric %s --splitting %d --max-rounds 5 --partitions 2 --spread subsystem --overwrite"
            .formatted(metric, splitting);
    ResultFolder threads = new ResultFolder(temp.resolve("threads"));
    int status = CommandResult.solve(input, threads.folder(), options, "--engine local").status();
    CommandResult.solve(input, saved.folder(), options, "--engine spark").expect(status);
    saved.assertSameBits(threads);
    assertThat(saved.record().get("choices").toString()).contains(detail);
  }
}
