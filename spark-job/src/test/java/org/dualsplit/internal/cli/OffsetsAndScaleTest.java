package org.dualsplit.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Problems whose offsets or scales hide the answer. Every result must pass {@code check} too. */
class OffsetsAndScaleTest {
  private static final String LINKS =
      "constraint,variable,value/east,a,1/east,c,1/west,b,1/west,c,1";

  @TempDir Path temp;
  private String printed = "";

  static Stream<String> ways() {
    return Stream.of(
        "--engine local",
        "--engine local --method paper",
        "--engine local --method quasi-newton --partitions 3",
        "--engine local --method interior --partitions 2");
  }

  private Path problem(String... namesAndTexts) throws IOException {
    return CsvFolders.write(temp, namesAndTexts);
  }

  private ResultFolder solve(Path input, Object... options) throws IOException {
    ResultFolder saved = new ResultFolder(Files.createTempDirectory(temp, "out"));
    CommandResult ran = CommandResult.solve(input, saved.folder(), options);
    printed = ran.out() + ran.err();
    assertThat(ran.status()).as(printed).isLessThan(2);
    CommandResult.command("check", input, saved.folder(), "--engine local").expect(0);
    return saved;
  }

  private static List<String> statuses(ResultFolder saved) {
    return saved.rows("results.csv").stream().map(row -> row.getString("status")).toList();
  }

  private static Map<String, Double> conflicts(ResultFolder saved) {
    return saved.numbers("conflicts.csv", "change", "scenario", "kind", "name", "side");
  }

  private static void assertValues(ResultFolder saved, double error, Map<String, Double> expected) {
    assertThat(statuses(saved)).containsOnly("optimal");
    Map<String, Double> values = saved.numbers("solution.csv", "value", "name");
    expected.forEach(
        (name, value) -> assertThat(values.get(name)).as(name).isCloseTo(value, within(error)));
  }

  private Path missedWindow() throws IOException {
    return problem(
        "variables",
            "name,linear,lower,upper/start,2,1800000000,1800000040/<end>,1,1800000000,1800000040/idle,1,0,5",
        "constraints", "name,lower/task,41/other,1",
        "coefficients", "constraint,variable,value/task,<end>,1/task,start,-1/other,idle,1");
  }

  @ParameterizedTest
  @MethodSource("ways")
  @ValueSource(strings = "--engine spark --partitions 2")
  void aWindowMissedInUnixTimeIsInfeasibleAndNamed(String way) throws IOException {
    ResultFolder saved = solve(missedWindow(), way);
    assertThat(statuses(saved)).containsExactly("infeasible");
    ResultFolder.assertNear(
        conflicts(saved),
        Map.of(
            "base/constraint/task/lower",
            1.0,
            "base/variable/start/lower",
            1.0,
            "base/variable/<end>/upper",
            1.0),
        1e-9);
    assertThat(printed).contains("is irreducible", "upper bound of variable <end>: raise it by 1");
    assertThat(saved.folder().resolve("report.html"))
        .content()
        .contains("Bounds in conflict", "&#60;end&#62;", "is irreducible")
        .doesNotContain("<end>");
    assertThat(saved.record().at("/diagnoses/0/diagnosis").asText()).isEqualTo("irreducible");
  }

  @ParameterizedTest
  @MethodSource("ways")
  void aWindowThatOnlyRowsStateIsNeverOptimal(String way) throws IOException {
    Path input =
        problem(
            "variables", "name,linear/start,2/end,1",
            "constraints", "name,lower,upper/task,41,/opens,1800000000,/closes,,1800000040",
            "coefficients",
                "constraint,variable,value/task,end,1/task,start,-1/opens,start,1/closes,end,1");
    assertThat(statuses(solve(input, way, "--max-rounds 3000")))
        .isSubsetOf("infeasible", "round_limit");
    assertThat(statuses(solve(input))).containsExactly("infeasible");
  }

  @ParameterizedTest
  @MethodSource("ways")
  @ValueSource(strings = "--engine spark --partitions 2")
  void spacingHoldsAtAnyOffsetAndConstant(String way) throws IOException {
    for (double at : way.contains("spark") ? new double[] {1e9} : new double[] {0, 7e6, 1e9}) {
      String cost = ",2," + -2 * at + ",1e9";
      Path input =
          problem(
              "variables", "name,quadratic,linear,constant/p" + cost + "/q" + cost + "/r" + cost,
              "constraints", "name,lower/pq,3/qr,3",
              "coefficients", "constraint,variable,value/pq,q,1/pq,p,-1/qr,r,1/qr,q,-1");
      assertValues(solve(input, way), 1e-4, Map.of("p", at - 3, "q", at, "r", at + 3));
    }
  }

