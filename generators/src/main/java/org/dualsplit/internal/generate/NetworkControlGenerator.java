package org.dualsplit.internal.generate;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.dualsplit.internal.problem.table.Table;

/**
 * A network as the tables of a control problem. Starts are made by scenario, all else by subsystem.
 */
record NetworkControlGenerator(RandomNetwork network, int scenarios, boolean tight)
    implements Serializable {
  static GeneratedProblem of(RandomNetwork network, int scenarios, boolean tight) {
    NetworkControlGenerator tables = new NetworkControlGenerator(network, scenarios, tight);
    int count = network.subsystems();
    List<Column> variable =
        List.of(Column.NAME, Column.SUBSYSTEM, Column.WEIGHT, Column.LOWER, Column.UPPER);
    long entries =
        (long) network.states()
            * (network.states() + network.inputs())
            / count
            * network.near().length
            / count;
    return new GeneratedProblem()
        .with(Table.STATES, variable, count, network.states(), tables::states)
        .with(Table.INPUTS, variable, count, network.inputs(), tables::inputs)
        .with(Table.DYNAMICS, Table.DYNAMICS.columns(), count, entries, tables::dynamics)
        .with(
            Table.STATE_SCENARIOS,
            List.of(Column.SCENARIO, Column.NAME, Column.INITIAL),
            scenarios,
            (long) scenarios * network.states(),
            tables::start);
  }

  private void states(int subsystem, RowBatchBuilder rows) {
    for (int state = network.firstState()[subsystem];
        state < network.firstState()[subsystem + 1];
        state++) {
      describe(rows.row(state + 1L), "x" + state, subsystem, state);
    }
  }

  private void inputs(int subsystem, RowBatchBuilder rows) {
    for (int input = network.firstInput()[subsystem];
        input < network.firstInput()[subsystem + 1];
        input++) {
      describe(rows.row(input + 1L), "u" + input, subsystem, RandomNetwork.asVariable(input));
    }
  }

  private void describe(RowBatchBuilder row, String name, int subsystem, int variable) {
    row.set(Column.NAME, name)
        .set(Column.SUBSYSTEM, "s" + subsystem)
        .set(Column.WEIGHT, network.weight(variable))
        .set(Column.LOWER, network.lower(variable))
        .set(Column.UPPER, network.upper(variable));
  }

  private void dynamics(int subsystem, RowBatchBuilder rows) {
    int[] states = network.statesNear(subsystem);
    int[] inputs = network.inputsNear(subsystem);
    String[] stateNames = Arrays.stream(states).mapToObj(s -> "x" + s).toArray(String[]::new);
    String[] inputNames = Arrays.stream(inputs).mapToObj(u -> "u" + u).toArray(String[]::new);
    for (int state = network.firstState()[subsystem];
        state < network.firstState()[subsystem + 1];
        state++) {
      String name = "x" + state;
      for (int e = 0; e < states.length; e++) {
        entry(rows.row(state + 1L), name, stateNames[e], network.stateEntry(state, states[e]));
      }
      for (int e = 0; e < inputs.length; e++) {
        entry(rows.row(state + 1L), name, inputNames[e], network.inputEntry(state, inputs[e]));
      }
    }
  }

  private static void entry(RowBatchBuilder row, String state, String source, double value) {
    row.set(Column.STATE, state)
        .set(Column.SOURCE, source)
        .set(Column.VALUE, GeneratedProblem.rounded(value));
  }

  private void start(int scenario, RowBatchBuilder rows) {
    String name = GeneratedProblem.scenarioName("start", scenario, scenarios);
    double[] start =
        FeasibleInitialState.draw(network, tight, network.random().fork("starts").fork(scenario));
    for (int state = 0; state < start.length; state++) {
      rows.row(state + 1L)
          .set(Column.SCENARIO, name)
          .set(Column.NAME, "x" + state)
          .set(Column.INITIAL, start[state]);
    }
  }
}
