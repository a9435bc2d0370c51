package org.dualsplit.internal.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Many small scenarios share two variables. Some have free variables and more equalities than
 * variables. An optimum is planted, with prices that prove it.
 */
class PlantedScenariosTest {
  private static final double INF = DenseProblem.INF;
  private static final int SHARED = 2;
  private static final int SIZE = 3;
  private static final int SCENARIOS = 400;

  /** Several times what each problem takes, and a small part of what a stalled one would. */
  private static final int ROUNDS = 250;

  private record Planted(DenseProblem problem, double optimum) {}

  /** Its last row is left free. */
  private static Planted plant(Random random) {
    DenseProblem problem = new DenseProblem(SHARED + SIZE * SCENARIOS, SIZE * SCENARIOS + 1);
    double[] x = new double[problem.n];
    for (int j = 0; j < problem.n; j++) {
      x[j] = random.nextGaussian();
      int kind = random.nextInt(3);
      problem.variable(
          j, 0, kind == 0 ? random.nextDouble() : 0, kind == 2 ? -INF : x[j] - kind, INF);
      problem.subsystem[j] = (j + SIZE - SHARED) / SIZE;
    }
    for (int i = 0; i < problem.m - 1; i++) {
      boolean isEquality = random.nextInt(5) < 2;
      boolean binds = isEquality || random.nextBoolean();
      double price = isEquality ? random.nextGaussian() : binds ? -random.nextDouble() : 0;
      double activity = 0;
      for (int k = 0; k < SHARED + SIZE; k++) {
        int j = k < SHARED ? k : k + i / SIZE * SIZE;
        problem.matrix[i][j] = random.nextInt(10) < 7 ? random.nextGaussian() : 0;
        problem.linear[j] += price * problem.matrix[i][j];
        activity += problem.matrix[i][j] * x[j];
      }
      problem.row(i, isEquality ? activity : -INF, activity + (binds ? 0 : 1));
    }
    problem.row(problem.m - 1, -INF, INF);
    return new Planted(
        problem, IntStream.range(0, problem.n).mapToDouble(j -> problem.linear[j] * x[j]).sum());
  }

  private static ScenarioResult solve(DenseProblem problem, int partitions, int maxRounds) {
    return problem
        .solve(
            Settings.DEFAULT
                .withMethod(Settings.Method.INTERIOR, Settings.Metric.AUTO)
                .withLayout(Settings.Spread.SUBSYSTEM, partitions)
                .withLimits(1e-6, maxRounds, INF))
        .outcome();
  }

  /** A cost that was computed may be the rounding of zero, 10¹⁶ times below the others. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7})
  void costsFarAboveANegligibleOneAreNoBans(int partitions) {
    for (int seed = 0; seed < 4; seed++) {
      Planted planted = plant(new Random(seed));
      DenseProblem problem = planted.problem;
      int withZeros = solve(problem, partitions, ROUNDS).rounds();
      IntStream.range(0, problem.n)
          .filter(j -> problem.linear[j] == 0 && problem.bounds[j][0] > -INF)
          .forEach(j -> problem.linear[j] = 1e-17);
      ScenarioResult result = solve(problem, partitions, 2 * withZeros);
      assertThat(result.status()).as("seed %d", seed).isEqualTo(SolveStatus.OPTIMAL);
      assertThat(result.objective())
          .isCloseTo(planted.optimum, within(1e-6 * Math.abs(planted.optimum)));
    }
  }

  /** The last row asks more of a sum of many others than their upper bounds allow. */
  private static DenseProblem withConflict(int seed) {
    Random random = new Random(seed);
    DenseProblem problem = plant(random).problem;
    int last = problem.m - 1;
    double most = 0;
    for (int i = 0; i < last; i++) {
      double weight = random.nextInt(4) == 0 ? random.nextDouble() : 0;
      most += weight * problem.rowBounds[i][1];
      for (int j = 0; j < problem.n; j++) {
        problem.matrix[last][j] += weight * problem.matrix[i][j];
      }
    }
    return problem.row(last, most + 0.5, INF);
  }

  /** Minimises the dual function's negative, over prices with the signs that the rows allow. */
  private static DenseProblem dual(DenseProblem primal) {
    DenseProblem dual = new DenseProblem(primal.m, primal.n);
    for (int i = 0; i < primal.m; i++) {
      double lower = primal.rowBounds[i][0];
      double upper = primal.rowBounds[i][1];
      dual.variable(
          i, 0, lower > -INF ? -lower : -upper, upper < INF ? -INF : 0, lower > -INF ? INF : 0);
      dual.subsystem[i] = i / SIZE;
    }
    for (int j = 0; j < primal.n; j++) {
      boolean isFree = primal.bounds[j][0] == -INF;
      dual.row(j, isFree ? primal.linear[j] : -INF, primal.linear[j]);
      for (int i = 0; i < primal.m; i++) {
        dual.matrix[j][i] = primal.matrix[i][j];
        dual.linear[i] += isFree ? 0 : primal.bounds[j][0] * primal.matrix[i][j];
      }
    }
    return dual;
  }

  /** The planted prices stay feasible for the dual, so the conflict makes it unbounded. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7})
  void aRayOverManyScenariosIsProved(int partitions) {
    for (int seed = 0; seed < 4; seed++) {
      DenseProblem problem = withConflict(seed);
      assertThat(solve(problem, partitions, ROUNDS).status())
          .as("seed %d", seed)
          .isEqualTo(SolveStatus.INFEASIBLE);
      assertThat(solve(dual(problem), partitions, ROUNDS).status())
          .as("seed %d", seed)
          .isEqualTo(SolveStatus.UNBOUNDED);
    }
  }
}
