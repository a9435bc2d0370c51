package org.dualsplit.internal.app.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.dualsplit.internal.cli.CommandResult;
import org.dualsplit.internal.cli.ResultFolder;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ResumeTest {
  private static final String SLOWLY = "--metric block --spread subsystem --partitions";

  @TempDir static Path shared;
  @TempDir Path out;
  private static Path input;
  private static ResultFolder undisturbed;
  private static int rounds;

  @BeforeAll
  static void solveUndisturbed() {
    input = shared.resolve("in");
    undisturbed = new ResultFolder(shared.resolve("out"));
    CommandResult.command("generate network --subsystems 15 --tight --out", input).expect(0);
    CommandResult.solve(input, undisturbed.folder(), SLOWLY, 2).expect(0);
    rounds = undisturbed.rounds().values().iterator().next().intValue();
  }

  @BeforeEach
  void interrupt() throws IOException {
    InterruptedRun.solve(input.toString(), out.toString(), InterruptedRun.slowly(), rounds * 3 / 4);
    assertThat(new ResultFolder(out).names()).containsExactly("_dualsplit");
  }

  private Path find(String name) throws IOException {
    try (Stream<Path> files = Files.walk(out)) {
      return files.filter(file -> file.getFileName().toString().startsWith(name)).findAny().get();
    }
  }

  private void assertRefused(Path problem, String options, String cause) throws IOException {
    assertThat(CommandResult.solve(problem, out, "--resume", options).expect(2).err())
        .contains(cause);
    assertThat(new ResultFolder(out).hasCheckpoint()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 5})
  void goesOnUnderAnyPartitioning(int partitions) throws IOException {
    assertThat(CommandResult.solve(input, out).expect(2).err()).contains("--resume");
    CommandResult.solve(input, out, "--resume", SLOWLY, partitions).expect(0);
    ResultFolder resumed = new ResultFolder(out);
    ResultFolder.assertNear(resumed.objectives(), undisturbed.objectives(), 1e-5);
    assertThat(resumed.rounds().values()).allMatch(more -> more < rounds * 3 / 4);
    assertThat(resumed.record().at("/recovery/resumed_at_round").asInt()).isPositive();
    assertThat(resumed.rows("history.csv")).extracting(row -> row.getInt("round")).isSorted();
    assertThat(resumed.names()).isEqualTo(undisturbed.names());
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void fullDiskIsNamedAndLeavesARunThatResumes() throws IOException {
    Path full =
        Files.createSymbolicLink(out.resolve("_dualsplit/history.csv"), Path.of("/dev/full"));
    assertThat(CommandResult.solve(input, out, "--resume").expect(3).err())
        .contains("cannot write " + full, "--resume");
    assertThat(new ResultFolder(out).names()).containsExactly("_dualsplit");
    Files.delete(full);
    assertThat(CommandResult.solve(input, out, "--resume").expect(0).err()).contains("resuming");
    ResultFolder.assertNear(new ResultFolder(out).objectives(), undisturbed.objectives(), 1e-5);
  }

  @Test
  void refusesAMissingPart() throws IOException {
    Files.delete(find("worker-1"));
    assertRefused(input, "", "worker-1 is missing");
    CommandResult.solve(input, out, "--overwrite").expect(0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"worker-0", "checkpoint-0"})
  void refusesAChangedOrShortFile(String name) throws IOException {
    byte[] bytes = Files.readAllBytes(find(name));
    bytes[bytes.length / 2] ^= 1;
    Files.write(find(name), bytes);
    assertRefused(input, "", "has changed");
    Files.write(find(name), Arrays.copyOf(bytes, bytes.length / 3));
    assertRefused(input, "", "cut short");
  }

  @Test
  void refusesALaterFormat() throws IOException {
    byte[] bytes = Files.readAllBytes(find("checkpoint-0"));
    ByteBuffer.wrap(bytes).putInt(4, 4);
    CRC32C checksum = new CRC32C();
    checksum.update(bytes, 0, bytes.length - 4);
    ByteBuffer.wrap(bytes).putInt(bytes.length - 4, (int) checksum.getValue());
    Files.write(find("checkpoint-0"), bytes);
    assertRefused(input, "", "not version 1 to 3");
  }

  @Test
  void refusesAnotherProblem() throws IOException {
    assertRefused(CommandResult.EXAMPLES.resolve("cart"), "", "other input");
    assertRefused(input, "--horizon 9", "--horizon 10");
    assertRefused(input, "--tolerance 1e-3", "--tolerance");
  }
}
