package org.dualsplit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Steps, rates, outputs and coefficients on a solver that is set up, against answers by hand. */
class ForecastAndLimitsTest {
  private static final Offset<Double> CLOSE = within(1e-5);
  private static final double INF = Double.POSITIVE_INFINITY;

  /** Two chargers that each want to draw 3, and a meter that sums the first. */
  private static ControlProblem chargers(int horizon) {
    ControlProblem problem = new ControlProblem(horizon).option("tolerance", "1e-9");
    problem.state("meter").add("meter", 1).add("a", 1);
    problem.input("a").weight(1).reference(3);
    problem.input("b").weight(1).linear(-3);
    problem.output("feeder").add("a", 1).add("b", 1);
    return problem;
  }

  private static void assertPath(Result plan, String name, int first, double... expected) {
    assertThat(plan.status()).isEqualTo(Status.OPTIMAL);
    for (int k = 0; k < expected.length; k++) {
      assertThat(plan.value(name, first + k))
          .as("%s at %d", name, first + k)
          .isCloseTo(expected[k], CLOSE);
    }
  }

  @ParameterizedTest
  @CsvSource({"interior, 2", "quasi-newton, 2", "quasi-newton, 1"})
  void aForecastCanBeChangedAndWithdrawn(String method, String splitting) {
    try (Solver solver =
        chargers(3).option("method", method).option("splitting", splitting).setUp()) {
      assertPath(solver.solve(), "feeder", 1, 6, 6, 6);
      Result plan =
          solver
              .variableBounds("feeder", 2, -INF, 4)
              .linear("b", 0, -1)
              .reference("a", 2, 5)
              .disturbance("meter", 1, 10)
              .solve();
      assertPath(plan, "a", 0, 3, 2, 5);
      assertPath(plan, "b", 0, 1, 2, 3);
      assertPath(plan, "meter", 1, 13, 15, 20);
      assertThat(plan.price("feeder", 2)).isCloseTo(-1, CLOSE);

      plan = solver.variableBounds("feeder", -INF, 5).linear("b", -3).reference("a", 3).solve(plan);
      assertPath(plan, "a", 0, 2.5, 2.5, 2.5);
    }
  }

  @Test
  void aRateLimitRampsFromThePreviousInput() {
    ControlProblem problem = chargers(4);
    problem.input("ramp").weight(1).reference(3).rateBounds(-1, 1).previous(0.5);
    try (Solver solver = problem.setUp()) {
      Result plan = solver.solve();
      assertPath(plan, "ramp", 0, 1.5, 2.5, 3, 3);
      assertThat(plan.price("ramp", 0)).isCloseTo(-1.5 - 0.5, CLOSE);
      assertPath(
          solver.previous("ramp", 9).rateBounds("ramp", -2, 2).solve(), "ramp", 0, 7, 5, 3, 3);
    }
  }

  /** Two equal weights meet half way, and so does a soft bound of the same penalty. */
  @Test
  void rateWeightsAndOutputCostsPull() {
    ControlProblem problem = chargers(1);
    problem.input("smooth").weight(2).reference(4).rateWeight(2).previous(1);
    problem.output("tracked").add("meter", 1).weight(1).reference(1);
    problem.output("soft").add("b", 1).bounds(0, 2).penalty(1).subsystem("site");
    try (Solver solver = problem.setUp()) {
      Result plan = solver.solve();
      assertPath(plan, "smooth", 0, 2.5);
      assertPath(plan, "tracked", 1, 2);
      assertPath(plan, "soft", 1, 2.5);
    }
  }

  @Test
  void aShiftedPlanMeetsAForecastThatHasMovedOn() {
    ControlProblem problem = new ControlProblem(6).option("tolerance", "1e-9");
    problem.state("level").add("pump", 1).weight(1);
    problem.input("pump").weight(1).bounds(0, 1);
    try (Solver solver = problem.setUp()) {
      Result first = solver.reference("level", 3, 6).solve();
      solver.reference("level", 0).reference("level", 1, 6);
      Result next = solver.solve(first, 2);
      assertPath(next, "pump", 0, 1, 0, 0, 0, 0, 0);
      assertThat(next.rounds()).isZero();
      assertThat(solver.solve(first).rounds()).isPositive();
    }
  }

  /** The least ½‖x‖² with a·x = 10 is at 10 a / ‖a‖². */
  @ParameterizedTest
  @CsvSource({"interior, 2", "quasi-newton, 2", "quasi-newton, 1", "paper, 2"})
  void coefficientsCanBeChangedAddedAndRemoved(String method, String splitting) {
    Problem problem =
        new Problem()
            .option("method", method)
            .option("splitting", splitting)
            .option("tolerance", "1e-9");
    problem.variable("x").quadratic(1).subsystem("one");
    problem.variable("y").quadratic(1).subsystem("one");
    problem.variable("z").quadratic(1).subsystem("two");
    problem.constraint("sum").add("x", 1).add("y", 1).bounds(10, 10);
    try (Solver solver = problem.setUp()) {
      assertThat(solver.solve().value("x")).isCloseTo(5, CLOSE);
      assertThat(solver.coefficient("sum", "y", 3).solve().value("x")).isCloseTo(1, CLOSE);
      assertThat(solver.coefficient("sum", "y", 7).solve().value("x")).isCloseTo(0.2, CLOSE);
      assertThat(solver.coefficient("sum", "y", 0).solve().value("x")).isCloseTo(10, CLOSE);
      assertThat(solver.coefficient("sum", "z", 2).solve().value("z")).isCloseTo(4, CLOSE);
      assertThat(solver.constraintBounds("sum", 5, 20).solve().value("z")).isCloseTo(2, CLOSE);
    }
  }

  @Test
  void badChangesAreRefusedByName() {
    try (Solver solver = chargers(3).setUp()) {
      Result plan = solver.solve();
      assertThatIllegalArgumentException()
          .isThrownBy(() -> solver.disturbance("a", 1, 1))
          .withMessageContaining("'a' is an input, not a state");
      assertThatIllegalArgumentException()
          .isThrownBy(() -> solver.reference("feeder", 0, 1))
          .withMessageContaining("steps 1 to 3, not 0");
      assertThatIllegalArgumentException()
          .isThrownBy(() -> solver.rateBounds("a", 0, 1))
          .withMessageContaining("no rate weight and no rate bound");
      assertThatIllegalArgumentException()
          .isThrownBy(() -> solver.variableBounds("a", 1, 2, 1))
          .withMessageContaining("'a'");
      assertThatIllegalArgumentException()
          .isThrownBy(() -> solver.solve(plan, -1))
          .withMessageContaining("shift");
      assertPath(solver.solve(), "feeder", 1, 6, 6, 6);
    }
  }
}
