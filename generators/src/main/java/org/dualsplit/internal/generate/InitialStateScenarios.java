package org.dualsplit.internal.generate;

import java.io.Serializable;
import java.util.List;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.dualsplit.internal.problem.table.Table;

/**
 * Scenarios that each start a control problem from another state. Every subsystem has one state of
 * each kind, named by the kind and the subsystem's number.
 */
record InitialStateScenarios(List<String> kinds, int subsystems, InitialValues values)
    implements Serializable {
  /** The initial value of a state. */
  interface InitialValues extends Serializable {
    double of(int scenario, String kind, int subsystem);
  }

  GeneratedProblem addTo(GeneratedProblem tables, int scenarios) {
    if (scenarios == 1) {
      return tables;
    }
    return tables.with(
        Table.STATE_SCENARIOS,
        List.of(Column.SCENARIO, Column.NAME, Column.INITIAL),
        subsystems,
        (long) scenarios * subsystems * kinds.size(),
        (subsystem, rows) -> generate(subsystem, scenarios, rows));
  }

  private void generate(int subsystem, int scenarios, RowBatchBuilder rows) {
    for (int scenario = 0; scenario < scenarios; scenario++) {
      for (String kind : kinds) {
        rows.row(subsystem + 1L)
            .set(Column.SCENARIO, GeneratedProblem.scenarioName("start", scenario, scenarios))
            .set(Column.NAME, kind + subsystem)
            .set(Column.INITIAL, GeneratedProblem.rounded(values.of(scenario, kind, subsystem)));
      }
    }
  }
}
