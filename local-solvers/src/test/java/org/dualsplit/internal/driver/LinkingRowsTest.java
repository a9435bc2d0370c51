package org.dualsplit.internal.driver;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.problem.table.InMemoryTables;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.runtime.Engine;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A linear allocation with a planted optimum, under each way of solving for its linking rows. */
class LinkingRowsTest {
  private static final int USERS = 700;
  private static final int ITEMS = 400;
  private static final int CHOICES = 8;

  private final InMemoryTables tables =
      new InMemoryTables(
          Table.VARIABLES, Table.CONSTRAINTS, Table.COEFFICIENTS, Table.CONSTRAINT_SCENARIOS);
  private double[] used;
  private double optimum;

  /** Each user takes its first choice whole, and at the planted prices every other is dearer. */
  private void plant(int scale) {
    used = new double[scale * ITEMS];
    Random random = new Random(1);
    double[] price = random.doubles(used.length, 0.5, 2).toArray();
    for (int u = 0; u < scale * USERS; u++) {
      double surplus = random.nextDouble(0.5, 1);
      tables.add(Table.CONSTRAINTS, "user" + u, null, null, 1.0, 0.0);
      int[] items = random.ints(0, used.length).distinct().limit(CHOICES).toArray();
      for (int k = 0; k < CHOICES; k++) {
        String name = "u" + u + "i" + items[k];
        double size = random.nextDouble(0.5, 2);
        double cost = -surplus - size * price[items[k]] + (k == 0 ? 0 : random.nextDouble(0.1, 1));
        tables.add(Table.VARIABLES, name, null, 0.0, cost, 0.0, 0.0, 0.0, null);
        tables.add(Table.COEFFICIENTS, "user" + u, name, 1.0);
        tables.add(Table.COEFFICIENTS, "item" + items[k], name, size);
        used[items[k]] += k == 0 ? size : 0;
        optimum += k == 0 ? cost : 0;
      }
    }
    for (int i = 0; i < used.length; i++) {
      tables.add(Table.CONSTRAINTS, "item" + i, null, null, used[i], 0.0);
    }
  }

  private record Run(List<ScenarioResult> results, Map<String, String> choices) {}

  private Run solve(long bytesPerCore, int partitions, int from, int to, double seconds) {
    Settings settings = Settings.DEFAULT.withLayout(Settings.Spread.SUBSYSTEM, partitions);
    try (Engine engine = NominalEngine.withHeap(2 * bytesPerCore);
        LoadedProblem loaded = ProblemLoader.load(engine, tables, null, 1);
        SolverSession session = SolverSession.open(engine, loaded, settings)) {
      List<ScenarioResult> results = session.solve(from, to, seconds, progress -> {});
      Map<String, String> choices = new HashMap<>();
      session.choices().forEach(choice -> choices.put(choice.setting(), choice.value()));
      return new Run(results, choices);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "1,1000000000,1,interior,factor",
    "1,1000000000,2,interior,factor",
    "1,1000000000,7,interior,factor",
    "4,10000000,2,interior,conjugate gradients",
    "1,1000000,2,pdhg,"
  })
  void memoryDecidesTheMethodButNotTheAnswer(
      int scale, long bytes, int partitions, String method, String linking) {
    plant(scale);
    Run run = solve(bytes, partitions, 0, 1, Double.POSITIVE_INFINITY);
    assertEquals(method, run.choices.get("method"));
    assertEquals(linking, run.choices.get("linking rows"));
    assertEquals(null, run.choices.get("fallback"));
    assertEquals(SolveStatus.OPTIMAL, run.results.get(0).status());
    assertEquals(optimum, run.results.get(0).objective(), 2e-6 * Math.abs(optimum));
  }

  private void addScenarios(int count) {
    plant(1);
    Random random = new Random(2);
    for (int s = 0; s < count; s++) {
      for (int i = 0; i < used.length; i++) {
        tables.add(
            Table.CONSTRAINT_SCENARIOS,
            "s" + s,
            "item" + i,
            null,
            0.2 + used[i] * random.nextDouble(0.68, 0.72));
      }
    }
  }

  @Test
  void aScenarioOfABatchEndsAsItDoesAlone() {
    addScenarios(6);
    List<ScenarioResult> batch = solve(1L << 30, 2, 0, 6, Double.POSITIVE_INFINITY).results;
    for (int s = 1; s < 6; s++) {
      assertEquals(SolveStatus.OPTIMAL, batch.get(s).status());
      assertEquals(
          solve(1L << 30, 2, s, s + 1, Double.POSITIVE_INFINITY).results.get(0), batch.get(s));
    }
  }

  @Test
  void withNoTimeLeftNoScenarioTakesARound() {
    addScenarios(5);
    for (ScenarioResult result : solve(1L << 30, 2, 0, 5, 0).results) {
      assertEquals(SolveStatus.TIME_LIMIT, result.status());
      assertEquals(0, result.rounds());
    }
  }
}