  @ParameterizedTest
  @MethodSource("ways")
  void aLinearProgramKeepsItsSolutionWhenShifted(String way) throws IOException {
    for (double at : new double[] {0, 1e6, 1e9}) {
      Path input =
          problem(
              "variables", "name,linear,constant,lower/x,-3,1e9," + at + "/y,-2,," + at,
              "constraints", "name,upper/sum," + (4 + 2 * at) + "/lead,2",
              "coefficients", "constraint,variable,value/sum,x,1/sum,y,1/lead,x,1/lead,y,-1");
      assertValues(solve(input, way), 1e-4, Map.of("x", at + 3, "y", at + 1));
    }
  }

  @ParameterizedTest
  @MethodSource("ways")
  void aControlProblemKeepsItsSolutionWhenShifted(String way) throws IOException {
    Path input =
        problem(
            "states", "name,weight/x,1",
            "inputs", "name,weight/u,1",
            "dynamics", "state,source,value/x,x,1/x,u,1",
            "state_scenarios",
                "scenario,name,initial,reference/a,x,1,0/b,x,1000001,1e6/c,x,1000000001,1e9");
    // Two steps of the Riccati recursion.
    ResultFolder.assertNear(
        solve(input, way, "--horizon 2").objectives(), Map.of("a", 0.3, "b", 0.3, "c", 0.3), 1e-5);
  }

  @ParameterizedTest
  @MethodSource("ways")
  void nearlyParallelRowsProveNothing(String way) throws IOException {
    for (String slope : List.of("1.00000002", "1.0000000004", "1.000000000001")) {
      // The wedge between the rows opens only far out; with the bounds swapped it closes there.
      String coefficients = "constraint,variable,value/r,x,1/r,y,-1/s,x,1/s,y,-" + slope;
      Path opens =
          problem(
              "variables",
              "name,linear,lower/x,1,0/y,0,0",
              "constraints",
              "name,lower,upper/r,2,/s,,0",
              "coefficients",
              coefficients);
      Path closes =
          problem(
              "variables",
              "name,linear,lower/x,-1,0/y,0,0",
              "constraints",
              "name,lower,upper/r,,2/s,0,",
              "coefficients",
              coefficients);
      for (Path input : List.of(opens, closes)) {
        ResultFolder saved = solve(input, way, "--max-rounds 2000");
        assertThat(statuses(saved)).as(slope).doesNotContain("infeasible", "unbounded");
        if (statuses(saved).contains("optimal")) {
          double far = 2 / (Double.parseDouble(slope) - 1);
          ResultFolder.assertNear(
              saved.objectives(), Map.of("base", input.equals(opens) ? far : -far), 1e-3);
        }
      }
    }
  }

  @Test
  void aRayThatIsNearlyAProofIsReportedAsASuspicion() throws IOException {
    Path input =
        problem(
            "variables",
            "name,quadratic,lower/x,1,0/y,1,0",
            "constraints",
            "name,lower,upper/r,2,/s,,0",
            "coefficients",
            "constraint,variable,value/r,x,1/r,y,-1/s,x,1/s,y,-1.00000000001");
    assertThat(statuses(solve(input, "--method paper --max-rounds 1000")))
        .containsExactly("round_limit");
    assertThat(printed).contains("suspected infeasible");
  }

  @ParameterizedTest
  @MethodSource("ways")
  void hugeBoundsChangeNothing(String way) throws IOException {
    Path input =
        problem(
            "variables", "name,linear,lower,upper/own,1,0,1e12/bought,4,0,1e12/net,0,-1e12,1e12",
            "constraints", "name,lower,upper/need,9,1e12/plant,-1e12,6/ledger,0,0",
            "coefficients",
                "constraint,variable,value/need,own,1/need,bought,1/plant,own,1/ledger,net,1/ledger,own,-0.3/ledger,bought,0.7");
    assertValues(
        solve(input, way, "--max-rounds 5000"),
        1e-4,
        Map.of("own", 6.0, "bought", 3.0, "net", -0.3));
  }

