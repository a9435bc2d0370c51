package org.dualsplit.internal.load;

import java.io.Serializable;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.dualsplit.internal.packed.NaturalOrder;
import org.dualsplit.internal.table.Fault;
import org.dualsplit.internal.table.Table;

/**
 * What every worker must know before names can be resolved.
 *
 * @param warmScenarios those of the warm start's scenarios that some scenario starts from
 * @param startOf for each scenario its place in {@code warmScenarios}; empty without a warm start
 */
record Survey(
    boolean control,
    boolean maximises,
    int steps,
    Ranges variables,
    Ranges rows,
    List<String> scenarios,
    List<String> warmScenarios,
    int[] startOf)
    implements Serializable {

  private static final String BASE = "base";

  /** A place where a scenario is named. */
  record Sighting(String scenario, Table table, String origin, long line) implements Serializable {
    /** The distinct scenarios in the order of their first appearance. */
    static List<String> inOrder(List<Sighting> sightings) {
      return sightings.stream()
          .sorted((a, b) -> a.compareTo(b.table, b.origin, b.line))
          .map(Sighting::scenario)
          .distinct()
          .toList();
    }

    int compareTo(Table otherTable, String otherOrigin, long otherLine) {
      if (table != otherTable) {
        return table.compareTo(otherTable);
      }
      return origin.equals(otherOrigin)
          ? Long.compare(line, otherLine)
          : NaturalOrder.compare(origin, otherOrigin);
    }
  }

  /** One worker's contribution. */
  record Part(
      List<Fault> faults,
      Set<Table> tablesWithRows,
      Ranges.Sample variables,
      Ranges.Sample rows,
      List<Sighting> scenarios,
      List<Sighting> warmScenarios)
      implements Serializable {

    static Part of(Intake intake) {
      Set<Table> tables = EnumSet.noneOf(Table.class);
      intake.definitions.forEach(rows -> tables.add(rows.table()));
      return new Part(
          intake.faults.list(),
          tables,
          sample(intake, Space.VARIABLE),
          sample(intake, Space.ROW),
          intake.sightings(Space.SCENARIO),
          intake.sightings(Space.WARM_SCENARIO));
    }

    private static Ranges.Sample sample(Intake intake, Space space) {
      return Ranges.sample(
          intake.definitions.stream()
              .filter(rows -> rows.space() == space)
              .map(rows -> rows.sheet().names())
              .toList());
    }
  }

  static Survey of(List<Part> parts, boolean control, boolean maximises, int steps) {
    Ranges variables = Ranges.of(parts.stream().map(Part::variables).toList());
    Ranges rows = control ? variables : Ranges.of(parts.stream().map(Part::rows).toList());
    List<String> named = inOrder(parts, Part::scenarios);
    List<String> scenarios = named.isEmpty() ? List.of(BASE) : named;
    List<String> offered = inOrder(parts, Part::warmScenarios);
    Set<String> known = new HashSet<>(offered);
    Map<String, Integer> used = new LinkedHashMap<>();
    int[] startOf = new int[offered.isEmpty() ? 0 : scenarios.size()];
    for (int s = 0; s < startOf.length; s++) {
      String fallback = known.contains(BASE) ? BASE : offered.get(0);
      String source = known.contains(scenarios.get(s)) ? scenarios.get(s) : fallback;
      startOf[s] = used.computeIfAbsent(source, unused -> used.size());
    }
    List<String> warm = List.copyOf(used.keySet());
    return new Survey(control, maximises, steps, variables, rows, scenarios, warm, startOf);
  }

  private static List<String> inOrder(List<Part> parts, Function<Part, List<Sighting>> which) {
    return Sighting.inOrder(parts.stream().flatMap(part -> which.apply(part).stream()).toList());
  }

  Ranges ranges(Space space) {
    return space == Space.ROW ? rows : variables;
  }
}
