package org.dualsplit.internal.driver;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.SingularOps_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CrossoverTest {
  private static final double INF = DenseProblem.INF;
  private static final int DEPOTS = 6;
  private static final int SHOPS = 14;
  private static final Settings OFF = Settings.DEFAULT.withAnswer(Settings.Crossover.OFF, false);

  /** With these the simplex method has the first try at crossover. */
  Settings on(int partitions) {
    return Settings.DEFAULT.withLayout(Settings.Spread.SUBSYSTEM, partitions);
  }

  /** Whole numbers, and only three different costs, so that there are many ties. */
  static DenseProblem transport(long seed) {
    return transport(seed, DEPOTS, SHOPS, 25, 3);
  }

  static DenseProblem transport(long seed, int depots, int shops, int leastSupply, int costs) {
    Random random = new Random(seed);
    DenseProblem problem = new DenseProblem(depots * shops, depots + shops);
    IntStream.range(0, depots).forEach(i -> problem.row(i, -INF, leastSupply + random.nextInt(5)));
    IntStream.range(0, shops).forEach(i -> problem.row(depots + i, 3 + random.nextInt(8), INF));
    for (int j = 0; j < problem.n; j++) {
      problem.variable(j, 0, 1 + random.nextInt(costs), 0, 7);
      problem.matrix[j / shops][j] = 1;
      problem.matrix[depots + j % shops][j] = 1;
    }
    return problem;
  }

  private static DenseProblem.Solved solveFrom(
      DenseProblem problem, Settings settings, DenseProblem.Solved start) {
    try (Engine threads = new ThreadEngine(2)) {
      return problem.solve(threads, settings, start);
    }
  }

  private static boolean isAtBound(double value, double[] bounds) {
    return Math.min(Math.abs(value - bounds[0]), Math.abs(value - bounds[1])) < 1e-10;
  }

  /** True where the columns off their bounds are independent on the binding rows. */
  private static boolean isVertex(DenseProblem problem, double[] x) {
    int[] columns =
        IntStream.range(0, problem.n)
            .filter(j -> x[j] != problem.bounds[j][0] && x[j] != problem.bounds[j][1])
            .toArray();
    double[][] binding =
        IntStream.range(0, problem.m)
            .filter(
                i ->
                    isAtBound(
                        IntStream.range(0, problem.n)
                            .mapToDouble(j -> problem.matrix[i][j] * x[j])
                            .sum(),
                        problem.rowBounds[i]))
            .mapToObj(i -> IntStream.of(columns).mapToDouble(j -> problem.matrix[i][j]).toArray())
            .toArray(double[][]::new);
    return columns.length == 0
        || (binding.length > 0
            && SingularOps_DDRM.rank(new DMatrixRMaj(binding), 1e-9) == columns.length);
  }

  @Test
  void valuesAtBoundsAndWholeNumbersAreExact() {
    DenseProblem problem = new DenseProblem(3, 1).row(0, -INF, 7, 1, 1, 1);
    IntStream.range(0, 3).forEach(j -> problem.variable(j, 0, -1 - j, 0, 5));
    assertArrayEquals(new double[] {0, 2, 5}, problem.solve(Settings.DEFAULT).x());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6})
  void wholeDataGiveOneWholePlanOnAnyPartitions(int seed) {
    DenseProblem problem = transport(seed);
    DenseProblem.Solved inside = problem.solve(OFF);
    DenseProblem.Solved vertex = problem.solve(on(1));
    assertTrue(!isVertex(problem, inside.x()) && isVertex(problem, vertex.x()));
    assertEquals(inside.outcome().objective(), vertex.outcome().objective(), 1e-9);
    assertArrayEquals(Arrays.stream(vertex.x()).map(Math::rint).toArray(), vertex.x());
    for (int partitions : new int[] {2, 16}) {
      DenseProblem.Solved other = problem.solve(on(partitions));
      assertArrayEquals(vertex.x(), other.x());
      assertArrayEquals(vertex.prices(), other.prices());
    }
  }

  @Test
  void freeVariablesWhoseBoundsAreRowsEndAtAVertex() {
    Random random = new Random(1);
    for (int trial = 0; trial < 20; trial++) {
      DenseProblem problem = new DenseProblem(5, 9);
      for (int i = 0; i < problem.m; i++) {
        problem.row(
            i,
            -random.nextDouble(1, 2),
            random.nextDouble(1, 2),
            random.doubles(problem.n, -1, 1).toArray());
      }
      // The cost is that of one row, so a whole facet is optimal.
      System.arraycopy(problem.matrix[0], 0, problem.linear, 0, problem.n);
      DenseProblem.Solved solved = problem.solve(on(1 + trial % 3));
      assertEquals(problem.solve(OFF).outcome().objective(), solved.outcome().objective(), 1e-9);
      assertTrue(isVertex(problem, solved.x()), "trial " + trial);
    }
  }

  /**
   * Sun capacity costs 1 and meets a demand of 10 by day. By night the sine leaves it a tiny share,
   * and two fuels at 3 tie for the rest. The bounds may be written as rows.
   */
  @ParameterizedTest
  @CsvSource({"1e-16,false,1", "1e-16,false,3", "1e-16,true,1", "1e-16,true,3", "1e-14,true,2"})
  void aTinyCoefficientDoesNotHideTheVertex(double byNight, boolean asRows, int partitions) {
    int hours = 6;
    DenseProblem problem = new DenseProblem(1 + 3 * hours, 3 * hours).variable(0, 0, 1, 0, INF);
    for (int hour = 0; hour < hours; hour++) {
      int sun = 1 + 3 * hour;
      problem
          .variable(sun, 0, 0, asRows ? -INF : 0, INF)
          .variable(sun + 1, 0, 3, 0, INF)
          .variable(sun + 2, 0, 3, 0, INF);
      problem.row(sun - 1, 10, 10).row(sun, -INF, 0).row(sun + 1, asRows ? 0 : -INF, INF);
      Arrays.fill(problem.matrix[sun - 1], sun, sun + 3, 1);
      problem.matrix[sun][sun] = 1;
      problem.matrix[sun][0] = hour % 2 == 0 ? -1 : -byNight;
      problem.matrix[sun + 1][sun] = 1;
    }
    double[] x = problem.solve(on(partitions)).x();
    assertEquals(10, x[0], 1e-9);
    for (int sun = 4; sun < x.length; sun += 6) {
      assertEquals(0, Math.min(x[sun + 1], x[sun + 2]));
      assertEquals(10, Math.max(x[sun + 1], x[sun + 2]), 1e-9);
    }
  }

  @Test
  void aLosslessStoreNeverChargesAndDischargesAtOnce() {
    int hours = 12;
    // By hour: what is bought, charged and discharged. The rows are the load and the level.
    DenseProblem problem = new DenseProblem(3 * hours, 2 * hours);
    for (int t = 0; t < hours; t++) {
      problem
          .variable(3 * t, 0, 1 + t % 4, 0, INF)
          .variable(3 * t + 1, 0, 0, 0, 3)
          .variable(3 * t + 2, 0, 0, 0, 3);
      problem.row(t, 2, 2).row(hours + t, 0, 4);
      System.arraycopy(new double[] {1, -1, 1}, 0, problem.matrix[t], 3 * t, 3);
      for (int before = 0; before <= t; before++) {
        System.arraycopy(new double[] {1, -1}, 0, problem.matrix[hours + t], 3 * before + 1, 2);
      }
    }
    double[] x = problem.solve(Settings.DEFAULT).x();
    assertTrue(IntStream.range(0, hours).anyMatch(t -> x[3 * t + 1] > 0));
    assertTrue(IntStream.range(0, hours).allMatch(t -> x[3 * t + 1] * x[3 * t + 2] == 0));
  }

  /**
   * Supply equals demand, so any amount can be added to the demand's price and taken from the
   * others.
   */
  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void pricesThatAreNotUniqueAreTheLeast(int partitions) {
    DenseProblem problem =
        new DenseProblem(2, 3).variable(0, 0, 2, 0, INF).variable(1, 0, 5, 0, INF);
    problem.row(0, -INF, 4, 1, 0).row(1, -INF, 6, 0, 1).row(2, 10, INF, 1, 1);
    assertArrayEquals(new double[] {-3, 0, 5}, problem.solve(on(partitions)).prices());
  }

  @Test
  void thePriceOfATinyCostIsNotRoundedAway() {
    DenseProblem problem = new DenseProblem(5, 5);
    for (int j = 0; j < problem.n; j++) {
      problem.variable(j, 0, j == 0 ? 1e-13 : 1, -INF, INF).row(j, 2, INF);
      problem.matrix[j][j] = 1;
    }
    assertEquals(1e-13, problem.solve(on(1)).prices()[0], 1e-20);
    assertTrue(problem.choices.stream().anyMatch(choice -> choice.value().equals("done")));
  }

  @Test
  void aWarmStartKeepsItsBindingBounds() {
    DenseProblem problem = new DenseProblem(8, 1).row(0, 3, 3, 1, 1, 1, 1, 1, 1, 1, 1);
    for (int chosen = 0; chosen < problem.n; chosen++) {
      IntStream.range(0, problem.n).forEach(j -> problem.variable(j, 0, 1, 0, 10));
      problem.linear[chosen] = 0.5;
      DenseProblem.Solved yesterday = problem.row(0, 3, 3).solve(Settings.DEFAULT);
      problem.linear[chosen] = 1;
      assertEquals(4, solveFrom(problem.row(0, 4, 4), Settings.DEFAULT, yesterday).x()[chosen]);
    }
  }

  @Test
  void aWarmStartSavesRoundsAfterASmallChange() {
    int cold = 0;
    int warm = 0;
    for (int seed = 0; seed < 10; seed++) {
      DenseProblem problem = transport(seed);
      DenseProblem.Solved yesterday = problem.solve(Settings.DEFAULT);
      problem.rowBounds[DEPOTS][0] += 0.25;
      DenseProblem.Solved afresh = problem.solve(OFF);
      DenseProblem.Solved today = solveFrom(problem, OFF, yesterday);
      assertEquals(SolveStatus.OPTIMAL, today.outcome().status());
      assertEquals(afresh.outcome().objective(), today.outcome().objective(), 1e-9);
      cold += afresh.outcome().rounds();
      warm += today.outcome().rounds();
    }
    assertTrue(warm < 0.8 * cold, warm + " rounds against " + cold);
  }
}
