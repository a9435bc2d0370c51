package org.dualsplit.internal.generate;

import java.io.Serializable;
import java.util.List;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.dualsplit.internal.problem.table.Table;

/**
 * Scenarios that each multiply the upper bounds of a random fraction of some rows by a factor
 * between {@code min} and {@code max}. The first scenario keeps the base values.
 */
record CapacityScenarios(
    RowNames names,
    int count,
    Capacities base,
    double fraction,
    double min,
    double max,
    CounterBasedRandom random)
    implements Serializable {
  /** The name of each row. */
  interface RowNames extends Serializable {
    String of(int row);
  }

  /** The upper bound of each row. */
  interface Capacities extends Serializable {
    double of(int row);
  }

  GeneratedProblem addTo(GeneratedProblem tables, int scenarios) {
    if (scenarios == 1) {
      return tables;
    }
    return tables.with(
        Table.CONSTRAINT_SCENARIOS,
        List.of(Column.SCENARIO, Column.NAME, Column.UPPER),
        scenarios,
        (long) (scenarios * (1 + fraction * count)),
        (scenario, rows) ->
            generate(scenario, GeneratedProblem.scenarioName("case", scenario, scenarios), rows));
  }

  private void generate(int scenario, String name, RowBatchBuilder rows) {
    CounterBasedRandom draws = random.fork("scenarios").fork(scenario);
    // One row from each of some equal runs of rows, so that none is taken twice.
    int changes = scenario == 0 ? 1 : (int) Math.ceil(fraction * count);
    int run = count / changes;
    for (int change = 0; change < changes; change++) {
      int row = change * run + draws.below(2L * change, run);
      double factor = scenario == 0 ? 1 : draws.uniform(2L * change + 1, min, max);
      rows.row(scenario + 1L)
          .set(Column.SCENARIO, name)
          .set(Column.NAME, names.of(row))
          .set(Column.UPPER, GeneratedProblem.rounded(factor * base.of(row)));
    }
  }
}
