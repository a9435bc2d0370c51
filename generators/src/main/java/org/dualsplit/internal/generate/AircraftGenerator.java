package org.dualsplit.internal.generate;

import java.util.List;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatchBuilder;
import org.dualsplit.internal.problem.table.Table;

/**
 * The AFTI-16 of the paper's section 8.1. A manoeuvre pitches up for half of its steps and levels
 * off for the rest: the first by the paper's 10°, later ones by a seeded angle.
 */
final class AircraftGenerator {
  private static final int MANOEUVRE_STEPS = 100;
  static final int ATTACK = 1;
  static final int PITCH = 3;

  /** The model, weights and limits are those of the paper's section 8.1. */
  static final double[][] A = {
    {0.999, -3.008, -0.113, -1.608},
    {0, 0.986, 0.048, 0},
    {0, 2.083, 1.009, 0},
    {0, 0.053, 0.050, 1}
  };

  static final double[][] B = {
    {-0.080, -0.635}, {-0.029, -0.014}, {-0.868, -0.092}, {-0.022, -0.002}
  };
  static final double[] STATE_WEIGHTS = {1e-4, 1e2, 1e-3, 1e2};
  static final double INPUT_WEIGHT = 1e-2;
  static final double INPUT_LIMIT = 25;
  static final double ATTACK_LIMIT = 0.5;
  static final double PENALTY = 1e6;

  private static final double PITCH_LIMIT = 100;
  private static final List<String> STATES = List.of("speed", "attack", "pitch_rate", "pitch");
  private static final List<String> INPUTS = List.of("elevator", "flaperon");

  private AircraftGenerator() {}

  static GeneratedProblem tables(int scenarios, CounterBasedRandom random) {
    int manoeuvres = (scenarios + MANOEUVRE_STEPS - 1) / MANOEUVRE_STEPS;
    return new GeneratedProblem()
        .with(
            Table.STATES,
            List.of(Column.NAME, Column.WEIGHT, Column.LOWER, Column.UPPER, Column.PENALTY),
            4,
            4,
            AircraftGenerator::state)
        .with(
            Table.INPUTS,
            List.of(Column.NAME, Column.WEIGHT, Column.LOWER, Column.UPPER),
            2,
            2,
            AircraftGenerator::input)
        .with(Table.DYNAMICS, Table.DYNAMICS.columns(), 4, 19, AircraftGenerator::dynamics)
        .with(
            Table.STATE_SCENARIOS,
            Table.STATE_SCENARIOS.columns(),
            manoeuvres,
            4L * scenarios,
            (manoeuvre, rows) -> simulateManoeuvre(manoeuvre, scenarios, random, rows));
  }

  private static void state(int state, RowBatchBuilder rows) {
    rows.row(state + 1L)
        .set(Column.NAME, STATES.get(state))
        .set(Column.WEIGHT, STATE_WEIGHTS[state]);
    if (state == ATTACK || state == PITCH) {
      double limit = state == ATTACK ? ATTACK_LIMIT : PITCH_LIMIT;
      rows.set(Column.LOWER, -limit).set(Column.UPPER, limit).set(Column.PENALTY, PENALTY);
    }
  }

  private static void input(int input, RowBatchBuilder rows) {
    rows.row(input + 1L)
        .set(Column.NAME, INPUTS.get(input))
        .set(Column.WEIGHT, INPUT_WEIGHT)
        .set(Column.LOWER, -INPUT_LIMIT)
        .set(Column.UPPER, INPUT_LIMIT);
  }

  private static void dynamics(int state, RowBatchBuilder rows) {
    for (int j = 0; j < 6; j++) {
      double value = j < 4 ? A[state][j] : B[state][j - 4];
      if (value != 0) {
        rows.row(state + 1L)
            .set(Column.STATE, STATES.get(state))
            .set(Column.SOURCE, j < 4 ? STATES.get(j) : INPUTS.get(j - 4))
            .set(Column.VALUE, value);
      }
    }
  }

  /** The state one step later. */
  static double[] next(double[] state, double elevator, double flaperon) {
    double[] next = new double[4];
    for (int i = 0; i < 4; i++) {
      next[i] = B[i][0] * elevator + B[i][1] * flaperon;
      for (int j = 0; j < 4; j++) {
        next[i] += A[i][j] * state[j];
      }
    }
    return next;
  }

  private static void simulateManoeuvre(
      int manoeuvre, int scenarios, CounterBasedRandom random, RowBatchBuilder rows) {
    double angle =
        manoeuvre == 0 ? 10 : GeneratedProblem.rounded(random.uniform(manoeuvre, -15, 15));
    AircraftController controller = new AircraftController();
    double[] state = new double[4];
    int first = manoeuvre * MANOEUVRE_STEPS;
    for (int step = 0; step < Math.min(MANOEUVRE_STEPS, scenarios - first); step++) {
      double target = step < MANOEUVRE_STEPS / 2 ? angle : 0;
      String name = GeneratedProblem.scenarioName("step", first + step, scenarios);
      for (int i = 0; i < 4; i++) {
        rows.row(4L * (first + step) + i + 1)
            .set(Column.SCENARIO, name)
            .set(Column.NAME, STATES.get(i))
            .set(Column.INITIAL, state[i])
            .set(Column.REFERENCE, i == PITCH ? target : Double.NaN);
      }
      double[] inputs = controller.plan(state, target);
      state = next(state, inputs[0], inputs[1]);
    }
  }
}
