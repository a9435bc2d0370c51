package org.dualsplit.internal.io.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import org.dualsplit.internal.cli.CommandResult;
import org.dualsplit.internal.cli.ResultFolder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A large conflict is summed up by families of names, in the terminal and on the page. */
class ConflictFamiliesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          balance[bus3,t17]      | balance
          flow_12_7              | flow
          Generator-p(5,gas)#123 | Generator-p
          cap#4                  | cap
          c17860                 | c
          home12_air             | home*_air
          line_3_4_limit[9]      | line_*_limit
          x_-1.5                 | x
          total cost             | total cost
          (north)7               | (north)
          42                     | *
          """)
  void aFamilyIsANameWithoutItsIndices(String name, String family) {
    assertThat(ConflictFamilies.familyOf(name)).isEqualTo(family);
  }

  /** Each variable is at most 1 by a row of its own, and their sum must exceed their number. */
  private CommandResult solveShortfall(int count, IntFunction<String> rowName, int partitions)
      throws IOException {
    StringBuilder variables = new StringBuilder("name,quadratic\n");
    StringBuilder rows = new StringBuilder("name,lower,upper\ndemand," + (count + 1) + ",\n");
    StringBuilder entries = new StringBuilder("constraint,variable,value\n");
    for (int j = 0; j < count; j++) {
      variables.append("x%d,1\n".formatted(j));
      rows.append(rowName.apply(j)).append(",,1\n");
      entries.append("demand,x%d,1\n%s,x%d,1\n".formatted(j, rowName.apply(j), j));
    }
    write("variables", variables);
    write("constraints", rows);
    write("coefficients", entries);
    return solve("--partitions " + partitions);
  }

  private void write(String table, CharSequence text) throws IOException {
    Files.writeString(Files.createDirectories(folder.resolve("in")).resolve(table + ".csv"), text);
  }

  private CommandResult solve(String options) {
    return CommandResult.solve(folder.resolve("in"), folder.resolve("out"), options).expect(1);
  }

  private Browser.Seen page() throws Exception {
    return Browser.find(folder)
        .open("families", Files.readString(folder.resolve("out/report.html")), 1000);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void everyBoundIsCountedOnceAndNamesStayText(int partitions) throws Exception {
    CommandResult run =
        solveShortfall(1500, j -> j % 3 == 0 ? "<img>[" + j + "]" : "cap_" + j + "_7", partitions);
    assertThat(new ResultFolder(folder.resolve("out")).rows("conflicts.csv")).hasSize(1501);
    assertThat(run.out())
        .containsSubsequence(
            "1,501 bounds take part:",
            "  1,000 upper bounds of constraint family cap, such as cap_",
            "  500 upper bounds of constraint family <img>, such as <img>[",
            "  1 lower bound of constraint family demand, such as demand")
        .doesNotContain("other bound");
    Browser.Seen seen = page();
    assertThat(seen.tags()).doesNotContain("img");
    assertThat(seen.rows())
        .filteredOn(row -> row.size() == 5)
        .map(row -> row.subList(0, 4))
        .containsSequence(
            List.of("cap", "constraint", "upper", "1,000"),
            List.of("<img>", "constraint", "upper", "500"),
            List.of("demand", "constraint", "lower", "1"));
  }

  @Test
  void namesWithNothingInCommonLeaveTheSummaryShort() throws IOException {
    IntFunction<String> letters =
        j -> "" + (char) ('a' + j / 26 % 26) + (char) ('a' + j % 26) + "cap";
    CommandResult run = solveShortfall(700, j -> j < 600 ? letters.apply(j) : "line" + j, 3);
    assertThat(run.out())
        .containsSubsequence(
            "701 bounds take part:",
            "at least 100 upper bounds of constraint family line,",
            "and 582 other bounds");
    assertThat(run.out().lines()).hasSizeLessThan(50);
  }

  @Test
  void aSmallConflictIsOnlyListed() throws IOException {
    assertThat(solveShortfall(7, j -> "cap" + j, 1).out())
        .contains("upper bound of constraint cap6")
        .doesNotContain("take part");
  }

  /** Twelve flows of at most 1 cannot fill a tank to 13. */
  @Test
  void aControlFamilySpansSteps() throws Exception {
    write("states", "name\nlevel\n");
    write("inputs", "name,weight,upper\nflow,1,1\n");
    write("dynamics", "state,source,value\nlevel,level,1\nlevel,flow,1\n");
    write("steps", "name,step,lower\nlevel,12,13\n");
    assertThat(solve("--horizon 20").out())
        .contains(
            "25 bounds take part:",
            "12 upper bounds of variable family flow (steps 0 to 11), such as flow at step",
            "12 upper bounds of constraint family level (steps 1 to 12)",
            "1 lower bound of variable family level (step 12)");
    assertThat(page().rows())
        .contains(List.of("level", "variable", "lower", "1", "level at step 12", "12"));
  }

  private static ConflictFamilies one(int scenario, String example, double change) {
    ReportHighlights.ConflictingBound bound =
        new ReportHighlights.ConflictingBound(example, scenario, "variable", "upper", change);
    return new ConflictFamilies(
        scenario, 1, List.of(new ConflictFamilies.Family("x", 1, 0, 0, bound)));
  }

  @Test
  void theFirstScenarioIsKeptAndSurvivesACheckpoint() throws IOException {
    ConflictFamilies merged =
        one(5, "x1", 1).merge(one(2, "x2", 4)).merge(ConflictFamilies.NONE).merge(one(2, "x3", 3));
    assertThat(merged.scenario()).isEqualTo(2);
    assertThat(merged.bounds()).isEqualTo(2);
    assertThat(merged.families()).map(family -> family.example().name()).containsExactly("x3");
    ObjectMapper json = new ObjectMapper();
    assertThat(json.readValue(json.writeValueAsString(merged), ConflictFamilies.class))
        .isEqualTo(merged);
  }
}
