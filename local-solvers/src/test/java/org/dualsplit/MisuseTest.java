package org.dualsplit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.dualsplit.ControlProblemTest.tank;
import static org.dualsplit.ProblemTest.CLOSE;
import static org.dualsplit.ProblemTest.INFINITY;
import static org.dualsplit.ProblemTest.pair;

import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

class MisuseTest {
  private static void assertRefused(ThrowingCallable call, String... words) {
    assertThatIllegalArgumentException().isThrownBy(call).withMessageContainingAll(words);
  }

  @Test
  void setUpListsEveryFault() {
    Problem problem = pair();
    problem.variable("x");
    problem.variable("z").quadratic(-1).bounds(2, 1);
    problem.constraint("c").add("w", 1).add("y", 1).add("y", 2);
    assertRefused(
        problem::setUp,
        "'x' is repeated",
        "'z' has quadratic -1",
        "'z' has lower 2 above upper 1",
        "unknown variable 'w'",
        "'y' in constraint 'c' is repeated");
    assertRefused(tank(0)::setUp, "horizon");
    assertRefused(pair().crossTerm("x", "y", 3)::setUp, "convex");
  }

  @Test
  void aRefusedNumberOrOptionLeavesTheProblemAsItWas() {
    Problem problem = pair();
    Problem.Constraint row = problem.constraint("c").add("x", 1);
    assertRefused(() -> row.add("y", Double.NaN), "'c' has value NaN");
    assertRefused(() -> row.bounds(9, Double.NaN), "'c' has upper NaN");
    assertRefused(() -> problem.option("metric", "best"), "'best'", "jacobi");
    assertRefused(() -> problem.option("tolerance", "0"), "tolerance");
    assertRefused(() -> problem.option("partitions", "2"), "'partitions'");
    assertThat(ProblemTest.solve(problem).objective()).isCloseTo(10, CLOSE);
  }

  @Test
  void aRefusedChangeLeavesTheSolverAsItWas() {
    try (Solver solver = pair().setUp()) {
      assertRefused(() -> solver.linear("z", 1), "unknown variable 'z'");
      assertRefused(() -> solver.linear("x", INFINITY), "'x'", "finite");
      assertRefused(() -> solver.variableBounds("x", 9, 1), "'x' has lower 9 above upper 1");
      assertRefused(() -> solver.variableBounds("x", 9, Double.NaN), "'x' has upper NaN");
      assertRefused(() -> solver.constraintBounds("x", 1, 1), "unknown constraint 'x'");

      assertRefused(() -> solver.initial("x", 1), "ControlProblem");
      Result result = solver.solve();
      assertThat(result.objective()).isCloseTo(10, CLOSE);
      assertRefused(() -> result.value("sum"), "unknown variable 'sum'");
      assertThatIllegalStateException().isThrownBy(() -> result.certificate("sum"));
    }
  }

  @Test
  void stepsAreThoseOfTheResultTables() {
    try (Solver solver = tank(3).setUp()) {
      assertRefused(() -> solver.initial("pump", 1), "'pump' is an input");
      assertRefused(() -> solver.reference("level", Double.NaN), "'level'", "finite");
      assertRefused(() -> solver.linear("level", 1), "'level' is a state, not an input");
      Result plan = solver.solve();
      assertRefused(() -> plan.value("level", 0), "steps 1 to 3, not 0");
      assertRefused(() -> plan.value("pump", 3), "steps 0 to 2, not 3");
      assertRefused(() -> plan.value("pump"), "need a step");
      assertRefused(
          () -> plan.price("pump", 1), "unknown state, output or input with a rate 'pump'");
    }
  }

  @Test
  void aClosedSolverSaysSo() {
    Solver solver = pair().setUp();
    solver.close();
    solver.close();
    assertThatIllegalStateException().isThrownBy(solver::solve).withMessageContaining("closed");
  }
}
