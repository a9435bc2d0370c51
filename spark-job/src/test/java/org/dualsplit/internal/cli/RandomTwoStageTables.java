package org.dualsplit.internal.cli;

import java.util.List;
import java.util.Random;
import org.dualsplit.internal.harness.PlainTables;

/**
 * A seeded two-stage problem with every kind of scenario table, and the flat problem that the
 * manual says it is.
 */
final class RandomTwoStageTables {
  static final int FIRST = 3;
  static final double[] PROBABILITY = {0.4, 0.25, 0.2, 0.15, 0};
  private static final int VARIABLES = 9;
  private static final int ROWS = 5;
  private static final int SCENARIOS = PROBABILITY.length;
  private static final double BLANK = Double.NaN;

  final PlainTables tables = new PlainTables();

  private final Random random;
  private final boolean curved;
  private final double[][] cost = new double[SCENARIOS][VARIABLES];
  private final double[][] upper = new double[SCENARIOS][VARIABLES];
  private final double[][] demand = new double[SCENARIOS][ROWS];
  private final double[][][] matrix = new double[SCENARIOS][ROWS][VARIABLES];
  private final List<int[]> pairs;

  /** Row 0 has only first-stage variables and never changes; row 1 has only those, and does. */
  RandomTwoStageTables(int seed, boolean curved) {
    this.curved = curved;
    random = new Random(seed);
    pairs =
        !curved
            ? List.of()
            : seed % 2 == 0
                ? List.of(new int[] {0, 1}, new int[] {4, 5})
                : List.of(new int[] {2, 6});
    tables
        .add("variables", "name,stage,linear,quadratic,log,constant,lower,upper")
        .add("constraints", "name,lower,penalty")
        .add("coefficients", "constraint,variable,value")
        .add("cross_terms", "first,second,value")
        .add("scenarios", "scenario,probability")
        .add("variable_scenarios", "scenario,name,linear,upper")
        .add("constraint_scenarios", "scenario,name,lower")
        .add("coefficient_scenarios", "scenario,constraint,variable,value");
    pairs.forEach(pair -> tables.add("cross_terms", "x" + pair[0], "x" + pair[1], 0.3));
    for (int s = 0; s < SCENARIOS; s++) {
      tables.add("scenarios", "s" + s, PROBABILITY[s]);
    }
    for (int j = 0; j < VARIABLES; j++) {
      addVariable(j);
    }
    for (int i = 0; i < ROWS; i++) {
      addRow(i);
    }
  }

  private double quadratic() {
    return curved ? 0.8 : 0;
  }

  private double log(int j) {
    return curved && j % 4 == 3 ? 0.5 : 0;
  }

  private double penalty(int i) {
    return curved && i == 4 ? 2 : 0;
  }

  private double sometimes(double value) {
    return random.nextInt(3) == 0 ? value : BLANK;
  }

  private static double or(double change, double base) {
    return Double.isNaN(change) ? base : change;
  }

  private void addVariable(int j) {
    double linear = 1 + 3 * random.nextDouble();
    tables.add(
        "variables",
        "x" + j,
        j < FIRST ? "1" : j % 2 == 0 ? "2" : "",
        linear,
        quadratic(),
        log(j),
        j,
        0,
        9);
    for (int s = 0; s < SCENARIOS; s++) {
      double newCost = sometimes(6 * random.nextDouble() - 1);
      double newUpper = sometimes(6 + 6 * random.nextDouble());
      tables.add("variable_scenarios", "s" + s, "x" + j, newCost, newUpper);
      cost[s][j] = or(newCost, linear);
      upper[s][j] = or(newUpper, 9);
    }
  }

  private void addRow(int i) {
    tables.add("constraints", "r" + i, 2, penalty(i));
    for (int s = 0; s < SCENARIOS; s++) {
      demand[s][i] = i == 0 ? 2 : 1 + 4 * random.nextDouble();
      if (i > 0) {
        tables.add("constraint_scenarios", "s" + s, "r" + i, demand[s][i]);
      }
    }
    for (int j = 0; j < (i < 2 ? FIRST : VARIABLES); j++) {
      double value = i < 2 || j == i + FIRST || random.nextBoolean() ? 1 + random.nextDouble() : 0;
      tables.add("coefficients", "r" + i, "x" + j, value);
      for (int s = 0; s < SCENARIOS; s++) {
        double change = i == 0 ? BLANK : sometimes(1 + random.nextDouble());
        matrix[s][i][j] = or(change, value);
        if (!Double.isNaN(change)) {
          tables.add("coefficient_scenarios", "s" + s, "r" + i, "x" + j, change);
        }
      }
    }
  }

  /**
   * Each scenario has its own copy of every variable, and rows hold the first stage's copies equal.
   * With {@code fixed}, it is only scenario {@code only} at full weight, with that first stage.
   */
  PlainTables flat(double weight, double level, int only, double[] fixed) {
    PlainTables flat =
        new PlainTables()
            .add("variables", "name,linear,quadratic,log,constant,lower,upper")
            .add("constraints", "name,lower,upper,penalty")
            .add("coefficients", "constraint,variable,value")
            .add("cross_terms", "first,second,value");
    if (weight > 0) {
      flat.add("variables", "eta", weight, 0, 0, 0, BLANK, BLANK);
    }
    for (int s = 0; s < SCENARIOS; s++) {
      if (fixed == null || s == only) {
        addScenario(flat, s, fixed == null ? (1 - weight) * PROBABILITY[s] : 1, fixed);
      }
      if (weight > 0) {
        double constant = VARIABLES * (VARIABLES - 1) / 2.0;
        flat.add("variables", "u" + s, weight * PROBABILITY[s] / (1 - level), 0, 0, 0, 0, BLANK)
            .add("constraints", "t" + s, BLANK, -constant, 0)
            .add("coefficients", "t" + s, "eta", -1)
            .add("coefficients", "t" + s, "u" + s, -1);
        for (int j = 0; j < VARIABLES; j++) {
          flat.add("coefficients", "t" + s, s + "x" + j, cost[s][j]);
        }
      }
    }
    return flat;
  }

  private void addScenario(PlainTables flat, int s, double share, double[] fixed) {
    for (int j = 0; j < VARIABLES; j++) {
      boolean isFixed = fixed != null && j < FIRST;
      flat.add(
          "variables",
          s + "x" + j,
          share * cost[s][j],
          share * quadratic(),
          share * log(j),
          share * j,
          isFixed ? fixed[j] : 0,
          isFixed ? fixed[j] : upper[s][j]);
      if (fixed == null && j < FIRST && s > 0) {
        flat.add("constraints", s + "same" + j, 0, 0, 0)
            .add("coefficients", s + "same" + j, s + "x" + j, 1)
            .add("coefficients", s + "same" + j, "0x" + j, -1);
      }
    }
    pairs.forEach(
        pair -> flat.add("cross_terms", s + "x" + pair[0], s + "x" + pair[1], share * 0.3));
    for (int i = fixed == null ? 0 : 2; i < ROWS; i++) {
      if (share > 0 || penalty(i) == 0) {
        flat.add("constraints", s + "r" + i, demand[s][i], BLANK, share * penalty(i));
        for (int j = 0; j < VARIABLES; j++) {
          flat.add("coefficients", s + "r" + i, s + "x" + j, matrix[s][i][j]);
        }
      }
    }
  }
}
