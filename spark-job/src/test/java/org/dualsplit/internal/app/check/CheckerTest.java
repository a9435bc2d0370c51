package org.dualsplit.internal.app.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.dualsplit.internal.problem.table.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Results worked out by hand are accepted, and each kind of false claim about them is not. */
class CheckerTest {
  /** Minimise ½x² + ½y² with x + y at least 2, 4 and 7, and both at most 3. */
  static final ResultFixture BATCH =
      ResultFixture.of(
          "variables", "name,quadratic,upper/x,1,3/-y,1,3",
          "constraints", "name,lower,upper/sum,2,/slack,,9",
          "coefficients", "constraint,variable,value/sum,x,1/sum,-y,1/slack,x,1",
          "constraint_scenarios", "scenario,name,lower/low,sum,/=high,sum,4/over,sum,7",
          "results", "low,optimal,1,1,0,/'=high,optimal,4,4,0,/over,infeasible,,,,",
          "solution", "scenario,name,value/low,x,1/low,'-y,1/'=high,x,2/'=high,'-y,2",
          "prices",
              "scenario,name,activity,price/low,sum,2,1/low,slack,1,0/'=high,sum,4,2/'=high,slack,2,0",
          "certificate", "scenario,name,value/over,sum,0.5");

  /** Minimise −x with x − y ≤ 1 and both at least 0. */
  private static final ResultFixture UNBOUNDED =
      ResultFixture.of(
          "variables", "name,linear,lower,quadratic/x,-1,0,0/y,0,0,0",
          "constraints", "name,upper/gap,1",
          "coefficients", "constraint,variable,value/gap,x,1/gap,y,-1",
          "results", "base,unbounded,,,0,",
          "solution", "scenario,name,value/base,x,0/base,y,0",
          "certificate", "scenario,name,value/base,x,1/base,y,1");

  /** Two steps of x⁺ = x + u by the Riccati recursion; from 9 the bound on x is out of reach. */
  private static final ResultFixture CONTROL =
      ResultFixture.of(
          "states", "name,weight,upper/x,1,5",
          "inputs", "name,weight,lower/u,1,-1",
          "dynamics", "state,source,value/x,x,1/x,u,1",
          "state_scenarios", "scenario,name,initial/near,x,1/far,x,9",
          "results", "near,optimal,0.3,0.3,0,/far,infeasible,,,,",
          "solution",
              "scenario,name,step,value/near,x,1,0.4/near,x,2,0.2/near,u,0,-0.6/near,u,1,-0.2",
          "prices", "scenario,name,step,activity,price/near,x,1,0,0.6/near,x,2,0,0.2",
          "certificate", "scenario,name,step,value/far,x,1,1");

  /** Maximise −x² + 2x + 5 with x ≤ ½: a higher bound gains 1 a unit. */
  private static final ResultFixture MAXIMUM =
      ResultFixture.of(
          "p",
              "OBJSENSE MAX/ROWS/ N c/ L r/COLUMNS/ x c 2 r 1/RHS/ c -5 r 0.5/QUADOBJ/ x x -2/ENDATA",
          "results", "base,optimal,5.75,5.75,0,",
          "solution", "scenario,name,value/base,x,0.5",
          "prices", "scenario,name,activity,price/base,r,0.5,1");

  /** Two times that must lie 50 apart in a window of 20, reported 20 apart. */
  private static final ResultFixture OFFSET =
      ResultFixture.of(
          "variables",
          "name,lower,upper/a,1e9,1000000020/b,1e9,1000000020",
          "constraints",
          "name,lower/gap,50",
          "coefficients",
          "constraint,variable,value/gap,b,1/gap,a,-1",
          "results",
          "base,optimal,0,0," + 30 / 2000000021.0 + ",gap",
          "solution",
          "scenario,name,value/base,a,1e9/base,b,1000000020",
          "prices",
          "scenario,name,price/base,gap,0");

  /** Minimise 1e9 + x with x at least 0 by a row, reported at 5. */
  private static final ResultFixture CONSTANT =
      ResultFixture.of(
          "variables",
          "name,linear,constant/x,1,1e9",
          "constraints",
          "name,lower/r,0",
          "coefficients",
          "constraint,variable,value/r,x,1",
          "results",
          "base,optimal,1000000005,1e9,0,",
          "solution",
          "scenario,name,value/base,x,5",
          "prices",
          "scenario,name,price/base,r,1");

  /** Rows that meet only beyond 1e10, reported as a contradiction. */
  private static final ResultFixture WEDGE =
      ResultFixture.of(
          "variables",
          "name,lower/x,0/y,0",
          "constraints",
          "name,lower,upper/r,1,/s,,0",
          "coefficients",
          "constraint,variable,value/r,x,1/r,y,-1/s,x,1/s,y,-1.0000000001",
          "results",
          "base,infeasible,,,,",
          "solution",
          "scenario,name,value",
          "certificate",
          "scenario,name,value/base,r,1/base,s,-1");

