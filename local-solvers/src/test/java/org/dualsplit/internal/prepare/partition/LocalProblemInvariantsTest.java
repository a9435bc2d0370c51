package org.dualsplit.internal.prepare.partition;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Reassembles random problems from their local problems, and checks the invariants of those. */
class LocalProblemInvariantsTest {
  static IntStream seeds() {
    return IntStream.range(0, 72);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void sharesHoldTheProblem(int seed) {
    RandomProblem given = new RandomProblem(seed);
    given.facts.values().removeIf(value -> value == 0);
    List<List<String>> kinds = new ArrayList<>();
    for (int parts : new int[] {1, 2 + seed % 11, 2 + (7 * seed + 3) % 11}) {
      PartitionedProblem shares =
          PartitionedProblem.of(given.tables(0), null, given.steps, 1 + seed % 4, parts);
      assertThat(shares.parts()).hasSize(parts);
      checkFacts(given, shares);
      checkSubsystems(given, shares);
      checkRows(given, shares);
      checkRoutes(shares.parts());
      kinds.add(shares.rows(LocalRows.SUMMED).stream().sorted().toList());
    }
    assertThat(kinds).containsOnly(kinds.get(0));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void neitherRowOrderNorEngineChangesAnything(int seed) {
    RandomProblem given = new RandomProblem(seed);
    int parts = 1 + seed % 7;
    PartitionedProblem first = PartitionedProblem.of(given.tables(1), null, given.steps, 1, parts);
    Engine threads = new ThreadEngine(2 + seed % 4);
    Engine engine = seed < 12 ? new SerialisingEngine(threads) : threads;
    PartitionedProblem second =
        PartitionedProblem.of(engine, given.tables(2), null, given.steps, parts);
    for (int p = 0; p < parts; p++) {
      assertThat(spelledOut(second, p)).isEqualTo(spelledOut(first, p));
    }
  }

  private static List<Object> spelledOut(PartitionedProblem shares, int part) {
    LocalProblem problem = shares.parts().get(part);
    return List.of(
        PartitionedProblem.list(problem.variables().names()),
        PartitionedProblem.list(problem.rows().names()),
        Arrays.toString(problem.rows().kind()),
        List.copyOf(shares.subsystems().values()),
        facts(problem, shares.summary()));
  }

  private static void checkFacts(RandomProblem given, PartitionedProblem shares) {
    Map<String, Double> all = new TreeMap<>();
    List<String> home = new ArrayList<>();
    List<String> own = new ArrayList<>();
    for (LocalProblem problem : shares.parts()) {
      Map<String, Double> facts = facts(problem, shares.summary());
      List<String> rows = PartitionedProblem.list(problem.rows().names());
      List<String> variables = PartitionedProblem.list(problem.variables().names());
      assertThat(facts).isEqualTo(factsOf(given, variables, rows, problem.rows().firstGhost()));
      assertThat(rows).doesNotHaveDuplicates();
      assertThat(variables).doesNotHaveDuplicates();
      all.putAll(facts);
      home.addAll(variables.subList(0, problem.variables().home()));
      own.addAll(rows.subList(0, problem.rows().own()));
    }
    assertThat(all).isEqualTo(given.facts);
    assertThat(home.stream().sorted()).isEqualTo(given.variables.stream().sorted().toList());
    assertThat(own.stream().sorted()).isEqualTo(given.rows.stream().sorted().toList());
    ProblemSummary summary = shares.summary();
    // Each state has a 1 in its own row, which is not among the user's entries.
    assertThat(summary.entries() + (given.control ? own.size() : 0))
        .isEqualTo(
            all.keySet().stream().filter(fact -> fact.matches("(?s)(lagged|current) .*")).count());
    assertThat(summary.variables()).isEqualTo(home.size());
    assertThat(summary.rows()).isEqualTo(own.size());
    assertThat(summary.subsystems()).isEqualTo(shares.subsystems().size());
  }

  /** What a local problem with these variables and rows must contain; above all, whole columns. */
  private static Map<String, Double> factsOf(
      RandomProblem given, List<String> variables, List<String> rows, int firstGhost) {
    Set<String> heldVariables = new HashSet<>(variables);
    Set<String> heldRows = new HashSet<>(rows);
    Set<String> changeable = new HashSet<>(rows.subList(0, firstGhost));
    Map<String, Double> facts = new TreeMap<>(given.facts);
    facts
        .keySet()
        .removeIf(
            fact -> {
              String last = fact.substring(fact.lastIndexOf(' ') + 1);
              String name = fact.endsWith("é " + last) ? "é " + last : last;
              boolean ofRow = fact.startsWith("row ") || fact.startsWith("equality ");
              return !(fact.contains("ROW_") ? changeable : ofRow ? heldRows : heldVariables)
                  .contains(name);
            });
    return facts;
  }

  private static Map<String, Double> facts(LocalProblem problem, ProblemSummary summary) {
    Map<String, Double> facts = new TreeMap<>();
    LocalVariables v = problem.variables();
    LocalRows r = problem.rows();
    Map.of(
            "quadratic",
            v.quadratic(),
            "terminal",
            v.terminal(),
            "reference",
            v.reference(),
            "linear",
            v.linear(),
            "constant",
            v.constant(),
            "log",
            v.log(),
            "lower",
            v.lower(),
            "upper",
            v.upper(),
            "penalty",
            v.penalty(),
            "initial",
            v.initial())
        .forEach((what, values) -> put(facts, what, v.names(), j -> values[j]));
    Map.of("row lower", r.lower(), "row upper", r.upper(), "row penalty", r.penalty())
        .forEach((what, values) -> put(facts, what, r.names(), i -> values[i]));
    put(facts, "state", v.names(), j -> v.role(j) == VariableRole.STATE ? 1 : 0);
    put(facts, "equality", r.names(), i -> r.equality()[i] ? 1 : 0);
    put(facts, "current", problem.current(), r.names(), v.names());
    put(facts, "lagged", problem.lagged(), r.names(), v.names());
    put(facts, "cross", problem.cross(), v.names(), v.names());
    ScenarioOverrides changes = problem.overrides();
    for (int s = 0; s < summary.scenarios().size(); s++) {
      for (int c = changes.start()[s]; c < changes.start()[s + 1]; c++) {
        String field = ScenarioOverrides.Field.values()[changes.field()[c]].name();
        String name = (field.startsWith("ROW_") ? r.names() : v.names()).get(changes.target()[c]);
        facts.put(summary.scenarios().get(s) + " " + field + " " + name, changes.value()[c]);
      }
    }
    return facts;
  }

  private static void put(
      Map<String, Double> facts, String what, PackedNames names, IntToDoubleFunction value) {
    for (int i = 0; i < names.size(); i++) {
      if (value.applyAsDouble(i) != 0) {
        facts.put(what + " " + names.get(i), value.applyAsDouble(i));
      }
    }
  }

  private static void put(
      Map<String, Double> facts,
      String what,
      SparseMatrix matrix,
      PackedNames indices,
      PackedNames lines) {
    assertThat(matrix.lines()).isEqualTo(lines.size());
    for (int j = 0; j < matrix.lines(); j++) {
      for (int e = matrix.start()[j]; e < matrix.start()[j + 1]; e++) {
        assertThat(e == matrix.start()[j] || matrix.index()[e - 1] < matrix.index()[e]).isTrue();
        facts.put(
            what + " " + indices.get(matrix.index()[e]) + " " + lines.get(j), matrix.value()[e]);
      }
    }
  }

  private static void checkSubsystems(RandomProblem given, PartitionedProblem shares) {
    Map<Long, List<String>> members = shares.subsystems();
    Map<String, Long> ofGiven = new HashMap<>();
    for (LocalProblem problem : shares.parts()) {
      LocalVariables variables = problem.variables();
      assertAdjacent(variables.subsystem(), variables.count());
      assertThat(members)
          .containsAllEntriesOf(PartitionedProblem.subsystems(variables, 0, variables.count()));
      for (int j = 0; j < variables.count(); j++) {
        long id = variables.subsystem()[j];
        String named = given.givenSubsystem.get(variables.names().get(j));
        if (named != null) {
          assertThat(ofGiven.computeIfAbsent(named, unused -> id)).isEqualTo(id);
        }
        for (int e = problem.cross().start()[j]; e < problem.cross().start()[j + 1]; e++) {
          assertThat(variables.subsystem()[problem.cross().index()[e]]).isEqualTo(id);
        }
      }
    }
    if (shares.summary().crossTerms() == 0) {
      assertThat(ofGiven.values()).doesNotHaveDuplicates();
    }
  }

  private static void assertAdjacent(long[] ids, int end) {
    assertThat(
            IntStream.range(0, end)
                .filter(i -> i == 0 || ids[i] != ids[i - 1])
                .mapToObj(i -> ids[i]))
        .doesNotHaveDuplicates();
  }

  private static void checkRows(RandomProblem given, PartitionedProblem shares) {
    Map<String, Integer> length = new HashMap<>();
    Map<String, List<Long>> identity = new HashMap<>();
    for (LocalProblem problem : shares.parts()) {
      int[] held = entriesByRow(problem, problem.variables().home());
      for (int i = 0; i < held.length; i++) {
        length.merge(problem.rows().names().get(i), held[i], Integer::sum);
      }
    }
    for (LocalProblem problem : shares.parts()) {
      LocalRows rows = problem.rows();
      assertAdjacent(rows.subsystem(), rows.own());
      int[] held = entriesByRow(problem, problem.variables().count());
      for (int i = 0; i < rows.count(); i++) {
        String name = rows.names().get(i);
        List<Long> own = List.of((long) rows.kind()[i], rows.subsystem()[i]);
        assertThat(identity.computeIfAbsent(name, unused -> own)).isEqualTo(own);
        if (i < rows.firstGhost() && rows.kind()[i] != LocalRows.SUMMED) {
          assertThat(held[i]).isEqualTo(length.get(name));
        }
        if (i >= rows.own()) {
          assertThat(held[i]).isPositive();
          assertThat(rows.kind()[i] == LocalRows.BUDGET).isEqualTo(i < rows.firstGhost());
        }
      }
      checkBudgets(given, problem);
    }
  }

  private static void checkBudgets(RandomProblem given, LocalProblem problem) {
    LocalRows rows = problem.rows();
    LocalVariables variables = problem.variables();
    for (int j = 0; j < variables.count(); j++) {
      int[] budgets =
          Arrays.stream(
                  problem.current().index(),
                  problem.current().start()[j],
                  problem.current().start()[j + 1])
              .filter(row -> rows.kind()[row] == LocalRows.BUDGET)
              .toArray();
      assertThat(budgets.length).isLessThanOrEqualTo(given.control ? 0 : 1);
      for (int row : budgets) {
        assertThat(rows.penalty()[row] + variables.log()[j]).isZero();
        assertThat(problem.cross().start()[j + 1]).isEqualTo(problem.cross().start()[j]);
        assertThat(rows.subsystem()[row]).isEqualTo(variables.subsystem()[j]);
        assertThat(row < rows.own()).isEqualTo(j < variables.home());
      }
    }
  }

  private static int[] entriesByRow(LocalProblem problem, int variables) {
    int[] count = new int[problem.rows().count()];
    for (SparseMatrix matrix : List.of(problem.current(), problem.lagged())) {
      Arrays.stream(matrix.index(), 0, matrix.start()[variables]).forEach(row -> count[row]++);
    }
    return count;
  }

  private static void checkRoutes(List<LocalProblem> shares) {
    for (int p = 0; p < shares.size(); p++) {
      LocalRows rows = shares.get(p).rows();
      int[] ghostStart = shares.get(p).routes().ghostStart();
      assertThat(ghostStart).hasSize(shares.size() + 1);
      assertThat(ghostStart).startsWith(rows.firstGhost()).endsWith(rows.count());
      assertThat(ghostStart[p + 1]).isEqualTo(ghostStart[p]);
      for (int q = 0; q < shares.size(); q++) {
        LocalRows owner = shares.get(q).rows();
        int[] exports = shares.get(q).routes().exports()[p];
        assertThat(Arrays.stream(exports).allMatch(row -> row < owner.own())).isTrue();
        assertThat(Arrays.stream(exports).mapToObj(owner.names()::get).toList())
            .isEqualTo(
                PartitionedProblem.list(rows.names()).subList(ghostStart[q], ghostStart[q + 1]));
      }
    }
  }
}
