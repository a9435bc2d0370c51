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

  /** Small sells 5 at 3 and large the other 2 at 2, so one more unit of room is worth 2. */
  @Test
  void thePlanIsSummedByFamily() throws Exception {
    Browser browser = Browser.find(folder);
    Path problem = Files.createDirectory(folder.resolve("problem"));
    Files.writeString(
        problem.resolve("variables.csv"),
        "name,linear,lower,upper\n\"('large', 1)\",2,0,5\nlarge_2,1,0,5\n<small>,3,0,5\n");
    Files.writeString(
        problem.resolve("coefficients.csv"),
        "constraint,variable,value\nroom1,\"('large', 1)\",1\nroom1,large_2,1\nroom1,<small>,1\nroom2,<small>,1\n");
    Files.writeString(problem.resolve("constraints.csv"), "name,upper\nroom1,7\nroom2,50\n");
    ResultFolder.solved(problem, folder.resolve("first"), "--maximise --partitions 2");
    Browser.Seen first = open(browser, "first");
    assertThat(first.headings()).doesNotContain("What changed");
    assertThat(first.rows())
        .contains(
            List.of("small", "1", "15", "<small>", "5", "15"),
            List.of("large", "2", "4", "('large', 1)", "2", "4"),
            List.of("room", "1", "0.14", "room1", "7", "2"));

    Files.writeString(problem.resolve("constraints.csv"), "name,upper\nroom1,8\nroom2,50\n");
    ResultFolder.solved(
        problem, folder.resolve("next"), "--maximise --warm-start", folder.resolve("first"));
    assertThat(open(browser, "next").rows())
        .contains(List.of("large", "1", "1", "('large', 1)", "2", "3"));

    CommandResult.solve(problem, folder.resolve("early"), "--maximise --max-rounds 1").expect(1);
    assertThat(open(browser, "early").text()).contains("base (not optimal)");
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
