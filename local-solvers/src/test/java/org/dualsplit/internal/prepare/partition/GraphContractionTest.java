package org.dualsplit.internal.prepare.partition;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.table.InMemoryTables;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GraphContractionTest {
  private static final int SIDE = 90;
  private static final int PARTS = 6;

  /** Square grids of subsystems of two variables, with a row between each two neighbours. */
  private static InMemoryTables grids(int count, int side) {
    InMemoryTables tables = new InMemoryTables();
    for (int node = 0; node < count * side * side; node++) {
      tables
          .add(Table.VARIABLES, "x" + node, "s" + node, 1)
          .add(Table.VARIABLES, "y" + node, "s" + node, 1);
      for (int step : new int[] {1, side}) {
        if ((step == 1 ? node : node / side) % side + 1 < side) {
          String row = "r" + node + "+" + step;
          tables
              .add(Table.CONSTRAINTS, row, null, 0, 0)
              .add(Table.COEFFICIENTS, row, "x" + node, 1)
              .add(Table.COEFFICIENTS, row, "y" + (node + step), -1);
        }
      }
    }
    return tables;
  }

  private static long cutRows(PartitionedProblem shares) {
    return shares.parts().stream()
        .flatMap(part -> Stream.of(part.routes().exports()))
        .mapToLong(rows -> rows.length)
        .sum();
  }

  private static List<List<String>> homes(PartitionedProblem shares) {
    return shares.parts().stream()
        .map(
            part ->
                PartitionedProblem.list(part.variables().names())
                    .subList(0, part.variables().home()))
        .toList();
  }

  private static void assertBalancedWithSubsystemsAdjacent(PartitionedProblem shares) {
    for (LocalProblem part : shares.parts()) {
      assertThat(part.variables().home())
          .isLessThan((int) (1.1 * shares.summary().variables() / PARTS));
      for (int j = 0; j < part.variables().count(); j += 2) {
        assertThat(part.variables().subsystem()[j + 1]).isEqualTo(part.variables().subsystem()[j]);
      }
    }
    assertThat(homes(shares).stream().flatMap(List::stream))
        .hasSize((int) shares.summary().variables())
        .doesNotHaveDuplicates();
  }

  @Test
  void aGridIsCutNearlyAsWellByAnyNumberOfWorkers() {
    InMemoryTables grid = grids(1, SIDE);
    PartitionedProblem whole = PartitionedProblem.of(grid, 1, PARTS);
    PartitionedProblem contracted =
        PartitionedProblem.contracted(new ThreadEngine(1), grid, 1, PARTS, 3000);
    assertBalancedWithSubsystemsAdjacent(contracted);
    assertThat(homes(contracted)).isNotEqualTo(homes(whole));
    assertThat(cutRows(contracted)).isLessThan(2 * cutRows(whole));
    assertThat(
            homes(
                PartitionedProblem.contracted(
                    new SerialisingEngine(new ThreadEngine(5)), grid, 1, PARTS, 3000)))
        .isEqualTo(homes(contracted));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1000})
  void smallComponentsStayWhole(int maxEdges) {
    PartitionedProblem shares =
        PartitionedProblem.contracted(new ThreadEngine(3), grids(300, 4), 1, PARTS, maxEdges);
    assertBalancedWithSubsystemsAdjacent(shares);
    assertThat(cutRows(shares)).isZero();
  }
}
