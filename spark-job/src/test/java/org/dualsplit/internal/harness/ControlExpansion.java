package org.dualsplit.internal.harness;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.dualsplit.internal.harness.PlainTables.PlainRow;

/**
 * Writes one scenario of a control problem as general tables, straight from the manual's
 * definitions. Step t of x is the variable {@code x@t}. The dynamics of a state, the sum of an
 * output and the rate of an input are constraints of that name too.
 */
public final class ControlExpansion {
  private static final double INF = Double.POSITIVE_INFINITY;

  private final Path input;
  private final int horizon;
  private final PlainTables general = new PlainTables();

  /** By name, and by name at a step, the rows that give its numbers; the most particular last. */
  private final Map<String, List<PlainRow>> given = new HashMap<>();

  private final Map<String, PlainRow> states = new HashMap<>();

  private ControlExpansion(Path input, int horizon) {
    this.input = input;
    this.horizon = horizon;
  }

  /** Returns {@code out}. */
  public static Path write(Path input, int horizon, String scenario, Path out) throws IOException {
    ControlExpansion expansion = new ControlExpansion(input, horizon);
    expansion.read(scenario);
    return expansion.expand().write(out);
  }

  private void read(String scenario) throws IOException {
    PlainTables.read(input, "states").forEach(row -> states.put(row.text("name"), row));
    for (String table :
        List.of("states", "inputs", "outputs", "state_scenarios", "input_scenarios", "steps")) {
      List<PlainRow> rows = PlainTables.read(input, table);
      for (String wanted : List.of("", scenario)) {
        for (PlainRow row : rows) {
          if (row.text("scenario").equals(wanted)) {
            String key = row.text("name") + (table.equals("steps") ? "@" + row.text("step") : "");
            given.computeIfAbsent(key, unused -> new ArrayList<>(2)).add(row);
          }
        }
      }
    }
  }

  private double number(String name, int step, String column, double blank) {
    double value = blank;
    for (String key : List.of(name, name + "@" + step)) {
      for (PlainRow row : given.getOrDefault(key, List.of())) {
        value = row.number(column, value);
      }
    }
    return value;
  }

  private PlainTables expand() throws IOException {
    general
        .add("variables", "name,quadratic,linear,constant,lower,upper")
        .add("constraints", "name,lower,upper,penalty")
        .add("coefficients", "constraint,variable,value");
    Map<String, Double> fromInitial = new HashMap<>();
    for (PlainRow term : PlainTables.read(input, "dynamics")) {
      String source = term.text("source");
      double value = term.number("value", 0);
      for (int t = 0; t < horizon; t++) {
        if (t == 0 && states.containsKey(source)) {
          fromInitial.merge(
              term.text("state"), value * number(source, 0, "initial", 0), Double::sum);
        } else {
          general.add("coefficients", term.text("state") + "@" + (t + 1), source + "@" + t, -value);
        }
      }
    }
    for (PlainRow term : PlainTables.read(input, "output_terms")) {
      String source = term.text("source");
      for (int t = 1; t <= horizon; t++) {
        general.add(
            "coefficients",
            term.text("output") + "@" + t,
            source + "@" + (states.containsKey(source) ? t : t - 1),
            term.text("value"));
      }
    }
    for (PlainRow row : PlainTables.read(input, "states")) {
      for (int t = 1; t <= horizon; t++) {
        addState(row.text("name"), t, t == 1 ? fromInitial.getOrDefault(row.text("name"), 0.0) : 0);
      }
    }
    for (PlainRow row : PlainTables.read(input, "inputs")) {
      for (int t = 0; t < horizon; t++) {
        addInput(row.text("name"), t);
      }
    }
    for (PlainRow row : PlainTables.read(input, "outputs")) {
      for (int t = 1; t <= horizon; t++) {
        addOutput(row.text("name"), t);
      }
    }
    return general;
  }

  private void addState(String name, int t, double fromInitial) {
    double weight = number(name, t, "weight", 0);
    addVariable(name, t, t == horizon ? number(name, t, "terminal_weight", weight) : weight);
    double side = fromInitial + number(name, t, "disturbance", 0);
    String cell = name + "@" + t;
    general.add("constraints", cell, side, side, 0).add("coefficients", cell, cell, 1);
  }

  private void addInput(String name, int t) {
    addVariable(name, t, number(name, t, "weight", 0));
    double weight = number(name, t, "rate_weight", 0);
    double lower = number(name, t, "rate_lower", -INF);
    double upper = number(name, t, "rate_upper", INF);
    if (weight == 0 && lower == -INF && upper == INF) {
      return;
    }
    String cell = name + "@" + t;
    double before = t == 0 ? number(name, t, "previous", 0) : 0;
    general.add("coefficients", cell, cell, 1);
    if (t > 0) {
      general.add("coefficients", cell, name + "@" + (t - 1), -1);
    }
    if (weight == 0) {
      general.add("constraints", cell, lower + before, upper + before, 0);
    } else {
      general
          .add("variables", cell + ":rate", weight, 0, 0, lower, upper)
          .add("constraints", cell, before, before, 0)
          .add("coefficients", cell, cell + ":rate", -1);
    }
  }

  private void addOutput(String name, int t) {
    String cell = name + "@" + t;
    double weight = number(name, t, "weight", 0);
    if (weight == 0) {
      addBoundsAsRow(cell, name, t);
    } else {
      addVariable(name, t, weight);
      general.add("constraints", cell, 0, 0, 0).add("coefficients", cell, cell, -1);
    }
  }

  private void addVariable(String name, int t, double weight) {
    String cell = name + "@" + t;
    double reference = number(name, t, "reference", 0);
    boolean soft = number(name, t, "penalty", 0) > 0;
    general.add(
        "variables",
        cell,
        weight,
        number(name, t, "linear", 0) - weight * reference,
        weight * reference * reference / 2,
        soft ? -INF : number(name, t, "lower", -INF),
        soft ? INF : number(name, t, "upper", INF));
    if (soft) {
      addBoundsAsRow(cell + ":soft", name, t);
      general.add("coefficients", cell + ":soft", cell, 1);
    }
  }

  private void addBoundsAsRow(String row, String name, int t) {
    general.add(
        "constraints",
        row,
        number(name, t, "lower", -INF),
        number(name, t, "upper", INF),
        number(name, t, "penalty", 0));
  }
}
