package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The options that shape an answer: its sense, its vertex and its reduced costs. */
class AnswerOptionsTest {
  private static final String MPS =
      "NAME t/%sROWS/ N cost/ L r/COLUMNS/ x cost 2 r 1/RHS/ rhs r 3/ENDATA/";

  @TempDir Path temp;

  private Path problem(String... namesAndTexts) throws IOException {
    return CsvFolders.write(temp, namesAndTexts);
  }

  private Path knapsack() throws IOException {
    return problem(
        "variables", "name,linear,lower,upper,constant/a,1,0,5,10/b,2,0,5,/c,3,0,5,",
        "constraints", "name,upper/room,7",
        "coefficients", "constraint,variable,value/room,a,1/room,b,1/room,c,1",
        "variable_scenarios", "scenario,name,linear/usual,a,/a pays,a,6");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--maximise",
        "--maximize --partitions 3",
        "--maximise --engine spark --partitions 2"
      })
  void aMaximumHasItsOwnSigns(String options) throws IOException {
    ResultFolder saved =
        ResultFolder.solved(knapsack(), temp.resolve("out"), options, "--reduced-costs");
    assertThat(saved.objectives()).isEqualTo(Map.of("usual", 29.0, "a pays", 46.0));
    assertThat(saved.numbers("prices.csv", "price", "scenario"))
        .isEqualTo(Map.of("usual", 2.0, "a pays", 3.0));
    assertThat(saved.numbers("solution.csv", "value", "scenario", "name"))
        .containsAllEntriesOf(Map.of("usual/a", 0.0, "usual/b", 2.0, "usual/c", 5.0));
    assertThat(saved.numbers("solution.csv", "reduced_cost", "scenario", "name"))
        .containsAllEntriesOf(
            Map.of("usual/a", -1.0, "usual/b", 0.0, "usual/c", 1.0, "a pays/a", 3.0));
    assertThat(saved.record().get("choices").toString())
        .contains("\"crossover\",\"value\":\"done\"");
  }

  /** The most of 4x − x² + xy − y² + 3 ln z − z is at (8/3, 4/3, 3). */
  @Test
  void curvedCostsAreMaximisedToo() throws IOException {
    Path input =
        problem(
            "variables", "name,linear,quadratic,log/x,4,-2,/y,0,-2,/z,-1,,-3",
            "cross_terms", "first,second,value/x,y,1",
            "constraints", "name,upper/r,100",
            "coefficients", "constraint,variable,value/r,x,1/r,z,1");
    ResultFolder saved = ResultFolder.solved(input, temp.resolve("out"), "--maximise");
    ResultFolder.assertNear(
        saved.objectives(), Map.of("base", 16.0 / 3 + 3 * Math.log(3) - 3), 1e-9);
    assertThat(Files.readAllLines(saved.folder().resolve("solution.csv")).get(0))
        .isEqualTo("scenario,name,value");
  }

  @Test
  void whatCannotBeMaximisedIsRefused() throws IOException {
    Path out = temp.resolve("out");
    Path convex =
        problem(
            "variables",
            "name,quadratic/x,-1/y,2",
            "constraints",
            "name/r",
            "coefficients",
            "constraint,variable,value/r,x,1");
    assertThat(CommandResult.solve(convex, out, "--maximise").expect(2).err())
        .contains("variable 'y' has quadratic 2")
        .doesNotContain("'x'");
    assertThat(
            CommandResult.solve(CommandResult.EXAMPLES.resolve("cart"), out, "--maximise")
                .expect(2)
                .err())
        .contains("control problem");
    Path file = temp.resolve("problem.mps");
    Files.writeString(file, MPS.formatted("OBJSENSE/ MIN/").replace('/', '\n'));
    assertThat(CommandResult.solve(file, out, "--maximise").expect(2).err())
        .contains("its own sense");
    Files.writeString(file, MPS.formatted("").replace('/', '\n'));
    assertThat(ResultFolder.solved(file, out, "--maximise").objectives())
        .containsEntry("base", 6.0);
  }

  /** With x at most u, ½x² + ½y² under x + y = 4 costs ½u² + ½(4 − u)², whose slope is 2u − 4. */
  @ParameterizedTest
  @ValueSource(strings = {"csv", "parquet"})
  void aReducedCostIsTheSlopeOfTheOptimumAlongItsBound(String format) throws IOException {
    Path input =
        problem(
            "variables", "name,quadratic,upper/x,1,1.5/y,1,9",
            "constraints", "name,lower,upper/sum,4,4",
            "coefficients", "constraint,variable,value/sum,x,1/sum,y,1");
    Path first = temp.resolve("first");
    ResultFolder.solved(input, first, "--reduced-costs --partitions 2 --format", format);
    ResultFolder saved =
        ResultFolder.solved(input, temp.resolve("out"), "--reduced-costs --warm-start", first);
    ResultFolder.assertNear(
        saved.numbers("solution.csv", "reduced_cost", "name"), Map.of("x", -1.0, "y", 0.0), 1e-9);
  }

  @Test
  void theRecordSaysWhyThereWasNoCrossover() throws IOException {
    ResultFolder off = ResultFolder.solved(knapsack(), temp.resolve("off"), "--crossover off");
    assertThat(off.record().get("choices").toString()).contains("\"crossover\",\"value\":\"off\"");
    CommandResult curved =
        CommandResult.solve(
            CommandResult.EXAMPLES.resolve("dispatch"), temp.resolve("on"), "--crossover on");
    assertThat(curved.err()).contains("warning", "the problem is not linear");
  }

  @Test
  void aVariableNamedAllWithACostOfItsOwnIsNoTotal(@TempDir Path folder) throws IOException {
    Path input =
        CsvFolders.write(
            folder,
            "variables",
            "name,linear,lower,upper/a,-1,0,2/b,-2,0,3/all,-7,0,5",
            "constraints",
            "name,upper/limit,9",
            "coefficients",
            "constraint,variable,value/limit,a,1/limit,b,1");
    assertThat(ResultFolder.solved(input, folder.resolve("out")).objectives())
        .containsEntry("base", -43.0);
  }
}
