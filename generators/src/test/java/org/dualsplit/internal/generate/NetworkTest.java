package org.dualsplit.internal.generate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Collections;
import java.util.Deque;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.Table;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The network against section 8.2 of the paper. */
class NetworkTest {
  @ParameterizedTest
  @CsvSource({"50,2.25", "150,4", "200,2", "500,2.27", "500,8", "300,20", "8000,2.23"})
  void theGraphIsConnectedAndHasTheDegreeAskedFor(int points, double degree) {
    for (int seed = 0; seed < 3; seed++) {
      int[][] graph = RandomGeometricGraph.of(points, degree, new CounterBasedRandom(seed));
      BitSet reached = new BitSet();
      Deque<Integer> open = new ArrayDeque<>(List.of(0));
      while (!open.isEmpty()) {
        int point = open.pop();
        if (!reached.get(point)) {
          reached.set(point);
          assertThat(graph[point]).doesNotHaveDuplicates().contains(point);
          for (int other : graph[point]) {
            assertThat(graph[other]).contains(point);
            open.push(other);
          }
        }
      }
      assertThat(reached.cardinality()).isEqualTo(points);
      assertThat(Stream.of(graph).mapToInt(near -> near.length - 1).average().orElseThrow())
          .isCloseTo(degree, within(1.01 / points));
    }
  }

  @Test
  void sizesBoundsAndWeightsAreThePapers() {
    GeneratedProblem network = Generators.network(500, 1, 1, 2.25, false);
    for (Table table : List.of(Table.STATES, Table.INPUTS)) {
      List<GeneratedRows.GeneratedRow> rows = GeneratedRows.rows(network, table);
      Map<String, Long> sizes =
          rows.stream()
              .collect(
                  Collectors.groupingBy(row -> row.text(Column.SUBSYSTEM), Collectors.counting()));
      assertThat(sizes).hasSize(500);
      assertThat(List.of(Collections.min(sizes.values()), Collections.max(sizes.values())))
          .isEqualTo(table == Table.STATES ? List.of(10L, 20L) : List.of(3L, 4L));
      assertSpans(rows, Column.LOWER, -1, -0.4);
      assertSpans(rows, Column.UPPER, 0.4, 1);
      assertSpans(rows, Column.WEIGHT, 1, 1e6);
    }
  }

  private static void assertSpans(
      List<GeneratedRows.GeneratedRow> rows, Column column, double from, double to) {
    DoubleSummaryStatistics found =
        rows.stream().mapToDouble(row -> row.number(column)).summaryStatistics();
    assertThat(found.getMin()).isBetween(from, from + (to - from) / 50);
    assertThat(found.getMax()).isBetween(to - (to - from) / 50, to);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4, 15})
  void theSpectralRadiusIsThePapers(int subsystems) {
    GeneratedProblem network = Generators.network(subsystems, 1, 3, 2.25, false);
    int states = (int) network.rows(Table.STATES);
    DMatrixRMaj a = new DMatrixRMaj(states, states);
    for (GeneratedRows.GeneratedRow row : GeneratedRows.rows(network, Table.DYNAMICS)) {
      if (row.text(Column.SOURCE).startsWith("x")) {
        a.set(row.id(Column.STATE), row.id(Column.SOURCE), row.number(Column.VALUE));
      }
    }
    EigenDecomposition_F64<DMatrixRMaj> spectrum = DecompositionFactory_DDRM.eig(states, false);
    assertThat(spectrum.decompose(a)).isTrue();
    assertThat(
            IntStream.range(0, states)
                .mapToDouble(i -> spectrum.getEigenvalue(i).getMagnitude())
                .max()
                .orElseThrow())
        .isCloseTo(1.15, within(1e-4));
  }

  @Test
  void theRadiusFoundAtTheDensestSpotsIsThatOfTheWholeNetwork() {
    RandomNetwork network = RandomNetwork.random(2500, 2.25, new CounterBasedRandom(1));
    double[] vector = new Random(1).doubles(network.states()).toArray();
    double growth = 0;
    for (int step = 0; step < 150; step++) {
      double[] image = new double[vector.length];
      for (int i = 0; i < network.subsystems(); i++) {
        for (int source : network.statesNear(i)) {
          for (int state = network.firstState()[i]; state < network.firstState()[i + 1]; state++) {
            image[state] += network.stateEntry(state, source) * vector[source];
          }
        }
      }
      growth =
          Math.sqrt(
              DoubleStream.of(image).map(v -> v * v).sum()
                  / DoubleStream.of(vector).map(v -> v * v).sum());
      vector = image;
    }
    assertThat(growth).isCloseTo(1.15, within(5e-3));
  }

  /** Replays the generator's own inputs through the tables as they are written. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyStartIsFeasibleAndTightOnesLieOutsideTheBounds(boolean tight) {
    RandomNetwork network = RandomNetwork.random(60, 2.25, new CounterBasedRandom(5));
    GeneratedProblem tables = NetworkControlGenerator.of(network, 4, tight);
    List<GeneratedRows.GeneratedRow> states = GeneratedRows.rows(tables, Table.STATES);
    List<GeneratedRows.GeneratedRow> inputs = GeneratedRows.rows(tables, Table.INPUTS);
    List<GeneratedRows.GeneratedRow> dynamics = GeneratedRows.rows(tables, Table.DYNAMICS);
    for (int scenario = 0; scenario < 4; scenario++) {
      double[] state =
          GeneratedRows.rowsOfReader(tables, Table.STATE_SCENARIOS, scenario, 4).stream()
              .mapToDouble(row -> row.number(Column.INITIAL))
              .toArray();
      assertThat(shareOutside(state, states)).isBetween(tight ? 0.35 : 0, tight ? 0.65 : 0);
      List<double[]> plan = FeasibleInitialState.plan(network, state);
      assertThat(plan).hasSize(10);
      for (double[] input : plan) {
        double[] next = new double[state.length];
        for (GeneratedRows.GeneratedRow row : dynamics) {
          double[] sources = row.text(Column.SOURCE).startsWith("x") ? state : input;
          next[row.id(Column.STATE)] += row.number(Column.VALUE) * sources[row.id(Column.SOURCE)];
        }
        state = next;
        assertThat(shareOutside(input, inputs) + shareOutside(state, states)).isZero();
      }
    }
  }

  private static double shareOutside(double[] values, List<GeneratedRows.GeneratedRow> bounds) {
    return bounds.stream()
            .filter(
                row ->
                    values[row.id(Column.NAME)] < row.number(Column.LOWER)
                        || values[row.id(Column.NAME)] > row.number(Column.UPPER))
            .count()
        / (double) values.length;
  }
}
