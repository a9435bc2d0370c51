package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs the manual's commands as they are printed, and checks the figures that it gives. */
class WorkedExamplesTest {
  @TempDir Path temp;

  private ResultFolder run(String page, String out, int status) throws IOException {
    String line =
        Files.readAllLines(CommandResult.PROJECT.resolve("docs").resolve(page)).stream()
            .filter(text -> text.endsWith("--out out/" + out))
            .findFirst()
            .orElseThrow();
    CommandResult.command(
            Stream.of(line.strip().split(" "))
                .skip(1)
                .<Object>map(
                    word ->
                        word.startsWith("out/")
                            ? temp.resolve(out)
                            : word.startsWith("examples/")
                                ? CommandResult.PROJECT.resolve(word)
                                : word)
                .toArray())
        .expect(status);
    return new ResultFolder(temp.resolve(out));
  }

  @ParameterizedTest
  @CsvSource({"newsvendor,20,-25", "careful,10,-20"})
  void theNewsvendor(String out, double order, double cost) throws IOException {
    ResultFolder saved = run("batches.md", out, 0);
    ResultFolder.assertNear(saved.objectives(), Map.of("all", cost), 1e-9);
    assertThat(saved.numbers("solution.csv", "value", "scenario", "name"))
        .containsEntry("null/order", order);
  }

  @Test
  void theProducts() throws IOException {
    assertThat(run("batches.md", "products", 1).rows("results.csv"))
        .extracting(
            row ->
                row.getString("product")
                    + " "
                    + row.getString(
                        row.getString("status").equals("optimal") ? "objective" : "status"))
        .containsExactlyInAnyOrder("bread 240", "milk 105", "salt infeasible");
  }

  @Test
  void theShortageOfSalt() throws IOException {
    ResultFolder saved = run("operations.md", "repaired", 1);
    ResultFolder.assertNear(
        saved.numbers("repairs.csv", "change", "product", "name"),
        Map.of("salt/demand", 3.0),
        1e-7);
    ResultFolder.assertNear(
        saved.numbers("results.csv", "objective", "product"),
        Map.of("bread", 240.0, "milk", 105.0, "salt", 15.0),
        1e-7);
    CommandResult.command("check", CommandResult.EXAMPLES.resolve("products"), saved.folder())
        .expect(0);
  }

  @Test
  void theAircraftPitchesUpAndLevelsOffWithinItsLimits() throws IOException {
    ResultFolder saved = run("operations.md", "aircraft", 0);
    Map<String, Double> path = saved.numbers("trajectory.csv", "value", "name", "step");
    assertThat(path.get("pitch/40")).isCloseTo(10, within(0.5));
    assertThat(path.get("pitch/100")).isCloseTo(0, within(0.5));
    assertThat(
            IntStream.rangeClosed(1, 100)
                .mapToDouble(step -> Math.abs(path.get("attack/" + step)))
                .max()
                .orElseThrow())
        .isBetween(0.5, 0.51);
    assertThat(saved.folder().resolve("report.html"))
        .content()
        .contains("pitch", "elevator", "<svg");
  }
}
