package org.dualsplit.internal.driver;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.problem.table.InMemoryTables;
import org.dualsplit.internal.problem.table.Table;

/** A sparse problem whose subsystems are tied in some shape, with a planted optimum. */
final class ShapedProblem {
  /** How the subsystems are tied. */
  enum Shape {
    DENSE_ROWS,
    DENSE_COLUMNS,
    BOTH,
    HUBS,
    CHAIN,
    TREE,
    POWER_LAW,
    /** Both kinds of border, around subsystems that have one pattern. */
    SCENARIOS
  }

  private static final int VARIABLES_EACH = 6;
  private static final int ROWS_EACH = 3;

  private final Random random;
  private final int subsystems;
  private final List<Map<Integer, Double>> rows = new ArrayList<>();
  private int variables;

  // The optimal point and prices.
  private final double[] values;
  private final double[] prices;
  private final double[] slacks;
  private final double[] reducedCosts;

  /** {@code borderRows} is the number of dense rows, in the shapes that have them. */
  ShapedProblem(Shape shape, int subsystems, int borderRows, long seed) {
    random = new Random(seed);
    this.subsystems = subsystems;
    variables = subsystems * VARIABLES_EACH;
    for (int s = 0; s < subsystems; s++) {
      for (int i = 0; i < ROWS_EACH; i++) {
        rows.add(new TreeMap<>());
        put(s * ROWS_EACH + i, s * VARIABLES_EACH + i);
        put(s * ROWS_EACH + i, s * VARIABLES_EACH + i + 1);
        put(s * ROWS_EACH + i, shape == Shape.SCENARIOS ? s * VARIABLES_EACH : anyVariableOf(s));
        put(s * ROWS_EACH + i, s * VARIABLES_EACH + ROWS_EACH + i);
      }
    }
    tie(shape, borderRows);
    values = random.doubles(variables).map(draw -> draw < 0.45 ? 0 : 0.5 + 4 * draw).toArray();
    reducedCosts =
        Arrays.stream(values).map(value -> value > 0 ? 0 : random.nextDouble(0.1, 2)).toArray();
    prices = random.doubles(rows.size()).map(draw -> draw < 0.3 ? 0 : 2 * draw).toArray();
    slacks =
        Arrays.stream(prices).map(price -> price > 0 ? 0 : random.nextDouble(0.1, 2)).toArray();
  }

  private void tie(Shape shape, int borderRows) {
    switch (shape) {
      case DENSE_ROWS -> addDenseRows(borderRows);
      case DENSE_COLUMNS -> addDenseColumns(5, 1);
      case BOTH, SCENARIOS -> {
        addDenseRows(borderRows);
        addDenseColumns(5, 1);
      }
      case HUBS -> addDenseColumns(12, 4);
      case CHAIN -> IntStream.range(1, subsystems).forEach(s -> link(s, s - 1));
      case TREE -> IntStream.range(1, subsystems).forEach(s -> link(s, (s - 1) / 5));
      case POWER_LAW -> {
        // Preferential attachment: a subsystem is drawn as often as it has links.
        List<Integer> ends = new ArrayList<>(List.of(0));
        for (int s = 1; s < subsystems; s++) {
          for (int k = 0; k < 2; k++) {
            int other = ends.get(random.nextInt(ends.size()));
            link(s, other);
            ends.add(other);
          }
          ends.add(s);
        }
      }
    }
  }

  /** Each subsystem is in up to four of the rows. */
  private void addDenseRows(int count) {
    int first = rows.size();
    IntStream.range(0, count).forEach(i -> rows.add(new TreeMap<>()));
    for (int k = 0; k < 4 * subsystems; k++) {
      put(first + random.nextInt(count), anyVariableOf(k / 4));
    }
  }

  /** Each new variable is in one subsystem out of {@code every}. */
  private void addDenseColumns(int count, int every) {
    for (int k = 0; k < count; k++, variables++) {
      for (int s = 0; s < subsystems; s++) {
        if (random.nextInt(every) == 0) {
          put(s * ROWS_EACH + random.nextInt(ROWS_EACH), variables);
        }
      }
    }
  }

  private void link(int child, int parent) {
    put(child * ROWS_EACH, parent * VARIABLES_EACH);
    put(child * ROWS_EACH + 1, anyVariableOf(parent));
  }

  private int anyVariableOf(int subsystem) {
    return subsystem * VARIABLES_EACH + random.nextInt(VARIABLES_EACH);
  }

  private void put(int row, int variable) {
    rows.get(row).put(variable, random.nextDouble(0.5, 2) * (random.nextInt(3) == 0 ? -1 : 1));
  }

  private double activity(int row) {
    return rows.get(row).entrySet().stream()
        .mapToDouble(term -> term.getValue() * values[term.getKey()])
        .sum();
  }

  /** The gradient of the cost at the optimum. */
  private double[] gradient() {
    double[] gradient = reducedCosts.clone();
    for (int i = 0; i < rows.size(); i++) {
      double price = prices[i];
      rows.get(i).forEach((j, value) -> gradient[j] += price * value);
    }
    return gradient;
  }

  double optimum(double quadratic) {
    double[] gradient = gradient();
    return IntStream.range(0, variables)
        .mapToDouble(j -> values[j] * (gradient[j] - quadratic * values[j] / 2))
        .sum();
  }

  /**
   * Every other row that binds is an equality.
   *
   * @param quadratic that of every variable
   * @param status optimal, or else what a few more rows or variables make of the problem
   */
  InMemoryTables tables(boolean namesSubsystems, double quadratic, SolveStatus status) {
    InMemoryTables tables =
        new InMemoryTables(Table.VARIABLES, Table.CONSTRAINTS, Table.COEFFICIENTS);
    double[] gradient = gradient();
    for (int j = 0; j < variables; j++) {
      String subsystem = namesSubsystems ? "s" + Math.min(subsystems, j / VARIABLES_EACH) : null;
      tables.add(
          Table.VARIABLES,
          "x" + j,
          subsystem,
          quadratic,
          gradient[j] - quadratic * values[j],
          0.0,
          0.0,
          0.0,
          null);
    }
    for (int i = 0; i < rows.size(); i++) {
      String row = "r" + i;
      double lower = activity(i) - slacks[i];
      tables.add(
          Table.CONSTRAINTS, row, null, lower, slacks[i] == 0 && i % 2 == 0 ? lower : null, 0.0);
      rows.get(i).forEach((j, value) -> tables.add(Table.COEFFICIENTS, row, "x" + j, value));
    }
    // The first and the last subsystem are seldom on one partition.
    int[] ends = {0, (subsystems - 1) * ROWS_EACH};
    if (status == SolveStatus.INFEASIBLE) {
      Map<Integer, Double> sum = new TreeMap<>();
      Arrays.stream(ends)
          .forEach(i -> rows.get(i).forEach((j, value) -> sum.merge(j, value, Double::sum)));
      tables.add(
          Table.CONSTRAINTS,
          "clash",
          null,
          null,
          Arrays.stream(ends).mapToDouble(i -> activity(i) - slacks[i]).sum() - 1,
          0.0);
      sum.forEach((j, value) -> tables.add(Table.COEFFICIENTS, "clash", "x" + j, value));
    } else if (status == SolveStatus.UNBOUNDED) {
      for (int sign = -1; sign <= 1; sign += 2) {
        tables.add(Table.VARIABLES, "ray" + sign, null, 0.0, sign - 0.5, 0.0, 0.0, 0.0, null);
        for (int i : ends) {
          tables.add(Table.COEFFICIENTS, "r" + i, "ray" + sign, (double) sign);
        }
      }
    }
    return tables;
  }
}