  /** Minimise −ln x where y fills the row. The row's sum is 8 only after rounding. */
  private static final ResultFixture NO_ROOM =
      ResultFixture.of(
          "variables",
          "name,log,lower/x,1,/y,0,8",
          "constraints",
          "name,upper/r,8",
          "coefficients",
          "constraint,variable,value/r,x,1/r,y,1",
          "results",
          "base,optimal," + 60 * Math.log(2) + "," + 60 * Math.log(2) + ",0,",
          "solution",
          "scenario,name,value/base,x," + 0x1p-60 + "/base,y,8",
          "prices",
          "scenario,name,price/base,r," + -0x1p60);

  private static final ResultFixture NO_ROOM_PROVED =
      NO_ROOM.with(
          "results", "base,infeasible,,,,", "certificate", "scenario,name,value/base,r,-1");

  /** Minimise −1e-7 x up to 1e12, reported at 0. */
  private static final ResultFixture FAR_BOUND =
      ResultFixture.of(
          "variables",
          "name,linear,lower,upper/x,-1e-7,0,1e12",
          "constraints",
          "name",
          "coefficients",
          "constraint,variable,value",
          "results",
          "base,optimal,0,0,0,",
          "solution",
          "scenario,name,value/base,x,0");

  @TempDir Path folder;

  @Test
  void versionOneIsCheckedByItsOwnRule() throws IOException {
    for (ResultFixture result : List.of(OFFSET, CONSTANT, WEDGE)) {
      assertThat(result.edit("run", ":2,", ":1,").objections(folder)).isEmpty();
    }
  }

  /** The scenario "low" at x = y = value, with all else about it reported truly. */
  private static ResultFixture stoppedAt(String status, double value, double price) {
    double violation = Math.max(0, 2 - 2 * value) / (1 + 2 * value);
    return BATCH
        .edit(
            "results",
            "optimal,1,1,0,",
            status
                + ","
                + value * value
                + ","
                + (2 * price - price * price)
                + ","
                + violation
                + ",sum")
        .edit("solution", "x,1/low,'-y,1", "x," + value + "/low,'-y," + value)
        .edit(
            "prices",
            "sum,2,1/low,slack,1",
            "sum," + 2 * value + "," + price + "/low,slack," + value);
  }

