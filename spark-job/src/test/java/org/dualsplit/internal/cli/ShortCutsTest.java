package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the default method does to save rounds and stages, judged by the independent checker. */
class ShortCutsTest {
  @TempDir Path temp;

  private Path network(String options) {
    Path input = temp.resolve("in");
    CommandResult.command("generate network", options, "--out", input).expect(0);
    return input;
  }

  private ResultFolder solve(Path input, String name, String options) {
    ResultFolder saved = new ResultFolder(temp.resolve(name));
    CommandResult.solve(input, saved.folder(), options).expect(0);
    CommandResult.command("check", input, saved.folder()).expect(0);
    return saved;
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "--tight"})
  void ghostsThatStepByThemselvesFollowTheirOwners(String starts) throws IOException {
    Path input = network("--subsystems 40 --scenarios 3 " + starts);
    String way = "--metric block --spread subsystem --partitions ";
    ResultFolder whole = solve(input, "whole", way + 1);
    ResultFolder cut = solve(input, "cut", way + 3);
    ResultFolder.assertNear(cut.objectives(), whole.objectives(), 1e-6);
    ResultFolder.assertNear(cut.rounds(), whole.rounds(), 0.3);
    solve(input, "spark", way + "3 --engine spark").assertSameBits(cut);
  }

  @Test
  void oneStartOnALargeNetworkTakesBlocksByStep() throws IOException {
    Path input = network("--subsystems 600");
    ResultFolder saved = solve(input, "auto", "");
    assertThat(saved.record().get("choices").toString()).contains("each subsystem and step");
    ResultFolder.assertNear(
        saved.objectives(), solve(input, "block", "--metric block").objectives(), 1e-6);
  }

  @Test
  void aLongBatchIsSkimmedAndItsRestSolved() {
    Path input = network("--subsystems 150 --scenarios 150");
    Collection<Double> rounds = solve(input, "auto", "--partitions 1").rounds().values();
    assertThat(rounds).filteredOn(count -> count == 2).hasSizeGreaterThan(75);
    assertThat(rounds).anyMatch(count -> count > 3);
  }
}
