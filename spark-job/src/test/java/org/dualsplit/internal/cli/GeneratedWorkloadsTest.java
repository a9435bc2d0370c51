package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GeneratedWorkloadsTest {
  @TempDir Path temp;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "assign --subsystems 100 --items 12",
        "supply --subsystems 10 --periods 8",
        "traffic --subsystems 60 --nodes 15",
        "week --subsystems 20 --periods 6",
        "heat --side 4",
        "springs --subsystems 12"
      })
  void eachIsSolvedAndChecked(String kind) {
    Path input = temp.resolve("problem");
    Path out = temp.resolve("result");
    CommandResult.command("generate", kind, "--scenarios 2 --out", input).expect(0);
    CommandResult.solve(input, out).expect(0);
    CommandResult.command("check", input, out).expect(0);
    assertThat(new ResultFolder(out).objectives()).hasSize(2).doesNotContainValue(0.0);
  }

  @Test
  void capacityIsOneProblemWithOneOptimumOnAnyPartitions() throws IOException {
    Path input = temp.resolve("problem");
    CommandResult.command("generate capacity --scenarios 80 --plants 4 --out", input).expect(0);
    ResultFolder whole = new ResultFolder(temp.resolve("whole"));
    ResultFolder spread = new ResultFolder(temp.resolve("spread"));
    CommandResult.solve(input, whole.folder(), "--partitions 1").expect(0);
    CommandResult.solve(input, spread.folder(), "--partitions 5 --engine spark").expect(0);
    CommandResult.command("check", input, spread.folder()).expect(0);
    assertThat(whole.objectives()).hasSize(1);
    ResultFolder.assertNear(spread.objectives(), whole.objectives(), 1e-8);
    assertThat(spread.record().at("/choices").toString())
        .contains("\"0 shared rows and 5 shared variables");
    assertThat(
            CommandResult.command(
                    "generate capacity --scenarios 3 --subsystems 4 --out", temp.resolve("both"))
                .expect(2)
                .err())
        .contains("not both");
  }

  @Test
  void sparkWritesTheSameBytesAsThreads() throws IOException {
    for (String engine : new String[] {"local", "spark"}) {
      CommandResult.command(
              "generate traffic --subsystems 60 --scenarios 2 --engine",
              engine,
              "--out",
              temp.resolve(engine))
          .expect(0);
    }
    assertThat(new ResultFolder(temp.resolve("local")).names())
        .filteredOn(name -> name.endsWith(".csv"))
        .hasSize(4)
        .allSatisfy(
            name ->
                assertThat(temp.resolve("spark").resolve(name))
                    .hasSameBinaryContentAs(temp.resolve("local").resolve(name)));
  }

  @Test
  void anOptionOfAnotherKindIsRefused() {
    assertThat(CommandResult.command("generate heat --subsystems 9 --out", temp).expect(2).err())
        .contains("--subsystems does not apply to heat");
  }
}
