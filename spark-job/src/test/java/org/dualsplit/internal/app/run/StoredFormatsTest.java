package org.dualsplit.internal.app.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;
import org.dualsplit.internal.cli.CommandResult;
import org.dualsplit.internal.cli.ResultFolder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What was stored in each released format still opens. Never rewrite a version's folder. */
class StoredFormatsTest {
  private static final Path STORED = Path.of("src/test/resources/stored/1");
  private static final Path PROBLEM = STORED.resolve("problem");
  private static final ResultFolder RESULT = new ResultFolder(STORED.resolve("result-csv"));

  @TempDir Path out;

  private void copy(String folder) throws IOException {
    FileUtils.copyDirectory(STORED.resolve(folder).toFile(), out.toFile());
  }

  @ParameterizedTest
  @ValueSource(strings = {"result-csv", "result-parquet"})
  void aResultIsCheckedAndStartedFrom(String folder) {
    CommandResult.command("check", PROBLEM, STORED.resolve(folder)).expect(0);
    CommandResult.solve(PROBLEM, out, "--method quasi-newton --warm-start", STORED.resolve(folder))
        .expect(1);
    ResultFolder warm = new ResultFolder(out);
    ResultFolder.assertNear(warm.objectives(), RESULT.objectives(), 1e-5);
    assertThat(warm.rounds().get("behind")).isLessThan(RESULT.rounds().get("behind") / 2);
  }

  @Test
  void aCheckpointOfVersionOneResumesAndJudgesItsScenariosAgain() throws IOException {
    copy("interrupted");
    CommandResult.solve(PROBLEM, out, "--resume").expect(1);
    CommandResult.command("check", PROBLEM, out).expect(0);
    ResultFolder resumed = new ResultFolder(out);
    ResultFolder.assertNear(resumed.objectives(), RESULT.objectives(), 1e-5);
    assertThat(resumed.record().at("/recovery/resumed_at_round").asInt()).isPositive();
    assertThat(out.resolve("report.html"))
        .content()
        .contains("the certificate for scenario too fast", "speed in behind");
    assertThat(out.resolve("conflicts.csv")).content().contains("too fast,variable,speed");
  }

  @Test
  void versionTwoIsCheckedStartedFromAndResumed(@TempDir Path warm) throws IOException {
    Path stored = STORED.resolveSibling("2");
    CommandResult.command("check", PROBLEM, stored.resolve("result-csv")).expect(0);
    CommandResult.solve(PROBLEM, warm, "--warm-start", stored.resolve("result-csv")).expect(1);
    // Today's rule asks a little more of the point than version 2 did.
    assertThat(new ResultFolder(warm).rounds().get("behind")).isLessThan(5);

    FileUtils.copyDirectory(stored.resolve("interrupted").toFile(), out.toFile());
    CommandResult resumed = CommandResult.solve(PROBLEM, out, "--resume").expect(1);
    assertThat(resumed.out() + resumed.err())
        .contains("scenarios finished: 2", "is irreducible", "bound of variable speed");
    assertThat(new ResultFolder(out).record().at("/recovery/scenarios_of_version_2").asInt())
        .isEqualTo(2);
    CommandResult.command("check", PROBLEM, out).expect(0);
    ResultFolder.assertNear(new ResultFolder(out).objectives(), RESULT.objectives(), 1e-5);
  }

  @Test
  void aGeneratedProblemIsSolvedAndReplaced(@TempDir Path answer) throws IOException {
    copy("generated");
    CommandResult.solve(out, answer).expect(0);
    CommandResult.command("generate aircraft --scenarios 1 --overwrite --out", out).expect(0);
    assertThat(new ResultFolder(out).names())
        .contains("states.csv")
        .doesNotContain("variables.parquet");
  }
}
