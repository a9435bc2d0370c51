package org.dualsplit.internal.io.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.problem.table.InMemoryTables;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.dualsplit.internal.runtime.Workers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReportHighlightsTest {
  /**
   * Row and variable i have the price and the value i at every step, and twice that in scenario b.
   */
  private static ReportHighlights gather(int parts) {
    InMemoryTables tables =
        new InMemoryTables(Table.INPUTS)
            .add(Table.STATE_SCENARIOS, "a", "x1", 0)
            .add(Table.STATE_SCENARIOS, "b", "x1", 1);
    for (int i = 1; i <= 40; i++) {
      tables
          .add(Table.STATES, "x" + i, "s" + i, 1)
          .add(Table.DYNAMICS, "x" + i, "x" + (i % 40 + 1), 1);
    }
    return gather(tables, parts);
  }

  private static ReportHighlights gather(InMemoryTables tables, int parts) {
    try (Engine engine = new ThreadEngine(1);
        LoadedProblem loaded = ProblemLoader.load(engine, tables, null, 3);
        Workers<LocalProblem> shares = loaded.partition(parts)) {
      return shares
          .run(
              (problem, mailbox) ->
                  ReportHighlights.of(
                      loaded.summary(), problem, List.of(answer(problem, 0), answer(problem, 1))))
          .stream()
          .reduce(ReportHighlights.NONE, ReportHighlights::merge);
    }
  }

  private static LocalSolution answer(LocalProblem problem, int scenario) {
    double[] prices = numbers(problem.rows().names(), problem.rows().own(), -1 - scenario);
    double[] values =
        numbers(problem.variables().names(), problem.variables().count(), 1 + scenario);
    return new LocalSolution(
        scenario,
        new PrimalDualPoint(values, prices),
        new double[prices.length],
        new double[0],
        new double[0]);
  }

  private static double[] numbers(PackedNames names, int count, double factor) {
    return IntStream.range(0, 3 * count)
        .mapToDouble(cell -> factor * Integer.parseInt(names.get(cell / 3).substring(1)))
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void theLargestPricesAndWidestPathsAreFoundOnAnyPartition(int parts) {
    ReportHighlights found = gather(parts);
    assertThat(found.constraints())
        .isEqualTo(
            IntStream.range(0, 15)
                .mapToObj(
                    k ->
                        new ReportHighlights.PricedConstraint(
                            "x" + (40 - k), 1, 1, 0, -2.0 * (40 - k)))
                .toList());
    assertThat(found.states())
        .extracting(ReportHighlights.Trajectory::name)
        .containsExactly("x40", "x39", "x38", "x37", "x36", "x35");
    assertThat(found.states().get(0).values()).containsExactly(80, 80, 80);
    assertThat(found.states().get(0).steps()).containsExactly(1, 2, 3);
  }

  /** Every path is the number in its name, and twice that in scenario b. */
  @Test
  void pathsAtTheirBoundsComeBeforeLargerOnes() {
    InMemoryTables tables =
        new InMemoryTables(Table.INPUTS, Table.DYNAMICS)
            .add(Table.STATE_SCENARIOS, "a", "x1", 0)
            .add(Table.STATE_SCENARIOS, "b", "x1", 1)
            .add(Table.STATES, "x1", "s", 1, 1, 0, 1)
            .add(Table.STATES, "x2", "s", 1)
            .add(Table.STEPS, "b", "x2", 2, null, null, 4)
            .add(Table.STATES, "x3", "s", 1, 1, 0, null, 7)
            .add(Table.STATES, "x4", "s", 1, 1, 0, null, 99)
            .add(Table.STATES, "x5", "s", 1, 1, 0, 5, 5)
            .add(Table.STATES, "x9", "s", 1);
    List<ReportHighlights.Trajectory> paths = gather(tables, 1).states();
    assertThat(paths)
        .map(path -> path.name() + "/" + path.scenario())
        .containsExactly("x1/0", "x2/1", "x3/1", "x4/1", "x9/1", "x5/1");
    assertThat(paths.get(1).upper())
        .containsExactly(Double.POSITIVE_INFINITY, 4.0, Double.POSITIVE_INFINITY);
  }
}
