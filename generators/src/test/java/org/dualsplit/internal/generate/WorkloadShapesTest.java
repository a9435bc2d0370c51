package org.dualsplit.internal.generate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.Table;
import org.junit.jupiter.api.Test;

/** The structure of the planning and control problems. */
class WorkloadShapesTest {
  /** The number of rows by the letters that start their names. */
  private static Map<String, Long> kinds(GeneratedProblem problem, Table table) {
    return GeneratedRows.rows(problem, table).stream()
        .collect(
            Collectors.groupingBy(
                row -> row.text(Column.NAME).replaceFirst("\\d.*", ""), Collectors.counting()));
  }

  private static Map<String, Map<String, Double>> matrix(
      GeneratedProblem problem, Table table, Column outer, Column inner) {
    return GeneratedRows.rows(problem, table).stream()
        .collect(
            Collectors.groupingBy(
                row -> row.text(outer),
                Collectors.toMap(row -> row.text(inner), row -> row.number(Column.VALUE))));
  }

  private static double sum(GeneratedProblem problem, Table table, String kind, Column column) {
    return GeneratedRows.rows(problem, table).stream()
        .filter(row -> row.text(Column.NAME).startsWith(kind))
        .mapToDouble(row -> row.number(column))
        .sum();
  }

  @Test
  void onlyTheFirstStageTiesTheScenariosOfCapacity() {
    GeneratedProblem problem = Generators.capacity(15, 30, 1);
    Map<String, String> subsystem =
        GeneratedRows.rows(problem, Table.VARIABLES).stream()
            .collect(
                Collectors.toMap(row -> row.text(Column.NAME), row -> row.text(Column.SUBSYSTEM)));
    assertThat(subsystem).hasSize(16 + 30 * 201);
    matrix(problem, Table.COEFFICIENTS, Column.CONSTRAINT, Column.VARIABLE)
        .forEach(
            (row, terms) ->
                assertThat(terms.keySet().stream().map(subsystem::get))
                    .isSubsetOf("first_stage", row.substring(0, 3)));
    // CVaR weighs the excess of the dearest twentieth, and is half of the cost.
    assertThat(
            GeneratedRows.rows(problem, Table.VARIABLES).stream()
                .filter(row -> row.text(Column.NAME).endsWith("_excess"))
                .mapToDouble(row -> row.number(Column.LINEAR))
                .sum())
        .isCloseTo(10, within(1e-12));
  }

  @Test
  void normalNumbersHaveTheirMeanDeviationAndTails() {
    CounterBasedRandom random = new CounterBasedRandom(3);
    double[] z =
        IntStream.range(0, 100_000).mapToDouble(i -> (random.normal(i, 5, 2) - 5) / 2).toArray();
    assertThat(Arrays.stream(z).sum() / z.length).isCloseTo(0, within(0.01));
    assertThat(Arrays.stream(z).map(v -> v * v).sum() / z.length).isCloseTo(1, within(0.015));
    assertThat(Arrays.stream(z).filter(v -> v > 1.96).count()).isBetween(2350L, 2650L);
  }

  @Test
  void theTriangulationJoinsTheTriplesWhoseCirclesAreEmpty() {
    Random random = new Random(1);
    double[] x = random.doubles(40).toArray();
    double[] y = random.doubles(40).toArray();
    Set<List<Integer>> expected = new HashSet<>();
    for (int a = 0; a < x.length; a++) {
      for (int b = a + 1; b < x.length; b++) {
        for (int c = b + 1; c < x.length; c++) {
          if (circleIsEmpty(x, y, a, b, c)) {
            expected.addAll(List.of(List.of(a, b), List.of(a, c), List.of(b, c)));
          }
        }
      }
    }
    assertThat(DelaunayGraph.of(x, y))
        .map(edge -> List.of(edge.first(), edge.second()))
        .containsExactlyInAnyOrderElementsOf(expected);
  }

  private static boolean circleIsEmpty(double[] x, double[] y, int a, int b, int c) {
    double bx = x[b] - x[a];
    double by = y[b] - y[a];
    double cx = x[c] - x[a];
    double cy = y[c] - y[a];
    double d = 2 * (bx * cy - by * cx);
    double u = (cy * (bx * bx + by * by) - by * (cx * cx + cy * cy)) / d;
    double v = (bx * (cx * cx + cy * cy) - cx * (bx * bx + by * by)) / d;
    return IntStream.range(0, x.length)
        .filter(p -> p != a && p != b && p != c)
        .allMatch(p -> Math.hypot(x[p] - x[a] - u, y[p] - y[a] - v) > Math.hypot(u, v));
  }

  @Test
  void budgetsCoverSevenTenthsOfWhatUsersWouldSpendInEqualShares() {
    GeneratedProblem problem = Generators.assign(4000, 200, 1, 1);
    assertThat(kinds(problem, Table.CONSTRAINTS)).isEqualTo(Map.of("user", 4000L, "item", 200L));
    double spending = 0;
    for (Map<String, Double> column :
        matrix(problem, Table.COEFFICIENTS, Column.VARIABLE, Column.CONSTRAINT).values()) {
      List<String> names = column.keySet().stream().sorted().toList();
      assertThat(names).map(name -> name.substring(0, 4)).containsExactly("item", "user");
      spending += column.get(names.get(0)) / 10;
    }
    assertThat(sum(problem, Table.CONSTRAINTS, "item", Column.UPPER) / spending)
        .isCloseTo(0.7, within(0.08));
  }

