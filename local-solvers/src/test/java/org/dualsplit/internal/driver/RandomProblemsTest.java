package org.dualsplit.internal.driver;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Seeded problems of every kind, each judged by its own optimality conditions or certificate. */
class RandomProblemsTest {
  private static final double INF = DenseProblem.INF;

  private static final int SEEDS = Integer.getInteger("seeds", 10);

  private enum Kind {
    DIAGONAL,
    FLAT,
    CROSSED,
    SEMIDEFINITE,
    LOG,
    SOFT,
    BUDGETS
  }

  private static double[] around(Random random, double value, int shape) {
    return new double[] {
      shape == 4 ? value : shape <= 1 ? -INF : value - random.nextDouble(),
      shape == 4 ? value : shape % 2 == 0 ? INF : value + random.nextDouble()
    };
  }

  /** A {@code solvable} problem has a feasible point and bounds on its flat variables. */
  private static DenseProblem draw(Kind kind, int seed, boolean solvable) {
    Random random = new Random(7919L * seed + kind.ordinal());
    int n = 3 * (2 + random.nextInt(4));
    int budgets = kind == Kind.BUDGETS ? n / 3 : 0;
    DenseProblem problem = new DenseProblem(n, 1 + random.nextInt(n / 2) + budgets);
    double[] point = random.doubles(n, 0.1, 1).toArray();
    for (int j = 0; j < n; j++) {
      boolean flat =
          kind == Kind.SEMIDEFINITE
              || ((kind == Kind.FLAT || kind == Kind.LOG) && random.nextBoolean());
      double[] range = around(random, point[j], flat && solvable ? 3 : random.nextInt(5));
      problem.variable(
          j, flat ? 0 : random.nextDouble(0.1, 2), random.nextDouble(-3, 3), range[0], range[1]);
      problem.log[j] = kind == Kind.LOG && flat ? random.nextDouble(0.1, 2) : 0;
      problem.subsystem[j] = j / 3;
    }
    for (int first = 0;
        first < n && (kind == Kind.CROSSED || kind == Kind.SEMIDEFINITE);
        first += 3) {
      double[] vector = random.doubles(3, -1, 1).toArray();
      for (int at = 0; at < 9; at++) {
        problem.hessian[first + at / 3][first + at % 3] += vector[at / 3] * vector[at % 3];
      }
    }
    for (int i = 0; i < problem.m; i++) {
      double[] row = problem.matrix[i];
      IntStream members =
          i < budgets ? IntStream.range(3 * i, 3 * i + 3) : random.ints(0, n).distinct().limit(4);
      Arrays.stream(members.toArray()).forEach(j -> row[j] = random.nextGaussian());
      double activity = IntStream.range(0, n).mapToDouble(j -> row[j] * point[j]).sum();
      problem.rowBounds[i] =
          around(
              random, activity + (solvable ? 0 : 3 * random.nextGaussian()), 1 + random.nextInt(4));
      problem.penalty[i] =
          kind == Kind.SOFT && random.nextBoolean() ? random.nextDouble(0.5, 20) : 0;
    }
    for (int j = 0; j < n; j++) {
      problem.bounds[j][0] =
          problem.log[j] > 0 ? Math.max(0, problem.bounds[j][0]) : problem.bounds[j][0];
    }
    return problem;
  }

  private static Settings settings(Settings.Method method, int partitions) {
    return Settings.DEFAULT
        .withMethod(method, Settings.Metric.AUTO)
        .withLayout(Settings.Spread.SUBSYSTEM, partitions)
        .withLimits(1e-8, 50_000, INF);
  }

  private static void verify(DenseProblem problem, DenseProblem.Solved solved, String label) {
    try {
      problem.verify(solved, 2e-3);
    } catch (AssertionError e) {
      throw new AssertionError(label + ": " + e.getMessage(), e);
    }
  }

  @ParameterizedTest
  @EnumSource(Kind.class)
  void everyMethodFindsTheSameOptimumOnAnyPartition(Kind kind) {
    for (int seed = 0; seed < SEEDS; seed++) {
      DenseProblem problem = draw(kind, seed, true);
      double objective = Double.NaN;
      for (Settings.Method method : Settings.Method.values()) {
        DenseProblem.Solved solved =
            problem.solve(settings(method, 1 + (seed + method.ordinal()) % 3));
        String label = "seed " + seed + ", " + method;
        assertEquals(SolveStatus.OPTIMAL, solved.outcome().status(), label);
        verify(problem, solved, label);
        objective = Double.isNaN(objective) ? solved.outcome().objective() : objective;
        assertEquals(
            objective, solved.outcome().objective(), 1e-6 * (1 + Math.abs(objective)), label);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"DIAGONAL", "CROSSED", "SOFT", "BUDGETS"})
  void splittingOneFindsTheOptimum(Kind kind) {
    for (int seed = 0; seed < SEEDS; seed++) {
      DenseProblem problem = draw(kind, seed, true);
      Settings.Curvature curvature =
          seed % 2 == 0 ? Settings.Curvature.KKT : Settings.Curvature.HESSIAN;
      Settings settings =
          settings(Settings.Method.QUASI_NEWTON, 1 + seed % 3)
              .withForm(Settings.Structure.AUTO, Settings.Splitting.EQUALITIES, curvature);
      verify(problem, problem.solve(settings), "seed " + seed);
    }
  }

  @Test
  void anyProblemGetsAVerdictThatCanBeProved() {
    Set<SolveStatus> seen = EnumSet.noneOf(SolveStatus.class);
    for (Kind kind : Kind.values()) {
      for (int seed = 0; seed < 3 * SEEDS; seed++) {
        DenseProblem problem = draw(kind, seed, false);
        DenseProblem.Solved solved = problem.solve(settings(Settings.Method.AUTO, 1 + seed % 3));
        verify(problem, solved, kind + " seed " + seed);
        seen.add(solved.outcome().status());
      }
    }
    assertEquals(
        EnumSet.of(SolveStatus.OPTIMAL, SolveStatus.INFEASIBLE, SolveStatus.UNBOUNDED), seen);
  }

  @Test
  void aLargeBlockOfCrossTermsIsSolvedWithoutADenseStep() {
    DenseProblem problem =
        new DenseProblem(150, 1).row(0, 5, 5, new Random(1).doubles(150).toArray());
    for (int j = 0; j < 150; j++) {
      problem.variable(j, 2.5, Math.sin(j), 0, 1).cross(j, (j + 1) % 150, -1);
    }
    for (Settings.Method method : Settings.Method.values()) {
      verify(problem, problem.solve(settings(method, 1)), method.name());
    }
  }
}
