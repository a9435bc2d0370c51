package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Warm starts from the result of a problem that has other variables and rows. */
class WarmStartByNameTest {
  @TempDir Path temp;

  /** Each of x[first] to x[last] is drawn to a target, and every three neighbours share a cap. */
  private Path chain(String name, int first, int last) throws IOException {
    Path folder = Files.createDirectory(temp.resolve(name));
    append(folder, "variables", "name,quadratic,linear,lower");
    append(folder, "constraints", "name,upper");
    append(folder, "coefficients", "constraint,variable,value");
    for (int j = first; j <= last; j++) {
      append(folder, "variables", "x" + j + "," + (1 + j % 4) + "," + (-3 - j * j % 7) + ",0");
    }
    for (int i = first; i + 2 <= last; i++) {
      append(folder, "constraints", "cap" + i + "," + (2 + i % 3));
      for (int j = i; j <= i + 2; j++) {
        append(folder, "coefficients", "cap" + i + ",x" + j + ",1");
      }
    }
    return folder;
  }

  private static void append(Path folder, String table, String line) throws IOException {
    Files.writeString(
        folder.resolve(table + ".csv"),
        line + "\n",
        StandardOpenOption.CREATE,
        StandardOpenOption.APPEND);
  }

  private ResultFolder solve(Path input, String out, Object... options) {
    return ResultFolder.solved(input, temp.resolve(out), options);
  }

  /** The added names shift every other one's place and leave the optimum as it was. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "--engine local --partitions 1",
        "--engine local --partitions 3",
        "--engine spark --master local[2] --partitions 2"
      })
  void aStartThatIsStillOptimalNeedsNoRound(String layout) throws IOException {
    Path before = chain("before", 0, 60);
    append(before, "variables", "gone,1,0,0");
    append(before, "constraints", "dropped,-1");
    append(before, "coefficients", "dropped,gone,-1");
    Path after = chain("after", 0, 60);
    append(after, "variables", "added,1,0,0");
    append(after, "constraints", "another,99");
    append(after, "coefficients", "another,added,1\nanother,x7,1");

    ResultFolder earlier = solve(before, "earlier", "--tolerance 1e-10");
    ResultFolder warm = solve(after, "warm", layout, "--warm-start", earlier.folder());

    assertThat(warm.rounds().get("base")).isZero();
    ResultFolder.assertNear(warm.objectives(), solve(after, "cold").objectives(), 1e-6);
  }

  @Test
  void aStartFromAnOverlappingProblemReachesTheNewOptimum() throws IOException {
    ResultFolder earlier = solve(chain("before", 0, 60), "earlier");
    Path after = chain("after", 5, 70);
    ResultFolder cold = solve(after, "cold", "--tolerance 1e-9");
    for (String method : List.of("auto", "paper", "quasi-newton")) {
      ResultFolder warm =
          solve(after, method, "--partitions 2 --method", method, "--warm-start", earlier.folder());
      ResultFolder.assertNear(warm.objectives(), cold.objectives(), 1e-5);
    }
  }
}
