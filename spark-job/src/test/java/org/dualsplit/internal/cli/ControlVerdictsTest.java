package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.dualsplit.internal.harness.PlainTables;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Proofs, checks and shifted starts of small problems with steps, rates and outputs. */
class ControlVerdictsTest {
  @TempDir Path temp;

  /** A tank whose level sums its inflow. */
  private static PlainTables tank(String inputColumns, String inputCells) {
    return new PlainTables()
        .add("states", "name\nlevel")
        .add("inputs", "name," + inputColumns + "\nflow," + inputCells)
        .add("dynamics", "state,source,value\nlevel,level,1\nlevel,flow,1");
  }

  private CommandResult solveWithNoOptimum(PlainTables tables) throws IOException {
    Path input = tables.write(temp.resolve("input"));
    CommandResult run = CommandResult.solve(input, temp.resolve("out"), "--horizon 3").expect(1);
    CommandResult.command("check", input, temp.resolve("out")).expect(0);
    return run;
  }

  /** The flows are at most 1 and 2, which falls 1 short, and the first rate counts twice. */
  @Test
  void aRateLimitIsNamedInAConflict() throws IOException {
    CommandResult run =
        solveWithNoOptimum(
            tank("weight,rate_upper", "1,1").add("steps", "name,step,lower\nlevel,2,4"));
    assertThat(run.out())
        .contains(
            "upper bound of constraint rate of flow at step 0: raise it by 0.5",
            "lower bound of variable level at step 2: lower it by 1");
    assertThat(
            new ResultFolder(temp.resolve("out"))
                .numbers("conflicts.csv", "change", "kind", "name", "step"))
        .containsKeys("constraint/flow/0", "constraint/flow/1", "variable/level/2")
        .doesNotContainKey("variable/flow/0");
  }

  @Test
  void aSharedLimitIsNamedInAConflict() throws IOException {
    CommandResult run =
        solveWithNoOptimum(
            tank("weight,lower", "1,1")
                .add("outputs", "name,upper\nsum,3.5")
                .add("output_terms", "output,source,value\nsum,level,1\nsum,flow,1"));
    assertThat(run.out()).contains("upper bound of variable sum at step 3: raise it by 0.5");
  }

  @Test
  void boundsThatCrossInOneScenarioLeaveTheOthersSolved() throws IOException {
    solveWithNoOptimum(
        tank("weight,upper", "1,2")
            .add("steps", "scenario,name,step,lower\nshut,flow,1,3\nopen,flow,1,1"));
    assertThat(new ResultFolder(temp.resolve("out")).rows("results.csv"))
        .map(row -> row.getString("status"))
        .containsExactly("infeasible", "optimal");
  }

  @Test
  void aTariffThatPaysWithoutLimitIsUnbounded() throws IOException {
    assertThat(solveWithNoOptimum(tank("linear,rate_lower", "-1,0")).out()).contains("unbounded");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "inputs|-1,1,0.5|-1,0.9,0.5|'flow' is violated",
        "inputs|-1,1,0.5|-1,1,0.4|'flow' is violated",
        "outputs|sum,6|sum,5.9|'sum' is violated",
        "steps|level,2,0.25|level,2,0.35|'level' is violated"
      })
  void theCheckRefusesTheAnswerToAnotherProblem(
      String table, String was, String now, String objection) throws IOException {
    Path input =
        tank("linear,rate_upper,previous", "-1,1,0.5")
            .add("outputs", "name,upper\nsum,6")
            .add("output_terms", "output,source,value\nsum,level,1")
            .add("steps", "name,step,disturbance,upper\nlevel,2,0.25\nflow,1,,1\nflow,2,,0")
            .write(temp.resolve("input"));
    Files.writeString(input.resolve("states.csv"), "name,initial\nlevel,3.25\n");
    ResultFolder result = ResultFolder.solved(input, temp.resolve("out"), "--horizon 3");
    Path file = input.resolve(table + ".csv");
    Files.writeString(file, Files.readString(file).replace(was, now));
    assertThat(CommandResult.command("check", input, result.folder()).expect(1).out())
        .contains(objection);
  }

  /** By the principle of optimality, the tail of a plan is the plan from where it has got to. */
  @Test
  void aShiftedPlanIsOptimalForTheStepsThatRemain() throws IOException {
    Path before =
        tank("weight,rate_weight", "1,2")
            .add("steps", "name,step,lower\nlevel,3,2\nlevel,6,9")
            .write(temp.resolve("before"));
    ResultFolder first =
        ResultFolder.solved(before, temp.resolve("first"), "--horizon 6 --tolerance 1e-10");
    Map<String, Double> plan = first.numbers("solution.csv", "value", "name", "step");
    Path after =
        tank("weight,rate_weight,previous", "1,2," + plan.get("flow/1"))
            .add("steps", "name,step,lower\nlevel,1,2\nlevel,4,9")
            .write(temp.resolve("after"));
    Files.writeString(after.resolve("states.csv"), "name,initial\nlevel," + plan.get("level/2"));

    assertThat(
            ResultFolder.solved(
                    after,
                    temp.resolve("shifted"),
                    "--horizon 4 --shift 2 --warm-start",
                    first.folder())
                .rounds()
                .get("base"))
        .isZero();
    assertThat(
            ResultFolder.solved(
                    after, temp.resolve("unshifted"), "--horizon 4 --warm-start", first.folder())
                .rounds()
                .get("base"))
        .isPositive();
    assertThat(
            ResultFolder.solved(
                    after,
                    temp.resolve("far"),
                    "--horizon 4 --shift 99 --warm-start",
                    first.folder())
                .rounds()
                .get("base"))
        .isPositive();
  }

  @Test
  void aShiftNeedsAWarmStartAndSteps() {
    Path cart = CommandResult.EXAMPLES.resolve("cart");
    Path links = CommandResult.EXAMPLES.resolve("links");
    Path out = temp.resolve("out");
    assertThat(CommandResult.solve(cart, out, "--shift 1").expect(2).err())
        .contains("--shift needs --warm-start");
    assertThat(CommandResult.solve(cart, out, "--shift -1").expect(2).err())
        .contains("shift must be a whole number, 0 or more");
    Path earlier = ResultFolder.solved(links, temp.resolve("earlier")).folder();
    assertThat(CommandResult.solve(links, out, "--shift 1 --warm-start", earlier).expect(2).err())
        .contains("only for a control problem");
  }

  @ParameterizedTest
  @CsvSource({
    "cart, outputs/old/results.csv",
    "links, outputs/old/results.csv",
    "links, steps.csv"
  })
  void filesThatOnlyShareATablesNameAreIgnored(String example, String other) throws IOException {
    Path input = ParquetCopy.of(CommandResult.EXAMPLES.resolve(example), temp.resolve("input"));
    Files.createDirectories(input.resolve(other).getParent());
    Files.writeString(input.resolve(other), "anything\n");
    assertThat(CommandResult.solve(input, temp.resolve("out")).expect(0).err())
        .contains(other.split("/", 2)[0] + ": ignored, as");
  }
}
