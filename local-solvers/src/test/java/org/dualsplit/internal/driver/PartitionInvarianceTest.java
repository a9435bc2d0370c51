package org.dualsplit.internal.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.prepare.partition.PartitionedProblem;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.problem.table.InMemoryTables;
import org.dualsplit.internal.problem.table.Table;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Partitions change who does the work, but neither the answer nor how many steps it takes. */
class PartitionInvarianceTest {
  private static final long AMPLE = 1L << 30;
  private static final int SEEDS = Integer.getInteger("partition.seeds", 2);

  static Stream<Arguments> shapes() {
    return Stream.of(ShapedProblem.Shape.values())
        .flatMap(shape -> IntStream.range(0, SEEDS).mapToObj(seed -> Arguments.of(shape, seed)));
  }

  /** Runs on 1, 2, 64 and two more partitions: in one heap, and on clusters. */
  private static List<NominalEngine.Run> onManyPartitions(InMemoryTables tables, int seed) {
    Random random = new Random(seed);
    return List.of(
        NominalEngine.withHeap(AMPLE).solve(tables, 1),
        NominalEngine.withHeap(AMPLE).solve(tables, 2),
        NominalEngine.cluster(4, AMPLE).solve(tables, random.nextInt(3, 17)),
        NominalEngine.withHeap(AMPLE).solve(tables, random.nextInt(17, 64)),
        NominalEngine.cluster(16, AMPLE).solve(tables, 64));
  }

  private static void assertStepsWithinAQuarter(List<NominalEngine.Run> runs) {
    List<Integer> steps = runs.stream().map(NominalEngine.Run::steps).toList();
    assertThat(runs).allMatch(run -> run.choice("method").equals("interior"));
    assertThat(4 * Collections.max(steps))
        .as("steps " + steps)
        .isLessThanOrEqualTo(5 * Collections.min(steps));
  }

  @ParameterizedTest
  @MethodSource("shapes")
  void theOptimumAndTheStepsStay(ShapedProblem.Shape shape, int seed) {
    ShapedProblem problem = new ShapedProblem(shape, 340, 10, seed);
    List<NominalEngine.Run> runs =
        onManyPartitions(problem.tables(seed % 2 == 0, 0, SolveStatus.OPTIMAL), seed);
    for (NominalEngine.Run run : runs) {
      assertThat(run.result().status()).isEqualTo(SolveStatus.OPTIMAL);
      assertThat(run.result().objective()).isCloseTo(problem.optimum(0), withinPercentage(1e-4));
    }
    assertStepsWithinAQuarter(runs);
  }

  @ParameterizedTest
  @MethodSource("shapes")
  void aProofStays(ShapedProblem.Shape shape, int seed) {
    SolveStatus status = seed % 2 == 0 ? SolveStatus.INFEASIBLE : SolveStatus.UNBOUNDED;
    InMemoryTables tables =
        new ShapedProblem(shape, shape == ShapedProblem.Shape.DENSE_COLUMNS ? 340 : 120, 10, seed)
            .tables(seed / 2 % 2 == 0, 0, status);
    assertThat(onManyPartitions(tables, seed))
        .extracting(run -> run.result().status())
        .containsOnly(status);
  }

  @ParameterizedTest
  @EnumSource(ShapedProblem.Shape.class)
  void theDualMethodFinishesWithTheExactMetric(ShapedProblem.Shape shape) {
    ShapedProblem problem = new ShapedProblem(shape, 150, 10, 7);
    Settings exact =
        Settings.DEFAULT.withMethod(Settings.Method.QUASI_NEWTON, Settings.Metric.EXACT);
    for (int partitions : new int[] {1, 9}) {
      ScenarioResult result =
          NominalEngine.cluster(3, AMPLE)
              .solve(problem.tables(true, 1, SolveStatus.OPTIMAL), 1, exact, partitions)
              .result();
      assertThat(result.status()).isEqualTo(SolveStatus.OPTIMAL);
      assertThat(result.objective()).isCloseTo(problem.optimum(1), withinPercentage(1e-3));
    }
  }

  @ParameterizedTest
  @CsvSource({"DENSE_COLUMNS,true,0", "DENSE_COLUMNS,false,0", "BOTH,true,10", "BOTH,false,10"})
  void theComplementIsTheBorderAlone(ShapedProblem.Shape shape, boolean named, int rows) {
    InMemoryTables tables =
        new ShapedProblem(shape, 400, 10, 3).tables(named, 0, SolveStatus.OPTIMAL);
    for (int partitions : new int[] {2, 16}) {
      // Presolve may fix some of the five.
      assertThat(NominalEngine.withHeap(AMPLE).solve(tables, partitions).reason("complement"))
          .matches(rows + " shared rows and [1-5] shared variables");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void noPartitionHoldsMuchMoreThanItsShareOfALongColumn(boolean named) {
    int subsystems = 1600;
    int parts = 16;
    InMemoryTables tables =
        new ShapedProblem(ShapedProblem.Shape.DENSE_COLUMNS, subsystems, 0, 3)
            .tables(named, 0, SolveStatus.OPTIMAL);
    PartitionedProblem shares = PartitionedProblem.of(tables, 1, parts);
    for (LocalProblem part : shares.parts()) {
      assertThat(part.rows().count()).isLessThan((int) (1.5 * shares.summary().rows() / parts));
      for (SparseMatrix columns : List.of(part.current(), part.routes().pieces().columns())) {
        assertThat(IntStream.range(0, columns.lines()).map(columns::length))
            .allMatch(length -> length < 1.5 * subsystems / parts);
      }
    }
  }

  /** Homes that all read and feed one state. */
  @Test
  void aHubStateCostsNoRounds() {
    int homes = 400;
    InMemoryTables tables = new InMemoryTables(Table.STATES, Table.INPUTS, Table.DYNAMICS);
    Random random = new Random(1);
    tables.add(Table.STATES, "hub", "hub", 1.0, null, 0.0, -3.0, 3.0, 0.0, 1.0);
    tables.add(Table.DYNAMICS, "hub", "hub", 0.8);
    for (int h = 0; h < homes; h++) {
      String home = "home" + h;
      tables.add(
          Table.STATES, home, home, 1.0, null, 0.0, -3.0, 3.0, 0.0, random.nextDouble(-2, 2));
      tables.add(Table.INPUTS, "heater" + h, home, 0.2, 0.0, -0.5, 0.5);
      tables.add(Table.DYNAMICS, home, home, 0.85).add(Table.DYNAMICS, home, "heater" + h, 1.0);
      tables.add(Table.DYNAMICS, home, "hub", 0.1).add(Table.DYNAMICS, "hub", home, 0.2 / homes);
    }
    List<NominalEngine.Run> runs =
        Stream.of(1, 2, 16)
            .map(parts -> NominalEngine.withHeap(AMPLE).solve(tables, 10, Settings.DEFAULT, parts))
            .toList();
    for (NominalEngine.Run run : runs) {
      assertThat(run.result().status()).isEqualTo(SolveStatus.OPTIMAL);
      assertThat(run.choice("metric")).isEqualTo("exact");
      assertThat(run.result().rounds())
          .isCloseTo(runs.get(0).result().rounds(), withinPercentage(25));
      assertThat(run.result().objective())
          .isCloseTo(runs.get(0).result().objective(), withinPercentage(1e-3));
    }
  }
}
