package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RepeatabilityTest {
  private static final String CUT = "--spread subsystem --metric cluster --partitions 3";

  @TempDir static Path shared;
  @TempDir Path temp;

  @BeforeAll
  static void generate() {
    CommandResult.command("generate network --subsystems 12 --scenarios 2 --out", shared).expect(0);
  }

  private ResultFolder solve(Path input, String name, Object... options) {
    CommandResult.solve(input, temp.resolve(name), options).expect(0);
    return new ResultFolder(temp.resolve(name));
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "jacobi", "block", "exact"})
  void warmStartFromItsOwnResultStopsAtTheFirstCheck(String metric) {
    ResultFolder first = solve(shared, "first");
    ResultFolder again = solve(shared, "again", "--metric", metric, "--warm-start", first.folder());
    assertThat(again.rounds().values()).allMatch(rounds -> rounds <= 1);
    ResultFolder.assertNear(again.objectives(), first.objectives(), 1e-6);
  }

  /** With no cache, every worker's state goes to disk and back between any two tasks. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "--spread subsystem --metric cluster --tolerance 1e-2",
        "--spread subsystem --metric exact",
        "--spread subsystem --method interior --tolerance 1e-2",
        "--spread scenario"
      })
  void neitherTaskOrderNorCheckpointsNorLackOfCacheChangeABit(String way) throws IOException {
    Path input = temp.resolve("in");
    CommandResult.command("generate network --subsystems 6 --out", input).expect(0);
    ResultFolder inTurn = solve(input, "serial", way, "--partitions 3 --master local[1]");
    System.setProperty("spark.memory.fraction", "0.000001");
    try {
      solve(input, "racing", way, "--partitions 3 --master local[3] --checkpoint-seconds 0")
          .assertSameBits(inTurn);
    } finally {
      System.clearProperty("spark.memory.fraction");
    }
  }

  @Test
  void threadsRepeatTheirBitsWithCheckpointsOrWithout() throws IOException {
    ResultFolder saving = solve(shared, "saving", CUT, "--checkpoint-seconds 0");
    assertThat(saving.record().at("/recovery/checkpoints").asInt()).isPositive();
    saving.assertSameBits(solve(shared, "plain", CUT));
  }

  @Test
  void shuffledRowsChangeNoNumber() throws IOException {
    Path shuffled = Files.createDirectory(temp.resolve("shuffled"));
    for (String name : new ResultFolder(shared).names()) {
      if (name.endsWith(".csv")) {
        List<String> lines = new ArrayList<>(Files.readAllLines(shared.resolve(name)));
        Collections.shuffle(lines.subList(1, lines.size()), new Random(5));
        Files.write(shuffled.resolve(name), lines);
      }
    }
    String[] keys = {"scenario", "name", "step"};
    assertThat(solve(shuffled, "after", CUT).numbers("solution.csv", "value", keys))
        .isEqualTo(solve(shared, "before", CUT).numbers("solution.csv", "value", keys));
  }

  @Test
  void oddNamesChangeNothingAndStillMatch() throws IOException {
    List<String> odd = List.of("007", "NA", "=1+1", "a,b", "say \"\"hi\"\"", "Ünï∞", "-x");
    Path input = chain(odd.size() - 1, odd::get);
    ResultFolder first = solve(input, "first", "--spread subsystem --partitions 2");
    ResultFolder.assertNear(
        first.objectives(), Map.of("base", optimumOfChain(odd.size() - 1)), 1e-5);
    CommandResult.command("check", input, first.folder()).expect(0);
    assertThat(solve(input, "again", "--warm-start", first.folder()).rounds().get("base"))
        .isLessThanOrEqualTo(1);
  }

  @Test
  void fewRowsOnManyPartitionsAgree() throws IOException {
    for (int rows = 1; rows <= 10; rows++) {
      Path input = chain(rows, j -> "x" + j);
      for (int parts = 1; parts <= 12; parts++) {
        ResultFolder saved =
            solve(input, rows + "-" + parts, "--spread subsystem --partitions", parts);
        ResultFolder.assertNear(saved.objectives(), Map.of("base", optimumOfChain(rows)), 1e-5);
      }
    }
    ResultFolder onSpark =
        solve(chain(3, j -> "x" + j), "spark", "--spread subsystem --partitions 12 --engine spark");
    ResultFolder.assertNear(onSpark.objectives(), Map.of("base", optimumOfChain(3)), 1e-5);
  }

  /** Minimise Σ ½x² − j·x with all the x equal, so each is the mean of 0 to {@code rows}. */
  private Path chain(int rows, IntFunction<String> name) throws IOException {
    StringBuilder variables = new StringBuilder("name,subsystem,quadratic,linear\n");
    StringBuilder constraints = new StringBuilder("name,lower,upper\n");
    StringBuilder coefficients = new StringBuilder("constraint,variable,value\n");
    for (int j = 0; j <= rows; j++) {
      String own = "\"" + name.apply(j) + "\"";
      variables.append(own + "," + own + ",1," + -j + "\n");
      if (j > 0) {
        constraints.append(own + ",0,0\n");
        coefficients.append(own + "," + own + ",1\n" + own + ",\"" + name.apply(j - 1) + "\",-1\n");
      }
    }
    Path folder = Files.createTempDirectory(temp, "chain");
    Files.writeString(folder.resolve("variables.csv"), variables);
    Files.writeString(folder.resolve("constraints.csv"), constraints);
    Files.writeString(folder.resolve("coefficients.csv"), coefficients);
    return folder;
  }

  private static double optimumOfChain(int rows) {
    return -(rows + 1) * rows * rows / 8.0;
  }
}