  @ParameterizedTest
  @MethodSource("ways")
  void aSlightSlopeToAHugeBoundIsFollowedOrNotClaimed(String way) throws IOException {
    ResultFolder saved = solve(slightDescent("1e12"), way, "--max-rounds 2000");
    if (statuses(saved).contains("optimal")) {
      ResultFolder.assertNear(saved.objectives(), Map.of("base", -3e4), 1e-5);
    }
    assertThat(statuses(saved)).doesNotContain("infeasible", "unbounded");
  }

  @ParameterizedTest
  @ValueSource(ints = {35, 40})
  void anUnstableStateThatNoInputHoldsIsOptimal(int horizon) throws IOException {
    Path input =
        problem(
            "states",
            "name,weight,initial/x,1,3",
            "inputs",
            "name,weight,lower,upper/u,1,-2,2",
            "dynamics",
            "state,source,value/x,x,2/x,u,1");
    // The input stays on its bound, so the state at step t is 2 + 2^t.
    double cost =
        IntStream.rangeClosed(1, horizon)
            .mapToDouble(t -> 2 + Math.pow(2 + Math.pow(2, t), 2) / 2)
            .sum();
    ResultFolder saved = solve(input, "--horizon " + horizon);
    assertThat(statuses(saved)).containsExactly("optimal");
    ResultFolder.assertNear(saved.objectives(), Map.of("base", cost), 1e-6);
  }

  @ParameterizedTest
  @MethodSource("ways")
  void aRoundedCovarianceIsSolvedWithAWarning(String way) throws IOException {
    double[] beta = new Random(5).doubles(12, 0.1, 0.4).sorted().toArray();
    StringBuilder variables = new StringBuilder("name,quadratic,lower");
    StringBuilder cross = new StringBuilder("first,second,value");
    StringBuilder coefficients = new StringBuilder("constraint,variable,value");
    for (int j = 0; j < beta.length; j++) {
      variables.append(String.format(Locale.ROOT, "/w%d,%.6f,0", j, beta[j] * beta[j]));
      coefficients.append("/sum,w" + j + ",1");
      for (int k = 0; k < j; k++) {
        cross.append(String.format(Locale.ROOT, "/w%d,w%d,%.6f", j, k, beta[j] * beta[k]));
      }
    }
    ResultFolder saved =
        solve(
            problem(
                "variables",
                variables.toString(),
                "cross_terms",
                cross.toString(),
                "constraints",
                "name,lower,upper/sum,1,1",
                "coefficients",
                coefficients.toString()),
            way);
    // With one factor, all goes to the least exposed asset.
    assertValues(saved, 1e-3, Map.of("w0", 1.0));
    assertThat(printed).containsPattern("warning: .* diagonal shift of up to \\d\\.\\de-0[67]");
    assertThat(saved.record().at("/warnings/0").asText()).contains("diagonal shift");
  }

  private Path slightDescent(String upper) throws IOException {
    return problem(
        "variables", "name,quadratic,linear,lower,upper/x,0,-3e-8,0," + upper + "/y,1,0,0,1",
        "constraints", "name,lower/r,1",
        "coefficients", "constraint,variable,value/r,x,1/r,y,1");
  }

  @ParameterizedTest
  @MethodSource("ways")
  void aWarmStartDoesNotHideAnEndlessDescent(String way) throws IOException {
    Path start = solve(slightDescent("5")).folder();
    assertThat(statuses(solve(slightDescent(""), way))).containsExactly("unbounded");
    assertThat(statuses(solve(slightDescent(""), way, "--warm-start", start)))
        .containsExactly("unbounded");
  }

  @ParameterizedTest
  @MethodSource("ways")
  void aLogFlowWithNoRoomIsInfeasible(String way) throws IOException {
    for (String constant : List.of("0", "1e12")) {
      Path byBound =
          problem(
              "variables",
              "name,log,lower,constant/a,2,," + constant + "/b,1,7,/c,1,,",
              "constraints",
              "name,upper/east,20/west,7",
              "coefficients",
              LINKS);
      ResultFolder saved = solve(byBound, way);
      assertThat(statuses(saved)).containsExactly("infeasible");
      assertThat(conflicts(saved))
          .containsOnlyKeys(
              "base/constraint/west/upper", "base/variable/b/lower", "base/variable/c/lower");
    }
    Path byRow =
        problem(
            "variables",
            "name,log/a,2/b,1/c,1",
            "constraints",
            "name,lower,upper/east,,20/west,,7/promise,7,",
            "coefficients",
            LINKS + "/promise,b,1");
    assertThat(statuses(solve(byRow, way, "--max-rounds 3000")))
        .isSubsetOf("infeasible", "round_limit");
    assertThat(statuses(solve(byRow))).containsExactly("infeasible");
  }

