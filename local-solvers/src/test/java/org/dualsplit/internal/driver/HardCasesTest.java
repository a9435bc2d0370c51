package org.dualsplit.internal.driver;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.problem.table.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Small problems on which solvers of this kind have given false verdicts. */
class HardCasesTest {
  private static final double INF = DenseProblem.INF;

  private static DenseProblem.Solved solve(
      DenseProblem problem, Settings.Method method, SolveStatus expected) {
    DenseProblem.Solved solved =
        problem.solve(Settings.DEFAULT.withMethod(method, Settings.Metric.AUTO));
    assertEquals(expected, solved.outcome().status());
    return solved;
  }

  @ParameterizedTest
  @EnumSource(Settings.Method.class)
  void aNarrowGapIsInfeasible(Settings.Method method) {
    for (double gap : new double[] {1, 1e-2, 1e-4}) {
      DenseProblem problem =
          new DenseProblem(1, 2)
              .variable(0, 1, 0, -INF, INF)
              .row(0, -INF, 0, 1)
              .row(1, gap, INF, 1);
      problem.verify(solve(problem, method, SolveStatus.INFEASIBLE), 0);
    }
  }

  @ParameterizedTest
  @EnumSource(Settings.Method.class)
  void aSingleFeasiblePointIsOptimalAtAnyScale(Settings.Method method) {
    for (double row : new double[] {1e-6, 1, 1e6}) {
      for (double cost : new double[] {1e-6, 1, 1e6}) {
        DenseProblem problem =
            new DenseProblem(2, 1)
                .variable(0, cost, 0, 0, 1)
                .variable(1, cost, 0, 0, 1)
                .row(0, 2 * row, 2 * row, row, row);
        assertArrayEquals(
            new double[] {1, 1},
            solve(problem, method, SolveStatus.OPTIMAL).x(),
            1e-5,
            row + " " + cost);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(Settings.Method.class)
  void roundingIsNotInfeasibility(Settings.Method method) {
    DenseProblem problem =
        new DenseProblem(2, 1)
            .variable(0, 1, 0, -INF, 0.1)
            .variable(1, 1, 0, -INF, 0.7)
            .row(0, 0.8, 0.8, 1, 1);
    assertArrayEquals(
        new double[] {0.1, 0.7}, solve(problem, method, SolveStatus.OPTIMAL).x(), 1e-5);
  }

  @ParameterizedTest
  @EnumSource(Settings.Metric.class)
  void widelySpreadWeightsLeaveTheOriginOptimal(Settings.Metric metric) {
    DenseProblem problem =
        new DenseProblem(4, 2).row(0, 0, 0, 1, -2, 3, 0).row(1, 0, 0, 0, 1, 1, -1);
    double[] weights = {60, 4e4, 7e6, 2e9};
    for (int j = 0; j < 4; j++) {
      problem.variable(j, weights[j], 0, -INF, INF);
    }
    DenseProblem.Solved solved =
        problem.solve(Settings.DEFAULT.withMethod(Settings.Method.AUTO, metric));
    assertEquals(SolveStatus.OPTIMAL, solved.outcome().status());
    assertArrayEquals(new double[4], solved.x(), 1e-12);
  }

  private static DenseProblem bowl(int rows) {
    return new DenseProblem(2, rows).variable(0, 1, -1, -INF, INF).variable(1, 1, -3, -INF, INF);
  }

  @ParameterizedTest
  @EnumSource(Settings.Method.class)
  void emptyRepeatedAndAbsentRows(Settings.Method method) {
    assertEquals(
        -5, solve(bowl(1).row(0, 0, 0), method, SolveStatus.OPTIMAL).outcome().objective(), 1e-5);
    DenseProblem impossible = bowl(1).row(0, 1, 1);
    impossible.verify(solve(impossible, method, SolveStatus.INFEASIBLE), 0);
    assertArrayEquals(
        new double[] {0, 2},
        solve(bowl(2).row(0, 2, 2, 1, 1).row(1, 2, 2, 1, 1), method, SolveStatus.OPTIMAL).x(),
        1e-5);
    assertArrayEquals(new double[] {1, 3}, solve(bowl(0), method, SolveStatus.OPTIMAL).x(), 1e-5);
  }

  @ParameterizedTest
  @EnumSource(Settings.Method.class)
  void aSmallRowBesideALargeOneMeetsItsOwnTolerance(Settings.Method method) {
    double[] x =
        solve(bowl(2).row(0, 1e-4, 1e-4, 1, 0).row(1, 1e6, 1e6, 1, 1), method, SolveStatus.OPTIMAL)
            .x();
    assertEquals(1e-4, x[0], 1e-6 * (1 + 1e-4));
    assertEquals(1e6, x[0] + x[1], 1e-6 * (1 + 1e6));
  }

  @ParameterizedTest
  @EnumSource(Settings.Method.class)
  void aDenseBlockWithFarBounds(Settings.Method method) {
    for (double far : new double[] {INF, 1e30}) {
      DenseProblem problem =
          new DenseProblem(2, 0)
              .variable(0, 8, 1.5, -INF, 20)
              .variable(1, 10, -2, -INF, far)
              .cross(0, 1, 2);
      DenseProblem.Solved solved = solve(problem, method, SolveStatus.OPTIMAL);
      assertEquals(-0.4375, solved.outcome().objective(), 1e-6);
      assertArrayEquals(new double[] {-0.25, 0.25}, solved.x(), 1e-5);
    }
  }

  @Test
  void aBadCostIsRefusedByName() {
    List<DenseProblem> bad = List.of(bowl(0).variable(1, 1, INF, 0, 1), bowl(0).cross(0, 1, 2));
    for (DenseProblem problem : bad) {
      String message =
          assertThrows(BadInputException.class, () -> problem.solve(Settings.DEFAULT)).getMessage();
      assertTrue(message.matches("(?s).*'x[01]'.*"), message);
    }
  }

  @ParameterizedTest
  @EnumSource(Settings.Method.class)
  void overflowIsANumericalError(Settings.Method method) {
    DenseProblem problem = bowl(1).variable(0, 1e-300, 1e300, -INF, INF).row(0, -INF, 1, 1, 1);
    solve(problem, method, SolveStatus.NUMERICAL_ERROR);
  }

  @ParameterizedTest
  @EnumSource(Settings.Method.class)
  void unevenUtilitiesShareALinkInProportion(Settings.Method method) {
    DenseProblem problem =
        new DenseProblem(3, 2).row(0, -INF, 1e-3, 1, 1, 0).row(1, -INF, 1e3, 0, 1, 1);
    double[] utilities = {1000, 10, 10};
    for (int j = 0; j < 3; j++) {
      problem.variable(j, 0, 0, 0, INF).log[j] = utilities[j];
    }
    double[] x = solve(problem, method, SolveStatus.OPTIMAL).x();
    assertEquals(100, x[0] / x[1], 0.01);
    assertEquals(1e3, x[2], 0.01);
  }

  @Test
  void aUtilityWithNoLimitIsUnbounded() {
    DenseProblem problem =
        new DenseProblem(2, 1)
            .variable(0, 0, 0, 0, INF)
            .variable(1, 1, 0, 0, 1)
            .row(0, 1, INF, 1, 1);
    problem.log[0] = 1;
    problem.verify(solve(problem, Settings.Method.AUTO, SolveStatus.UNBOUNDED), 1e-6);
  }

  private static DenseProblem endlessDescent(double slope) {
    return new DenseProblem(3, 1)
        .variable(0, 0, -slope, 0, INF)
        .variable(1, 0, 0, 0, INF)
        .variable(2, 1, -1, 0, 5)
        .row(0, 0, 0, 1, -1);
  }

  @Test
  void anEndlessDescentIsUnboundedHoweverSlight() {
    for (double slope : new double[] {1, 1e-6, 1e-9}) {
      DenseProblem problem = endlessDescent(slope);
      problem.verify(solve(problem, Settings.Method.AUTO, SolveStatus.UNBOUNDED), 1e-6);
    }
  }

  @Test
  void noRoundLimitMakesASlightEndlessDescentOptimal() {
    DenseProblem problem = endlessDescent(1e-9);
    int needed = solve(problem, Settings.Method.AUTO, SolveStatus.UNBOUNDED).outcome().rounds();
    for (int limit = 1; limit < needed; limit++) {
      SolveStatus status =
          problem.solve(Settings.DEFAULT.withLimits(1e-6, limit, INF)).outcome().status();
      assertNotEquals(SolveStatus.OPTIMAL, status, "at " + limit + " rounds");
    }
  }

  @Test
  void aFeasibleSetWithNoInteriorCanBeUnbounded() {
    DenseProblem problem =
        new DenseProblem(3, 4)
            .variable(0, 0, -1, -INF, INF)
            .variable(1, 0, -1, 0, INF)
            .variable(2, 0, 0, 0, INF)
            .row(0, -5, -2, -2)
            .row(1, -6, INF, -3)
            .row(2, -INF, -2, -1)
            .row(3, 0, 0, 0, 1, -1);
    problem.verify(solve(problem, Settings.Method.AUTO, SolveStatus.UNBOUNDED), 1e-5);
  }

  @Test
  void aDescentWithNoFeasiblePointIsInfeasible() {
    DenseProblem problem =
        new DenseProblem(2, 2)
            .variable(0, 0, -1, -INF, INF)
            .row(0, 1, 1, 1, -1)
            .row(1, 2, 2, 1, -1);
    problem.verify(solve(problem, Settings.Method.AUTO, SolveStatus.INFEASIBLE), 0);
  }

  @Test
  void aLimitKeepsTheBestPointUnderItsOwnStatus() {
    DenseProblem problem = bowl(2).row(0, 1, 1, 1, 0.999).row(1, 2, 2, 0.999, 1);
    DenseProblem.Solved solved =
        problem.solve(
            Settings.DEFAULT
                .withMethod(Settings.Method.PAPER, Settings.Metric.GLOBAL)
                .withLimits(1e-6, 7, INF));
    assertEquals(SolveStatus.ROUND_LIMIT, solved.outcome().status());
    assertEquals(7, solved.outcome().rounds());
    double[] x = solved.x();
    // Each row is measured against its right side, or that side's distance from the origin (1, 3)
    // if less.
    double first = Math.abs(x[0] + 0.999 * x[1] - 1);
    double second = Math.abs(0.999 * x[0] + x[1] - 2) / 1.999;
    assertEquals(Math.max(first, second), solved.outcome().violation(), 1e-12);
  }
}
