package org.dualsplit.internal.generate;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.Table;
import org.junit.jupiter.api.Test;

class AllocationTest {
  @Test
  void everyFlowFollowsAShortPathAndSoHasABoundedRate() {
    Map<String, List<GeneratedRows.GeneratedRow>> routes =
        GeneratedRows.rows(Generators.bandwidth(2000, 4000, 1, 1), Table.COEFFICIENTS).stream()
            .collect(Collectors.groupingBy(row -> row.text(Column.VARIABLE)));
    assertThat(routes).hasSize(2000);
    assertThat(routes.values().stream().mapToInt(List::size).average().orElseThrow())
        .isBetween(2.0, 10.0);
  }

  @Test
  void everyShareIsInItsUsersRowAndInOneBudget() {
    Map<String, List<String>> rows =
        GeneratedRows.rows(Generators.matching(100, 20, 7, 1, 1), Table.COEFFICIENTS).stream()
            .collect(
                Collectors.groupingBy(
                    row -> row.text(Column.VARIABLE),
                    Collectors.mapping(row -> row.text(Column.CONSTRAINT), Collectors.toList())));
    assertThat(rows)
        .hasSize(700)
        .allSatisfy(
            (share, names) ->
                assertThat(names)
                    .containsExactly(share.replace("u", "user").replace("i", "item").split("_")));
  }

  @Test
  void theFirstScenarioKeepsTheCapacitiesAndTheOthersCutSome() {
    GeneratedProblem problem = Generators.bandwidth(100, 200, 3, 1);
    List<GeneratedRows.GeneratedRow> links = GeneratedRows.rows(problem, Table.CONSTRAINTS);
    List<GeneratedRows.GeneratedRow> changes =
        GeneratedRows.rows(problem, Table.CONSTRAINT_SCENARIOS);
    assertThat(changes).hasSize(1 + 4 + 4);
    for (GeneratedRows.GeneratedRow change : changes) {
      double factor =
          change.number(Column.UPPER) / links.get(change.id(Column.NAME)).number(Column.UPPER);
      boolean first = change.id(Column.SCENARIO) == 0;
      assertThat(factor).isBetween(first ? 1 : 0.3, first ? 1 : 0.7);
    }
  }
}
