package org.dualsplit.internal.generate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.Stream;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What holds for every generator. */
class GeneratorsTest {
  static Stream<Arguments> generators() {
    return Stream.of(
        generator("loose network", 3, seed -> Generators.network(12, 3, seed, 2.25, false)),
        generator("tight network", 3, seed -> Generators.network(12, 3, seed, 2.25, true)),
        generator("one subsystem", 1, seed -> Generators.network(1, 1, seed, 2.25, true)),
        generator("aircraft", 105, seed -> Generators.aircraft(105, seed)),
        generator("bandwidth", 4, seed -> Generators.bandwidth(200, 41, 4, seed)),
        generator("one flow", 1, seed -> Generators.bandwidth(1, null, 1, seed)),
        generator("matching", 4, seed -> Generators.matching(50, 12, 5, 4, seed)),
        generator("one item", 2, seed -> Generators.matching(1, 1, 10, 2, seed)),
        generator("assign", 3, seed -> Generators.assign(60, 15, 3, seed)),
        generator("one user", 1, seed -> Generators.assign(1, 1, 1, seed)),
        generator("supply", 3, seed -> Generators.supply(30, 5, 3, seed)),
        generator("one product", 1, seed -> Generators.supply(1, 1, 1, seed)),
        generator("traffic", 3, seed -> Generators.traffic(90, 20, 3, seed)),
        generator("two nodes", 1, seed -> Generators.traffic(1, null, 1, seed)),
        generator("week", 3, seed -> Generators.week(30, 4, 3, seed)),
        generator("two buses", 1, seed -> Generators.week(2, 2, 1, seed)),
        generator("capacity", 1, seed -> Generators.capacity(4, 7, seed)),
        generator("one plant", 1, seed -> Generators.capacity(1, 1, seed)),
        generator("heat", 3, seed -> Generators.heat(5, 3, seed)),
        generator("one zone", 1, seed -> Generators.heat(1, 1, seed)),
        generator("springs", 3, seed -> Generators.springs(20, 3, seed)),
        generator("one mass", 1, seed -> Generators.springs(1, 1, seed)));
  }

  private static Arguments generator(
      String name, int scenarios, LongFunction<GeneratedProblem> bySeed) {
    return arguments(name, scenarios, bySeed);
  }

  private static List<List<Object>> cells(GeneratedProblem problem, int readers) {
    return problem.tables().stream()
        .flatMap(table -> GeneratedRows.rows(problem, table, readers).stream())
        .map(GeneratedRows.GeneratedRow::cells)
        .toList();
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("generators")
  void theSeedAloneDecidesTheRows(
      String name, int scenarios, LongFunction<GeneratedProblem> bySeed) {
    List<List<Object>> whole = cells(bySeed.apply(1), 1);
    assertThat(cells(bySeed.apply(1), 2)).isEqualTo(whole);
    assertThat(cells(bySeed.apply(1), 17)).isEqualTo(whole);
    assertThat(cells(bySeed.apply(2), 1)).isNotEqualTo(whole);
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("generators")
  void theProblemIsValid(String name, int scenarios, LongFunction<GeneratedProblem> bySeed) {
    for (long seed = 0; seed < 5; seed++) {
      try (Engine engine = new ThreadEngine(2);
          LoadedProblem loaded = ProblemLoader.load(engine, bySeed.apply(seed), null, 10)) {
        assertThat(loaded.summary().scenarios()).hasSize(scenarios).isSorted();
        assertThat(loaded.summary().warnings()).isEmpty();
      }
    }
  }

  @Test
  void aShareOfAHugeProblemIsMadeWithoutTheRest() throws IOException {
    GeneratedProblem matching = Generators.matching(1_000_000, 100_000, 10, 1, 1);
    assertThat(matching.rows(Table.VARIABLES)).isEqualTo(10_000_000);
    assertThat(GeneratedRows.rowsOfReader(matching, Table.VARIABLES, 999, 1000))
        .hasSize(10_000)
        .last()
        .satisfies(row -> assertThat(row.text(Column.SUBSYSTEM)).isEqualTo("user999999"));
    assertThat(shippedBytes(matching)).isLessThan(10_000);

    GeneratedProblem assign = Generators.assign(1_000_000, 5000, 1, 1);
    assertThat(GeneratedRows.rowsOfReader(assign, Table.VARIABLES, 999, 1000).size())
        .isBetween(9_900, 10_000);
    assertThat(shippedBytes(assign)).isLessThan(10 * 5000);

    GeneratedProblem network = Generators.network(80_000, 1, 1, 2.25, false);
    assertThat(10 * (network.rows(Table.STATES) + network.rows(Table.INPUTS)))
        .isBetween(14_000_000L, 15_000_000L);
    assertThat(GeneratedRows.rowsOfReader(network, Table.DYNAMICS, 7999, 8000).size())
        .isBetween(2_000, 30_000);
    assertThat(shippedBytes(network)).isLessThan(30 * 80_000);
  }

  private static int shippedBytes(GeneratedProblem problem) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(problem);
    }
    return bytes.size();
  }

  @Test
  void senselessSizesAreRefused() {
    assertThatThrownBy(() -> Generators.network(-1, 1, 1, 2.25, false))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("subsystems");
    assertThatThrownBy(() -> Generators.network(0, 1, 1, 2.25, false))
        .hasMessageContaining("subsystems");
    assertThatThrownBy(() -> Generators.aircraft(0, 1)).hasMessageContaining("scenarios");
    assertThatThrownBy(() -> Generators.matching(9, 0, 1, 1, 1)).hasMessageContaining("items");
    assertThatThrownBy(() -> Generators.network(9, 1, 1, Double.NaN, false))
        .hasMessageContaining("degree");
    assertThatThrownBy(() -> Generators.bandwidth(9, 3, 1, 1)).hasMessageContaining("8 links");
    assertThatThrownBy(() -> Generators.traffic(21, 5, 1, 1))
        .hasMessage("the number of flows between 5 nodes must be between 1 and 20, not 21");
    assertThatThrownBy(() -> Generators.week(9, 1, 1, 1))
        .hasMessageContaining("hours must be between 2 and");
    assertThatThrownBy(() -> Generators.heat(0, 1, 1)).hasMessageContaining("zones");
  }
}