  @ParameterizedTest
  @MethodSource("ways")
  void aCutLinkOrFlowEndsOnlyItsOwnScenario(String way) throws IOException {
    Path input =
        problem(
            "variables", "name,log/a,1/b,1/c,1",
            "constraints", "name,upper/east,6/west,6",
            "coefficients", LINKS,
            "constraint_scenarios", "scenario,name,upper/1,west,/2,west,0",
            "variable_scenarios", "scenario,name,upper/3,a,0/4,a,9");
    ResultFolder saved = solve(input, way);
    assertThat(saved.rows("results.csv"))
        .extracting(row -> row.getString("scenario") + " " + row.getString("status"))
        .containsExactlyInAnyOrder("1 optimal", "2 infeasible", "3 infeasible", "4 optimal");
    assertThat(saved.objectives().get("4")).isCloseTo(-Math.log(4 * 4 * 2), within(1e-4));
    assertThat(conflicts(saved)).containsKeys("2/constraint/west/upper", "3/variable/a/upper");
  }

  @ParameterizedTest
  @MethodSource("ways")
  @ValueSource(strings = {"--engine spark --partitions 2", "--engine local --spread scenario"})
  void crossedBoundsEndOnlyTheirOwnScenario(String way) throws IOException {
    Path input =
        problem(
            "variables", "name,quadratic,lower,upper/x,1,1,4/y,1,,/z,2,0.7000000000000001,0.7",
            "constraints", "name,lower,upper/sum,4,9",
            "coefficients", "constraint,variable,value/sum,x,1/sum,y,1",
            "variable_scenarios", "scenario,name,upper/down,x,0.25/usual,x,",
            "constraint_scenarios", "scenario,name,upper/short,sum,3");
    ResultFolder saved = solve(input, way);
    assertThat(statuses(saved)).containsExactlyInAnyOrder("infeasible", "optimal", "infeasible");
    assertThat(saved.objectives().get("usual")).isCloseTo(4.49, within(1e-4));
    assertThat(conflicts(saved))
        .isEqualTo(
            Map.of(
                "down/variable/x/lower",
                0.75,
                "down/variable/x/upper",
                0.75,
                "short/constraint/sum/lower",
                1.0,
                "short/constraint/sum/upper",
                1.0));
    assertThat(printed).containsPattern("upper bound of (variable x|constraint sum)");
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "quasi-newton", "interior"})
  void totalsThatDifferByAnyAmountGetAVerdict(String method) throws IOException {
    StringBuilder scenarios = new StringBuilder("scenario,name,lower,upper");
    for (int digits = 1; digits <= 12; digits++) {
      double demand = 450 + Math.pow(10, -digits);
      scenarios.append("/" + digits + ",d," + demand + "," + demand);
    }
    Path input =
        problem(
            "variables", "name,linear,lower/ac,1,0/ad,3,0/bc,2,0/bd,1,0",
            "constraints", "name,lower,upper/a,300,300/b,400,400/c,250,250/d,450,450",
            "coefficients",
                "constraint,variable,value/a,ac,1/a,ad,1/b,bc,1/b,bd,1/c,ac,1/c,bc,1/d,ad,1/d,bd,1",
            "constraint_scenarios", scenarios.toString());
    ResultFolder saved = solve(input, "--max-rounds 5000 --method " + method);
    assertThat(statuses(saved))
        .startsWith("infeasible")
        .endsWith("optimal")
        .containsOnly("infeasible", "optimal");
    assertThat(saved.objectives().values())
        .allMatch(cost -> cost == null || Math.abs(cost - 800) < 0.01);
  }

  @Test
  void aControlConflictNamesItsSteps() throws IOException {
    Path input =
        problem(
            "states",
            "name,weight,upper,initial/x,1,5,9",
            "inputs",
            "name,weight,lower/u,1,-1",
            "dynamics",
            "state,source,value/x,x,1/x,u,1");
    ResultFolder saved = solve(input, "--horizon 1");
    ResultFolder.assertNear(
        saved.numbers("conflicts.csv", "change", "kind", "name", "step", "side"),
        Map.of("constraint/x/1/lower", 3.0, "variable/x/1/upper", 3.0, "variable/u/0/lower", 3.0),
        1e-9);
    assertThat(printed).contains("lower bound of variable u at step 0: lower it by 3");
  }
}