  @Test
  void machinesHaveALittleMoreTimeThanAYearsDemandTakes() {
    GeneratedProblem problem = Generators.supply(200, 52, 1, 1);
    assertThat(kinds(problem, Table.VARIABLES))
        .isEqualTo(Map.of("made", 20_800L, "stock", 10_400L, "lost", 10_400L));
    assertThat(kinds(problem, Table.CONSTRAINTS))
        .isEqualTo(Map.of("balance", 10_400L, "machine", 520L));
    Map<String, Double> demand = new HashMap<>();
    GeneratedRows.rows(problem, Table.CONSTRAINTS)
        .forEach(row -> demand.put(row.text(Column.NAME), row.number(Column.UPPER)));
    double hours = 0;
    for (Map<String, Double> column :
        matrix(problem, Table.COEFFICIENTS, Column.VARIABLE, Column.CONSTRAINT).values()) {
      List<String> names = column.keySet().stream().sorted().toList();
      if (names.get(names.size() - 1).startsWith("machine")) {
        hours += demand.get(names.get(0)) / 2 * column.get(names.get(1));
      }
    }
    assertThat(sum(problem, Table.CONSTRAINTS, "machine", Column.UPPER) / hours)
        .isBetween(1.0, 1.06);
  }

  @Test
  void aFlowHasUpToFourDifferentPaths() {
    GeneratedProblem problem = Generators.traffic(1000, 60, 1, 1);
    // A triangulation has 3 n − 3 edges, less one for each point of the hull.
    assertThat(kinds(problem, Table.CONSTRAINTS))
        .containsEntry("flow", 1000L)
        .hasEntrySatisfying("link", links -> assertThat(links / 2).isBetween(157L, 174L));
    Map<String, List<Set<String>>> paths = new HashMap<>();
    matrix(problem, Table.COEFFICIENTS, Column.VARIABLE, Column.CONSTRAINT)
        .forEach(
            (rate, column) ->
                paths
                    .computeIfAbsent(rate.replaceFirst("_p\\d$", ""), flow -> new ArrayList<>())
                    .add(column.keySet()));
    assertThat(paths)
        .hasSize(1000)
        .allSatisfy(
            (flow, routes) ->
                assertThat(routes)
                    .hasSizeBetween(1, 4)
                    .doesNotHaveDuplicates()
                    .allMatch(rows -> rows.contains(flow) && rows.size() > 1));
    assertThat(paths.values().stream().mapToInt(List::size).sum()).isGreaterThan(2000);
  }

  @Test
  void theGridHasItsLinesAndSpareCapacity() {
    GeneratedProblem problem = Generators.week(200, 24, 1, 1);
    Map<String, Long> variables = kinds(problem, Table.VARIABLES);
    assertThat(variables).containsEntry("angle", 200L * 24).containsEntry("flow", 290L * 24);
    assertThat(kinds(problem, Table.CONSTRAINTS))
        .containsEntry("balance", 200L * 24)
        .containsEntry("line", 290L * 24)
        .containsEntry("ramp", variables.get("plant") / 24 * 23)
        .containsEntry("store", variables.get("shed") / 24 / 20 * 24);
    assertThat(
            sum(problem, Table.VARIABLES, "plant", Column.UPPER)
                / sum(problem, Table.CONSTRAINTS, "balance", Column.UPPER))
        .isCloseTo(1.3 / 0.8, within(0.01));
  }

  @Test
  void zonesAtOneTemperatureOnlyLoseALittleHeat() {
    GeneratedProblem problem = Generators.heat(5, 1, 1);
    assertThat(kinds(problem, Table.INPUTS)).isEqualTo(Map.of("heater", 9L));
    Map<String, Map<String, Double>> dynamics =
        matrix(problem, Table.DYNAMICS, Column.STATE, Column.SOURCE);
    assertThat(dynamics.get("air9")).containsOnlyKeys("air4", "air8", "air9", "air14", "wall9");
    assertThat(dynamics)
        .hasSize(50)
        .allSatisfy(
            (state, sources) -> {
              sources.keySet().removeIf(source -> source.startsWith("heater"));
              assertThat(sources.values().stream().mapToDouble(value -> value).sum())
                  .isCloseTo(state.startsWith("air") ? 0.995 : 0.999, within(1e-12));
            });
  }

  @Test
  void aMassMovesByAQuarterOfItsNewVelocity() {
    Map<String, Map<String, Double>> dynamics =
        matrix(Generators.springs(7, 1, 1), Table.DYNAMICS, Column.STATE, Column.SOURCE);
    assertThat(dynamics.get("velocity6"))
        .isEqualTo(
            Map.of("velocity6", 0.995, "position6", -0.5, "position5", 0.25, "force6", 0.25));
    for (int mass = 0; mass < 7; mass++) {
      Map<String, Double> expected = new HashMap<>(Map.of("position" + mass, 1.0));
      dynamics.get("velocity" + mass).forEach((k, v) -> expected.merge(k, v / 4, Double::sum));
      assertThat(dynamics.get("position" + mass)).isEqualTo(expected);
    }
  }
}
