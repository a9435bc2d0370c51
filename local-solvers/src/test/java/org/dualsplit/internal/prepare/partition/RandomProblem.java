package org.dualsplit.internal.prepare.partition;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.dualsplit.internal.problem.table.InMemoryTables;
import org.dualsplit.internal.problem.table.Table;

/** A seeded problem of either kind, as rows of tables and as the facts that those rows state. */
final class RandomProblem {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  final boolean control;
  final int steps;

  /** Everything the problem says, such as "entry r1 x2" or "lower x2", with its value. */
  final Map<String, Double> facts = new TreeMap<>();

  final Map<String, String> givenSubsystem = new HashMap<>();
  final List<String> variables = new ArrayList<>();
  final List<String> rows = new ArrayList<>();

  private final List<RandomRow> lines = new ArrayList<>();
  private final Random random;

  private record RandomRow(Table table, Object[] cells) {}

  RandomProblem(long seed) {
    random = new Random(new SplittableRandom(seed).nextLong());
    control = seed % 3 == 0;
    steps = control ? 3 : 1;
    int size =
        seed % 5 == 1 ? 300 + random.nextInt(300) : 1 + random.nextInt(seed % 2 == 0 ? 10 : 90);
    double named = new double[] {0, 0.7, 1}[random.nextInt(3)];
    for (int j = 0; j < size; j++) {
      String name = new String[] {"x", "00", "é "}[j % 3] + j;
      variables.add(name);
      if (random.nextDouble() < named) {
        givenSubsystem.put(name, "s" + j / 4);
      }
    }
    if (control) {
      makeControl();
    } else {
      makeGeneral();
    }
  }

  /** The tables, shuffled and cut into small batches. */
  InMemoryTables tables(long shuffle) {
    InMemoryTables tables =
        control
            ? new InMemoryTables(Table.STATES, Table.INPUTS, Table.DYNAMICS)
            : new InMemoryTables(Table.VARIABLES, Table.CONSTRAINTS, Table.COEFFICIENTS);
    Random order = new Random(shuffle);
    List<RandomRow> shuffled = new ArrayList<>(lines);
    Collections.shuffle(shuffled, order);
    for (RandomRow row : shuffled) {
      tables.add(row.table(), row.cells());
      if (order.nextInt(8) == 0) {
        tables.flush();
      }
    }
    return tables;
  }

  private void makeGeneral() {
    for (String x : variables) {
      add(
          Table.VARIABLES,
          x,
          givenSubsystem.get(x),
          cell("quadratic " + x, 0, 0, 0.7),
          cell("linear " + x, 0, -0.5, 0.7),
          cell("constant " + x, 0, -0.5, 0.2),
          cell("log " + x, 0, 0, 0.05),
          cell("lower " + x, -INFINITY, -1, 0.5),
          cell("upper " + x, INFINITY, 1, 0.5));
      facts.put("terminal " + x, facts.getOrDefault("quadratic " + x, 0.0));
      if (facts.containsKey("log " + x)) {
        facts.put("lower " + x, 0.0);
      }
      if (random.nextInt(4) == 0) {
        add(
            Table.VARIABLE_SCENARIOS,
            "a",
            x,
            change("a LINEAR " + x),
            null,
            change("a UPPER " + x));
      }
    }
    int count = random.nextInt(variables.size() + 3);
    for (int i = 0; i < count; i++) {
      addConstraint("r" + i);
    }
    for (int j = 1; j < variables.size(); j++) {
      if (random.nextInt(12) == 0) {
        String first = variables.get(j);
        String second = variables.get(random.nextInt(j));
        add(Table.CROSS_TERMS, first, second, 0.25);
        facts.put("cross " + first + " " + second, 0.25);
        facts.put("cross " + second + " " + first, 0.25);
      }
    }
  }

  private void addConstraint(String row) {
    rows.add(row);
    Double lower = cell("row lower " + row, -INFINITY, -1, 0.6);
    Double upper =
        lower != null && random.nextBoolean() ? lower : cell("row upper " + row, INFINITY, 1, 0.8);
    facts.put("row upper " + row, upper == null ? INFINITY : upper);
    String subsystem = random.nextBoolean() ? "s" + random.nextInt(variables.size()) : null;
    add(Table.CONSTRAINTS, row, subsystem, lower, upper, cell("row penalty " + row, 0, 0, 0.1));
    boolean changed = random.nextInt(5) == 0;
    if (changed) {
      add(Table.CONSTRAINT_SCENARIOS, "b", row, null, change("b ROW_UPPER " + row));
    }
    facts.put("equality " + row, !changed && lower != null && lower.equals(upper) ? 1.0 : 0);
    for (String x : pick(variables, random.nextInt(40) == 0 ? 400 : random.nextInt(5))) {
      double value = random.nextInt(7) - 3;
      add(Table.COEFFICIENTS, row, x, value);
      facts.put("current " + row + " " + x, value);
    }
  }

  private void makeControl() {
    for (String x : variables) {
      Double weight = cell("quadratic " + x, 0, 0, 0.9);
      Double reference = cell("reference " + x, 0, 0, 0.5);
      Double lower = cell("lower " + x, -INFINITY, -1, 0.5);
      Double upper = cell("upper " + x, INFINITY, 1, 0.5);
      facts.put("terminal " + x, weight == null ? 0 : weight);
      if (random.nextInt(4) == 0) {
        add(Table.INPUTS, x, givenSubsystem.get(x), weight, reference, lower, upper);
        continue;
      }
      rows.add(x);
      add(
          Table.STATES,
          x,
          givenSubsystem.get(x),
          weight,
          cell("terminal " + x, weight == null ? 0 : weight, 0, 0.3),
          reference,
          lower,
          upper,
          cell("penalty " + x, 0, 0, 0.2),
          cell("initial " + x, 0, 0, 0.8));
      facts.putAll(Map.of("state " + x, 1.0, "equality " + x, 1.0, "current " + x + " " + x, 1.0));
      if (random.nextInt(3) == 0) {
        add(Table.STATE_SCENARIOS, "a", x, change("a INITIAL " + x), change("a REFERENCE " + x));
      }
      for (String source : pick(variables, random.nextInt(100) == 0 ? 600 : random.nextInt(5))) {
        double value = random.nextInt(7) - 3;
        add(Table.DYNAMICS, x, source, value);
        facts.put("lagged " + x + " " + source, -value);
      }
    }
    // Inputs count their steps from 0, so they act in the row of their own step.
    for (String input : variables.stream().filter(name -> !rows.contains(name)).toList()) {
      for (String row : rows) {
        Double value = facts.remove("lagged " + row + " " + input);
        if (value != null) {
          facts.put("current " + row + " " + input, value);
        }
      }
    }
  }

  /** Up to {@code count} names that stand side by side. */
  private List<String> pick(List<String> names, int count) {
    int size = Math.min(count, names.size());
    int from = random.nextInt(names.size() - size + 1);
    return names.subList(from, from + size);
  }

  private Double cell(String fact, double blank, double least, double chance) {
    if (random.nextDouble() >= chance) {
      if (blank != 0) {
        facts.put(fact, blank);
      }
      return null;
    }
    facts.put(fact, least + random.nextDouble());
    return facts.get(fact);
  }

  private Double change(String fact) {
    return cell(fact, 0, 3, 1);
  }

  private void add(Table table, Object... cells) {
    lines.add(new RandomRow(table, cells));
  }
}
