package org.dualsplit.internal.driver;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Problems full of what presolve removes still end with the values, prices and rays of the whole.
 */
class PresolveTest {
  private static final double INF = DenseProblem.INF;
  private static final double TOLERANCE = 1e-10;

  private static DenseProblem.Solved solve(
      DenseProblem problem, Settings.Method method, int partitions) {
    return problem.solve(
        Settings.DEFAULT
            .withMethod(method, Settings.Metric.AUTO)
            .withLayout(Settings.Spread.SUBSYSTEM, partitions)
            .withLimits(TOLERANCE, 100_000, INF));
  }

  /**
   * A bounded problem that a known point satisfies, with rows and columns of each reducible kind.
   */
  private static DenseProblem reducible(Random random) {
    DenseProblem problem = new DenseProblem(24, 20);
    double[] point = random.ints(problem.n, -2, 3).asDoubleStream().toArray();
    for (int j = 0; j < problem.n; j++) {
      problem.subsystem[j] = j / 8;
      problem.variable(
          j,
          j % 5 == 0 ? 1 : 0,
          random.nextInt(7) - 3,
          point[j] - random.nextInt(3),
          point[j] + random.nextInt(3));
    }
    for (int i = 0; i < problem.m; i++) {
      double[] row = problem.matrix[i];
      int kind = i % 5;
      int first = i < 5 ? 0 : 8 * (i / 5 - 1);
      for (int k = 0; k < (kind == 0 ? 1 : 3) && kind != 3; k++) {
        row[first + random.nextInt(i < 5 ? problem.n - 1 : 7)] = random.nextInt(5) - 2;
      }
      if (kind == 3) {
        int ratio = random.nextBoolean() ? 2 : -3;
        double[] before = problem.matrix[i - 1];
        Arrays.setAll(row, j -> ratio * before[j]);
      } else if (kind == 4 && i > 5) {
        row[first + 7] = 2;
        problem.bounds[first + 7] = new double[] {-INF, INF};
      }
      double activity = IntStream.range(0, problem.n).mapToDouble(j -> row[j] * point[j]).sum();
      problem.rowBounds[i] =
          new double[] {activity - random.nextInt(2), activity + random.nextInt(2)};
      if (kind == 1) {
        // The least that the row can be, where the point attains it, forces all its variables.
        for (int j = 0; j < problem.n; j++) {
          if (row[j] != 0 && j % 8 != 7) {
            problem.bounds[j][row[j] > 0 ? 0 : 1] = point[j];
          }
        }
        problem.rowBounds[i] = new double[] {-INF, activity};
      }
    }
    return problem;
  }

  /** PDHG solves only the presolved problem, so no later attempt can hide a fault of postsolve. */
  @ParameterizedTest
  @CsvSource({"PDHG,1", "PDHG,3", "INTERIOR,1", "INTERIOR,3"})
  void theWholeProblemsConditionsHold(Settings.Method method, int partitions) {
    for (int seed = 0; seed < 60; seed++) {
      DenseProblem problem = reducible(new Random(seed));
      DenseProblem.Solved solved = solve(problem, method, partitions);
      assertEquals(SolveStatus.OPTIMAL, solved.outcome().status(), "seed " + seed);
      // Where a bound is met at a price of zero, slack and price are both near the root of the gap.
      problem.verify(solved, Math.sqrt(TOLERANCE));
    }
  }

  @Test
  void aProblemThatPresolveEmptiesIsSolvedExactly() {
    DenseProblem problem =
        new DenseProblem(5, 5)
            .variable(0, 0, 1, -INF, INF)
            .variable(1, 0, -1, 0, 4)
            .variable(2, 0, -2, 0, 4)
            .variable(3, 0, 3, -INF, INF)
            .variable(4, 0, 5, 2, 2)
            .row(0, 6, INF, 2, 0, 0, 0, 1)
            .row(1, -INF, 0, 0, 1, 1)
            .row(2, 7, 7, 0.5, 0, 1, 2)
            .row(3, -INF, 99, 0, 1, 3)
            .row(4, -1, 1);
    DenseProblem.Solved solved = solve(problem, Settings.Method.PDHG, 1);
    assertArrayEquals(new double[] {2, 0, 0, 3, 2}, solved.x(), 0);
    assertArrayEquals(new double[] {0.125, -3.5, 1.5, 0, 0}, solved.prices(), 0);
  }

  @ParameterizedTest
  @EnumSource(names = {"PDHG", "INTERIOR"})
  void aCertificateNamesTheRowsThatBecameBoundsOrWereMerged(Settings.Method method) {
    DenseProblem problem =
        new DenseProblem(2, 4)
            .variable(0, 0, 1, -INF, INF)
            .variable(1, 0, -1, -INF, INF)
            .row(0, -INF, 2, 2, 0)
            .row(1, -3, INF, 0, -3)
            .row(2, 0, 9, 1, 1)
            .row(3, -INF, -6, -2, -2);
    DenseProblem.Solved solved = solve(problem, method, 1);
    assertEquals(SolveStatus.INFEASIBLE, solved.outcome().status());
    problem.verify(solved, 1e-6);
    assertEquals(Set.of("r0 upper", "r1 lower", "r3 upper"), solved.conflicts().keySet());
  }

  @ParameterizedTest
  @EnumSource(names = {"PDHG", "INTERIOR"})
  void aDescentIncludesTheVariableThatWasSubstituted(Settings.Method method) {
    DenseProblem problem =
        new DenseProblem(3, 2)
            .variable(0, 0, 1, -INF, INF)
            .variable(1, 0, 0, 0, INF)
            .variable(2, 0, 0, 0, INF)
            .row(0, 1, 1, 1, 1)
            .row(1, 0, 2, 0, 1, -1);
    DenseProblem.Solved solved = solve(problem, method, 1);
    assertEquals(SolveStatus.UNBOUNDED, solved.outcome().status());
    problem.verify(solved, 1e-6);
    assertTrue(solved.ray()[0] < 0);
  }
}
