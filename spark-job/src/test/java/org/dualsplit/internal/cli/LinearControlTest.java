package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A linear control problem has steps and replicas, which the simplex method must gather. */
class LinearControlTest {
  private static final int TANKS = 250;

  @TempDir Path temp;

  /** A line of tanks that leak, some of it into the next one, and must be kept above a level. */
  private Path writeTanks() throws IOException {
    List<String> states = new ArrayList<>(List.of("name,subsystem,lower,upper,initial"));
    List<String> inputs = new ArrayList<>(List.of("name,subsystem,linear,lower,upper"));
    List<String> dynamics = new ArrayList<>(List.of("state,source,value"));
    for (int i = 0; i < TANKS; i++) {
      states.add("level%s,tank%s,1,5,%s".formatted(i, i, 1 + i % 4));
      inputs.add("pump%s,tank%s,%s,0,2".formatted(i, i, 1 + i % 7));
      dynamics.add("level%s,level%s,0.8".formatted(i, i));
      dynamics.add("level%s,pump%s,1".formatted(i, i));
      if (i % 100 > 0) {
        dynamics.add("level%s,level%s,0.1".formatted(i, i - 1));
      }
    }
    Path folder = Files.createDirectories(temp.resolve("in"));
    Files.write(folder.resolve("states.csv"), states);
    Files.write(folder.resolve("inputs.csv"), inputs);
    Files.write(folder.resolve("dynamics.csv"), dynamics);
    return folder;
  }

  @ParameterizedTest
  @ValueSource(strings = {"--partitions 1", "--partitions 7", "--partitions 4 --engine spark"})
  void theSimplexMethodFindsTheInteriorMethodsOptimum(String layout) throws IOException {
    Path input = writeTanks();
    ResultFolder interior =
        ResultFolder.solved(input, temp.resolve("interior"), "--horizon 24 --method interior");
    ResultFolder simplex =
        ResultFolder.solved(input, temp.resolve("simplex"), "--horizon 24", layout);
    assertThat(simplex.record().get("choices").findValuesAsText("value"))
        .contains("simplex")
        .doesNotContain("interior");
    ResultFolder.assertNear(simplex.objectives(), interior.objectives(), 1e-7);
  }
}
