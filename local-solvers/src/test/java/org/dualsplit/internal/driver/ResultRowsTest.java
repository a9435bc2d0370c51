package org.dualsplit.internal.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.dualsplit.internal.prepare.partition.PartitionedProblem;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.problem.ResultRows;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.InMemoryTables;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableField;
import org.junit.jupiter.api.Test;

class ResultRowsTest {
  private static final double[] NONE = {};

  private static List<String> rows(Table table, PartitionedProblem shares, LocalSolution answer) {
    List<String> rows = new ArrayList<>();
    List<Column> columns =
        shares.summary().schema().fields(table, Settings.DEFAULT).stream()
            .map(TableField::column)
            .toList();
    ResultRows.write(
        shares.summary(),
        shares.whole(),
        answer,
        batch -> {
          for (int i = 0; batch.table() == table && i < batch.size(); i++) {
            int row = i;
            rows.add(
                columns.stream()
                    .map(c -> c.isText() ? batch.text(c, row) : "" + batch.numbers().get(c)[row])
                    .collect(Collectors.joining(" ")));
          }
        });
    return rows;
  }

  @Test
  void countsStatesFromOneAndInputsFromZero() {
    InMemoryTables problem =
        new InMemoryTables(Table.DYNAMICS).add(Table.STATES, "x", "s").add(Table.INPUTS, "u", "s");
    PartitionedProblem shares = PartitionedProblem.of(problem, 2, 1);
    PrimalDualPoint point = new PrimalDualPoint(new double[] {1, 2, 3, 4}, new double[] {5, 6});
    LocalSolution answer =
        new LocalSolution(0, point, new double[] {7, 8}, new double[] {0, 9}, NONE);
    assertThat(rows(Table.SOLUTION, shares, answer))
        .containsExactly("base x 1.0 1.0", "base x 2.0 2.0", "base u 0.0 3.0", "base u 1.0 4.0");
    assertThat(rows(Table.PRICES, shares, answer))
        .containsExactly("base x 1.0 7.0 5.0", "base x 2.0 8.0 6.0");
    assertThat(rows(Table.CERTIFICATE, shares, answer)).containsExactly("base x 2.0 9.0");
  }

  @Test
  void negatesOnlyThePricesOfAMaximum() {
    InMemoryTables problem =
        new InMemoryTables(Table.COEFFICIENTS)
            .maximising()
            .add(Table.VARIABLES, "x")
            .add(Table.CONSTRAINTS, "c")
            .add(Table.CONSTRAINTS, "d");
    PartitionedProblem shares = PartitionedProblem.of(problem, 1, 1);
    PrimalDualPoint point = new PrimalDualPoint(new double[] {1}, new double[] {-2, 0});
    LocalSolution answer = new LocalSolution(0, point, new double[] {3, 4}, NONE, new double[] {5});
    assertThat(rows(Table.PRICES, shares, answer))
        .containsExactly("base c 3.0 2.0", "base d 4.0 0.0");
    assertThat(rows(Table.CERTIFICATE, shares, answer)).containsExactly("base x 5.0");
  }

  @Test
  void aResultWarmStartsOtherPartitionsReplicasIncluded() {
    int steps = 700;
    InMemoryTables tables = new InMemoryTables();
    for (int i = 0; i < 200; i++) {
      tables.add(Table.STATES, "x" + i, "s" + i, 1, null, i);
      tables.add(Table.INPUTS, "u" + i, "s" + i, 1, -i);
      tables.add(Table.DYNAMICS, "x" + i, "u" + (i + 1) % 200, 1);
    }
    PartitionedProblem before = PartitionedProblem.of(tables, steps, 2);
    InMemoryTables result = new InMemoryTables();
    for (LocalProblem problem : before.parts()) {
      PrimalDualPoint point = marked(problem);
      LocalSolution answer = new LocalSolution(0, point, point.prices(), NONE, NONE);
      ResultRows.write(before.summary(), problem, answer, result::add);
    }
    for (LocalProblem problem : PartitionedProblem.of(tables, result, steps, 2, 5).parts()) {
      assertThat(problem.variables().count()).isGreaterThan(problem.variables().home());
      assertThat(problem.starts().get(0).values()).isEqualTo(marked(problem).values());
      assertThat(problem.starts().get(0).prices()).isEqualTo(marked(problem).prices());
    }
  }

  /** A point whose every number tells its name and step. */
  private static PrimalDualPoint marked(LocalProblem problem) {
    int steps = problem.steps();
    double[] values = new double[problem.variables().count() * steps];
    double[] prices = new double[problem.rows().own() * steps];
    Arrays.setAll(values, k -> problem.variables().reference()[k / steps] * steps + k % steps);
    Arrays.setAll(prices, k -> problem.rows().names().get(k / steps).hashCode() * 1e3 + k % steps);
    return new PrimalDualPoint(values, prices);
  }
}
