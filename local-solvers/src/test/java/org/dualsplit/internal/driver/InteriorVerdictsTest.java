package org.dualsplit.internal.driver;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Random;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Kinds of problem on which interior methods give no verdict or a wrong one, with known answers.
 */
class InteriorVerdictsTest {
  private static final double INF = DenseProblem.INF;
  private static final int YEARS = 25;

  private static Settings on(int partitions) {
    return Settings.DEFAULT
        .withMethod(Settings.Method.INTERIOR, Settings.Metric.AUTO)
        .withLayout(Settings.Spread.SUBSYSTEM, partitions);
  }

  /**
   * A quartic in the year must stay within x₅ of values that lie ½ above and below a line by turns.
   * By Chebyshev's alternation theorem the line is the best fit, and x₅ is at least ½.
   */
  private static DenseProblem quarticFit(double widest) {
    DenseProblem problem = new DenseProblem(6, 2 * YEARS).variable(5, 0, 1, 0, widest);
    for (int k = 0; k < YEARS; k++) {
      double t = 1990 + k;
      double value = 3 + 0.25 * k + (k % 2 == 0 ? 0.5 : -0.5);
      problem.row(2 * k, value, INF, 1, t, t * t, t * t * t, t * t * t * t, 1);
      problem.row(2 * k + 1, -INF, value, 1, t, t * t, t * t * t, t * t * t * t, -1);
    }
    IntStream.range(0, problem.n).forEach(j -> problem.subsystem[j] = j);
    return problem;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 5})
  void nearlyCollinearFreeColumnsGetTheirVerdict(int partitions) {
    ScenarioResult fit = quarticFit(INF).solve(on(partitions)).outcome();
    assertEquals(SolveStatus.OPTIMAL, fit.status());
    assertEquals(0.5, fit.objective(), 1e-6);
    assertEquals(SolveStatus.INFEASIBLE, quarticFit(0.4).solve(on(partitions)).outcome().status());
  }

  @Test
  void freeColumnsThatDependExactlyAreLeftAlone() {
    Random random = new Random(1);
    DenseProblem problem = new DenseProblem(3, 200);
    for (int i = 0; i < problem.m; i++) {
      double first = i == 0 ? 1 : random.nextDouble(1, 2);
      double second = i == 0 ? 1 : random.nextDouble(1, 2);
      // Row 0 costs what the objective does, and no other binds at (1, 1, 0).
      problem.row(i, i == 0 ? 2 : 1, INF, first, second, 0.3 * first + 0.7 * second);
    }
    IntStream.range(0, problem.n).forEach(j -> problem.linear[j] = 1);
    ScenarioResult result = problem.solve(on(1)).outcome();
    assertEquals(SolveStatus.OPTIMAL, result.status());
    assertEquals(2, result.objective(), 1e-12);
  }

  /** The cheapest assignment of the rows from {@code row} on, by trying them all. */
  private static double cheapest(double[] costs, int size, int row, int taken) {
    return row == size
        ? 0
        : IntStream.range(0, size)
            .filter(c -> (taken & 1 << c) == 0)
            .mapToDouble(
                c -> costs[row * size + c] + cheapest(costs, size, row + 1, taken | 1 << c))
            .min()
            .orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e12, 1e20, 1e30})
  void aProhibitiveCostIsAvoidedOrPaid(double ban) {
    int size = 5;
    for (int seed = 0; seed < 30; seed++) {
      Random random = new Random(seed);
      double bannedShare = 0.2 + 0.2 * (seed % 3);
      DenseProblem problem = new DenseProblem(size * size, 2 * size);
      for (int j = 0; j < problem.n; j++) {
        problem.variable(
            j, 0, random.nextDouble() < bannedShare ? ban : random.nextInt(1, 50), 0, INF);
        problem.matrix[j / size][j] = 1;
        problem.matrix[size + j % size][j] = 1;
      }
      IntStream.range(0, problem.m).forEach(i -> problem.row(i, 1, 1));
      double least = cheapest(problem.linear, size, 0, 0);
      ScenarioResult result = problem.solve(on(1 + seed % 2)).outcome();
      assertEquals(SolveStatus.OPTIMAL, result.status(), "seed " + seed);
      assertEquals(least, result.objective(), 1e-9 * least, "seed " + seed);
    }
  }

  @Test
  void aLogThatGrowsAtNoCostIsUnbounded() {
    DenseProblem problem =
        new DenseProblem(2, 1)
            .variable(0, 0, 1, -INF, INF)
            .variable(1, 0, 1, 0, INF)
            .row(0, 0, INF, 1, 1);
    problem.log[1] = 1;
    DenseProblem.Solved solved = problem.solve(Settings.DEFAULT);
    assertEquals(SolveStatus.UNBOUNDED, solved.outcome().status());
    problem.verify(solved, 1e-6);
  }

  @ParameterizedTest
  @EnumSource(Settings.Method.class)
  void aLogWithNoRoomIsOptimalAtNoRoundLimit(Settings.Method method) {
    DenseProblem problem =
        new DenseProblem(3, 3)
            .variable(0, 0, 0, 0, INF)
            .row(0, -INF, 7, 1, 1, 0)
            .row(1, 4, INF, 0, 1, -1)
            .row(2, 10, INF, 0, 1, 1);
    problem.log[0] = 1;
    for (int limit = 1; limit < 5000; limit = 1 + limit * 3 / 2) {
      Settings settings =
          Settings.DEFAULT.withMethod(method, Settings.Metric.AUTO).withLimits(1e-6, limit, INF);
      assertNotEquals(SolveStatus.OPTIMAL, problem.solve(settings).outcome().status());
    }
    assertEquals(SolveStatus.INFEASIBLE, problem.solve(Settings.DEFAULT).outcome().status());
  }

  /** The projection of (3, 1, −2) on x + y + z = 1, x ≥ y ≥ 0 and z ≥ 0 is (1, 0, 0). */
  @ParameterizedTest
  @EnumSource(Settings.Method.class)
  void everyMethodEndsOnItsActiveSet(Settings.Method method) {
    DenseProblem problem =
        new DenseProblem(3, 2)
            .variable(0, 1, -3, -INF, INF)
            .variable(1, 1, -1, 0, INF)
            .variable(2, 1, 2, 0, INF)
            .row(0, 1, 1, 1, 1, 1)
            .row(1, 0, INF, 1, -1);
    double[] x = problem.solve(Settings.DEFAULT.withMethod(method, Settings.Metric.AUTO)).x();
    assertArrayEquals(new double[] {1, 0, 0}, x, 1e-15);
  }

  @Test
  void aLimitKeepsTheCheapestFeasiblePointOrElseTheNearest() {
    Random random = new Random(3);
    DenseProblem problem = new DenseProblem(30, 12);
    IntStream.range(0, problem.n).forEach(j -> problem.variable(j, 0, random.nextDouble(), 0, INF));
    IntStream.range(0, problem.m)
        .forEach(i -> problem.row(i, 1, 1.001, random.doubles(problem.n).toArray()));
    ScenarioResult before = problem.solve(on(1).withLimits(1e-6, 1, INF)).outcome();
    assertEquals(ScenarioResult.KeptPoint.NEAREST, before.keptPoint(1e-6));
    int feasibleLimits = 0;
    for (int limit = 2; before.status() != SolveStatus.OPTIMAL; limit++) {
      ScenarioResult now = problem.solve(on(1).withLimits(1e-6, limit, INF)).outcome();
      if (before.keptPoint(1e-6) == ScenarioResult.KeptPoint.FEASIBLE) {
        feasibleLimits++;
        assertTrue(now.violation() <= 1e-6 && now.objective() <= before.objective(), "at " + limit);
      } else {
        assertTrue(now.violation() <= before.violation(), "at " + limit);
      }
      before = now;
    }
    assertTrue(feasibleLimits > 0);
  }
}
