package org.dualsplit.internal.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SettingsParser;
import org.dualsplit.internal.problem.SolveStatus;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The simplex method, which a linear problem gets where it is one of many, or of middle size. */
class SimplexTest {
  private static final double INF = DenseProblem.INF;

  private static DenseProblem.Solved solveAsOneOfMany(DenseProblem problem) {
    problem.context = PlanningContext.ONE_OF_MANY;
    return problem.solve(Settings.DEFAULT);
  }

  private static boolean neededNoOtherMethod(DenseProblem problem) {
    return problem.choices.stream()
        .filter(choice -> choice.setting().matches("method|fallback"))
        .allMatch(choice -> choice.value().equals("simplex"));
  }

  private static double[] range(Random random, double around) {
    double lower = around - random.nextInt(3);
    double upper = around + random.nextInt(3);
    return new double[] {
      random.nextInt(4) == 0 ? -INF : lower, random.nextInt(4) == 0 ? INF : upper
    };
  }

  /**
   * Small whole numbers, so that ties and degenerate vertices are common. It is feasible unless
   * shifted.
   */
  private static DenseProblem random(long seed, double shift) {
    Random random = new Random(seed);
    DenseProblem problem = new DenseProblem(3 + random.nextInt(12), 2 + random.nextInt(12));
    int[] point = random.ints(problem.n, -3, 4).toArray();
    for (int j = 0; j < problem.n; j++) {
      double[] range = range(random, point[j]);
      problem.variable(j, 0, random.nextInt(-3, 4), range[0], range[1]);
    }
    for (int i = 0; i < problem.m; i++) {
      double[] row =
          random
              .ints(problem.n, -4, 5)
              .mapToDouble(value -> Math.abs(value) > 2 ? 0 : value)
              .toArray();
      double[] range =
          range(
              random,
              IntStream.range(0, problem.n).mapToDouble(j -> row[j] * point[j]).sum()
                  + shift * random.nextInt(2));
      problem.row(i, range[0], range[1], row);
    }
    return problem;
  }

  @Test
  void itSolvesEveryProblemThatHasAnOptimumAndLeavesTheOthersTheirProofs() {
    Map<SolveStatus, Integer> counts = new EnumMap<>(SolveStatus.class);
    for (int seed = 0; seed < 400; seed++) {
      DenseProblem problem = random(seed, seed % 4 == 0 ? 3 : 0);
      DenseProblem.Solved solved = solveAsOneOfMany(problem);
      problem.verify(solved, solved.outcome().status() == SolveStatus.OPTIMAL ? 1e-11 : 1e-6);
      assertThat(neededNoOtherMethod(problem))
          .as("seed " + seed)
          .isEqualTo(solved.outcome().status() == SolveStatus.OPTIMAL);
      counts.merge(solved.outcome().status(), 1, Integer::sum);
    }
    assertThat(counts)
        .containsOnlyKeys(SolveStatus.OPTIMAL, SolveStatus.INFEASIBLE, SolveStatus.UNBOUNDED);
    assertThat(counts.get(SolveStatus.OPTIMAL)).isGreaterThan(250);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6})
  void tiesAreBrokenAsForALoneProblem(int seed) {
    DenseProblem problem = CrossoverTest.transport(seed);
    DenseProblem.Solved alone = problem.solve(Settings.DEFAULT);
    DenseProblem.Solved amongMany = solveAsOneOfMany(problem);
    assertThat(neededNoOtherMethod(problem)).isTrue();
    assertThat(amongMany.x()).isEqualTo(alone.x());
    assertThat(amongMany.prices()).isEqualTo(alone.prices());
  }

  @Test
  void noChoiceOfUnitsMakesItClaimAWrongOptimum() {
    int bySimplex = 0;
    PlantedProblem.Disguise[] disguises = PlantedProblem.Disguise.values();
    for (int seed = 0; seed < 450; seed++) {
      PlantedProblem planted =
          new PlantedProblem(SolveStatus.OPTIMAL, seed, Set.of(disguises[seed % disguises.length]));
      if (Stream.of(planted.written.hessian)
          .flatMapToDouble(Arrays::stream)
          .allMatch(entry -> entry == 0)) {
        DenseProblem.Solved solved = solveAsOneOfMany(planted.written);
        if (neededNoOtherMethod(planted.written)) {
          bySimplex++;
          assertThat(solved.outcome().status()).as("seed " + seed).isEqualTo(SolveStatus.OPTIMAL);
          assertThat(planted.error(solved.x(), 1e-6)).as("seed " + seed).isLessThanOrEqualTo(1);
        }
      }
    }
    assertThat(bySimplex).isGreaterThan(90);
  }

  @Test
  void aLoneProblemOfMiddleSizeGetsTheInteriorMethodsPlanOnAnyPartitions() {
    DenseProblem problem = CrossoverTest.transport(1, 60, 120, 14, 30);
    DenseProblem.Solved interior =
        problem.solve(SettingsParser.set(Settings.DEFAULT, "method", "interior"));
    for (int partitions : new int[] {1, 2, 9}) {
      DenseProblem.Solved solved =
          problem.solve(Settings.DEFAULT.withLayout(Settings.Spread.SUBSYSTEM, partitions));
      assertThat(neededNoOtherMethod(problem)).isTrue();
      problem.verify(solved, 1e-11);
      assertThat(solved.x()).isEqualTo(interior.x());
    }
  }

  @Test
  void whereItRunsOutOfWorkTheInteriorMethodTakesOver() {
    Random random = new Random(1);
    DenseProblem problem = new DenseProblem(1500, 750);
    IntStream.range(0, problem.m).forEach(i -> problem.row(i, 1, INF));
    for (int j = 0; j < problem.n; j++) {
      problem.variable(j, 0, random.nextDouble(1, 2), 0, INF);
      for (int i : random.ints(15, 0, problem.m).toArray()) {
        problem.matrix[i][j] = random.nextDouble(0.5, 1);
      }
    }
    DenseProblem.Solved solved = problem.solve(Settings.DEFAULT);
    assertThat(problem.choices)
        .anyMatch(
            choice -> choice.setting().equals("fallback") && choice.value().equals("interior"));
    assertThat(solved.outcome().status()).isEqualTo(SolveStatus.OPTIMAL);
    problem.verify(solved, 1e-6);
  }

  @Test
  void largeBoundsThatBindAreKept() {
    DenseProblem problem = new DenseProblem(2, 1).row(0, 5e8, INF, 1, 1);
    problem.variable(0, 0, 1, 0, 2e8).variable(1, 0, 2, 0, 4e8);
    assertThat(solveAsOneOfMany(problem).x()).containsExactly(2e8, 3e8);
    assertThat(neededNoOtherMethod(problem)).isTrue();
  }
}