  static Stream<ResultFixture> right() {
    return Stream.of(
        BATCH,
        UNBOUNDED,
        CONTROL,
        MAXIMUM,
        NO_ROOM_PROVED,
        stoppedAt("optimal", 1 - 1e-6, 1 - 1e-6),
        stoppedAt("round_limit", 0.5, 0.25),
        stoppedAt("time_limit", 1, 1).edit("results", "1.0,1.0", "1.0,-inf"),
        BATCH.edit("results", "over,infeasible", "over,numerical_error"),
        UNBOUNDED.with(
            "variables",
            "name,log,lower/x,1,0/y,0,0",
            "solution",
            "scenario,name,value/base,x,1/base,y,0"));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("right")
  void rightResultsHold(ResultFixture result) throws IOException {
    assertThat(result.objections(folder)).isEmpty();
  }

  static Stream<Arguments> falsePoints() {
    return Stream.of(
        arguments("'gap' is violated, measured from the origins", OFFSET),
        arguments("measured from the origins, the relative gap", CONSTANT),
        arguments("the relative gap is", NO_ROOM),
        arguments("the relative gap is", FAR_BOUND),
        arguments(
            "the objective is 1, not 1.0000001",
            BATCH.edit("results", "optimal,1,", "optimal,1.0000001,")),
        arguments(
            "the objective is 1, not blank", BATCH.edit("results", "optimal,1,", "optimal,,")),
        arguments("dual bound of 4, not 3.9", BATCH.edit("results", "4,4", "4,3.9")),
        arguments(
            "dual bound of 1, not 1.5",
            stoppedAt("round_limit", 1, 1).edit("results", "1.0,1.0", "1.0,1.5")),
        arguments("the violation is 0, not 1e-7", BATCH.edit("results", "4,4,0", "4,4,1e-7")),
        arguments(
            "the violation is 0.5, not 0",
            stoppedAt("round_limit", 0.5, 1).edit("results", "0.5,sum", "0,sum")),
        arguments(
            "worst constraint is 'sum', not 'x'",
            stoppedAt("round_limit", 0.5, 1).edit("results", ",sum", ",x")),
        arguments("'sum' is violated by", stoppedAt("optimal", 1 - 2e-6, 1 - 2e-6)),
        arguments("'x' is violated by", BATCH.edit("variables", "x,1,3", "x,1,1.9")),
        arguments("is off stationarity by", stoppedAt("optimal", 1, 1 + 1e-5)),
        arguments("the relative gap is", stoppedAt("optimal", 1.001, 1.001)),
        arguments("dual bound of -inf", BATCH.edit("prices", "low,slack,1,0", "low,slack,1,1e-9")),
        arguments("the activity written for 'sum'", BATCH.edit("prices", "sum,2,1", "sum,2.001,1")),
        arguments("is off stationarity by", MAXIMUM.edit("prices", "0.5,1", "0.5,-1")),
        arguments("the objective is 5.75, not -5.75", MAXIMUM.edit("results", "l,5.75", "l,-5.75")),
        arguments("'x' is violated by", CONTROL.edit("state_scenarios", "near,x,1", "near,x,1.1")),
        arguments("is off stationarity by", CONTROL.edit("prices", "0,0.2", "0,0.3")));
  }

  static Stream<Arguments> falseRows() {
    return Stream.of(
        arguments("no finite value for 'x'", BATCH.edit("solution", "low,x,1/", "")),
        arguments("no finite value for 'x'", BATCH.edit("solution", "low,x,1/", "low,x,inf/")),
        arguments("'NaN' is not a number", BATCH.edit("solution", "low,x,1/", "low,x,NaN/")),
        arguments("no finite price for 'slack'", BATCH.edit("prices", "low,slack,1,0/", "")),
        arguments(
            "solution: 'x' in scenario 'low' is repeated",
            BATCH.edit("solution", "low,x,1/", "low,x,1/low,x,1/")),
        arguments(
            "prices: 'sum' in scenario 'low' is repeated",
            BATCH.edit("prices", "low,sum,2,1/", "low,sum,2,1/low,sum,2,1/")),
        arguments(
            "'z' is not in the problem", BATCH.edit("solution", "low,x,1/", "low,x,1/low,z,1/")),
        arguments("a name is blank", BATCH.edit("solution", "low,x,1/", "low,x,1/low,,1/")),
        arguments(
            "scenario 'odd' is not in the problem",
            BATCH.edit("solution", "low,x,1/", "low,x,1/odd,x,1/")),
        arguments("scenario 'over' is missing", BATCH.edit("results", "/over,infeasible,,,,", "")),
        arguments(
            "scenario 'low' is repeated",
            BATCH.edit("results", "/over", "/low,optimal,1,1,0,/over")),
        arguments("no step within the horizon", CONTROL.edit("solution", "u,0,", "u,2,")));
  }

  static Stream<Arguments> falseCertificates() {
    return Stream.of(
        arguments("fails at 'y'", WEDGE),
        arguments(
            "does not prove it infeasible",
            NO_ROOM_PROVED.edit("constraints", "r,8", "r,8.000000001")),
        arguments("its margin is 0", BATCH.edit("certificate", "/over,sum,0.5", "")),
        arguments("its margin is 0", BATCH.edit("constraint_scenarios", "sum,7", "sum,6")),
        arguments(
            "does not prove it infeasible",
            BATCH.edit("constraint_scenarios", "sum,7", "sum,6.000000000000001")),
        arguments("fails at 'sum'", BATCH.edit("certificate", "0.5", "-0.5")),
        arguments("fails at 'sum'", BATCH.edit("certificate", "0.5", "inf")),
        arguments("fails at 'x'", BATCH.edit("variables", "x,1,3", "x,1,")),
        arguments(
            "fails at 'sum'",
            BATCH.with("constraints", "name,lower,upper,penalty/sum,2,,5/slack,,9,")),
        arguments("it has an objective", BATCH.edit("results", "infeasible,", "infeasible,3")),
        arguments("does not prove it infeasible", CONTROL.edit("state_scenarios", "x,9", "x,6")),
        arguments("fails at 'x'", CONTROL.with("states", "name,weight,upper,penalty/x,1,5,1")),
        arguments("fails at 'gap'", UNBOUNDED.edit("certificate", "y,1", "y,0.999999")),
        arguments("fails at 'y'", UNBOUNDED.edit("variables", "y,0,0,0", "y,0,0,1e-12")),
        arguments("fails at 'y'", UNBOUNDED.with("variables", "name,linear,upper/x,-1,/y,0,1e9")),
        arguments("does not prove it unbounded", UNBOUNDED.edit("variables", "y,0,", "y,1,")),
        arguments("'gap' is violated by", UNBOUNDED.edit("solution", "x,0", "x,3")),
        arguments("no finite value for 'y'", UNBOUNDED.edit("solution", "/base,y,0", "")));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource({"falsePoints", "falseRows", "falseCertificates"})
  void falseClaimsAreNamed(String objection, ResultFixture result) throws IOException {
    assertThat(result.objections(folder))
        .anySatisfy(found -> assertThat(found).contains(objection));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "run|1e-6|0|tolerance",
        "run|:2,|x|not valid JSON",
        "run|:2,|:4,|newer release",
        "results|infeasible|fine|not a status",
        "results|4,4|4,x|not a number"
      })
  void unreadableResultsAreBadInput(String file, String from, String to, String cause) {
    assertThatThrownBy(() -> BATCH.edit(file, from, to).objections(folder))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
  }
}
