package org.dualsplit.internal.io.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import org.dualsplit.internal.cli.CommandResult;
import org.dualsplit.internal.cli.ResultFolder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The pages that the commands write. */
class RealRunsTest {
  @TempDir Path folder;

  private Browser.Seen open(Browser browser, String name) throws Exception {
    Browser.Seen seen =
        browser.open(name, Files.readString(folder.resolve(name + "/report.html")), 1000);
    assertThat(seen.misplaced()).isEmpty();
    return seen;
  }

  @Test
  void aBatchSpreadByScenarioStillHasCurves() throws Exception {
    Browser browser = Browser.find(folder);
    Path problem = folder.resolve("problem");
    CommandResult.command("generate aircraft --scenarios 20 --out", problem).expect(0);
    CommandResult.solve(problem, folder.resolve("aircraft"), "--spread scenario --partitions 2")
        .expect(0);
    Browser.Seen run = open(browser, "aircraft");
    assertThat(run.headings()).contains("Trajectories", "Spread over scenarios");
    assertThat(run.curves().get(0)).hasSizeGreaterThan(2);

    CommandResult.command(
            "compare",
            problem,
            "--metrics jacobi,exact --method paper --spread scenario --out",
            folder.resolve("metrics"))
        .expect(0);
    assertThat(open(browser, "metrics").curves())
        .hasSize(2)
        .allSatisfy(
            curve -> {
              assertThat(curve).hasSizeGreaterThan(3);
              assertThat(curve.get(curve.size() - 1))
                  .as("ends at its lowest")
                  .isEqualTo(Collections.max(curve));
            });
  }

  @Test
  void anInfeasibleRunNamesTheConflict() throws Exception {
    Browser browser = Browser.find(folder);
    Path problem =
        Files.writeString(
            folder.resolve("p.mps"),
            "ROWS\n G least\n L most\nCOLUMNS\n x least 1 most 1\nRHS\n least 2 most 1\nENDATA\n");
    CommandResult.solve(problem, folder.resolve("infeasible")).expect(1);
    assertThat(open(browser, "infeasible").rows())
        .map(row -> row.subList(0, 2))
        .contains(List.of("least", "lower"), List.of("most", "upper"));
  }

  @Test
  void theDistrictShowsItsFeederAtTheLimit() throws Exception {
    Browser browser = Browser.find(folder);
    ResultFolder.solved(
        CommandResult.EXAMPLES.resolve("homes"), folder.resolve("homes"), "--horizon 24");
    Browser.Seen seen = open(browser, "homes");
    assertThat(seen.rows()).anyMatch(row -> row.get(0).equals("feeder") && row.get(3).equals("10"));
    assertThat(seen.text().substring(seen.text().indexOf("Trajectories")))
        .containsSubsequence("feeder", "elm_air", "elm_pump", "rate of ");
  }

  /** Intact, hydro makes its 180 for 2124, and gas the other 130 for 4322.5. */
  @Test
  void theOutagesAreRanked() throws Exception {
    Browser browser = Browser.find(folder);
    ResultFolder.solved(CommandResult.EXAMPLES.resolve("outages"), folder.resolve("outages"));
    String text = open(browser, "outages").text();
    assertThat(text.substring(text.indexOf("Worst scenarios"), text.indexOf("Convergence")))
        .containsSubsequence(
            "6446.5 in scenario intact", "north-east out", "north-centre out", "west-south out")
        .doesNotContain("east-port out");
  }
}
