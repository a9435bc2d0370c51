package org.dualsplit.internal.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.dualsplit.internal.driver.termination.ProgressHistory;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.problem.table.InMemoryTables;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.runtime.EngineCapacity;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code auto} does as memory runs short, on a problem whose complement is large. */
class MemoryShortageTest {
  private final ShapedProblem problem = new ShapedProblem(ShapedProblem.Shape.BOTH, 2500, 700, 1);
  private final InMemoryTables tables = problem.tables(true, 0, SolveStatus.OPTIMAL);

  private static void assertSolved(ShapedProblem problem, NominalEngine.Run run) {
    assertThat(run.result().status()).isEqualTo(SolveStatus.OPTIMAL);
    assertThat(run.result().objective()).isCloseTo(problem.optimum(0), withinPercentage(2e-4));
    assertThat(run.warnings()).isEmpty();
  }

  @Test
  void aComplementTooLargeForOneHeapIsSplit() {
    NominalEngine.Run run =
        new NominalEngine(new EngineCapacity(8, 1, 6_000_000, 1)).solve(tables, 8);
    assertThat(run.choice("complement")).startsWith("split over");
    assertSolved(problem, run);
  }

  @Test
  void conjugateGradientsTakeSharedVariables() {
    // The heap holds the method's vectors, but not the factor of so wide a border.
    ShapedProblem wide = new ShapedProblem(ShapedProblem.Shape.BOTH, 2500, 2500, 1);
    NominalEngine.Run run =
        NominalEngine.withHeap(20_000_000).solve(wide.tables(true, 0, SolveStatus.OPTIMAL), 2);
    assertThat(run.choice("linking rows")).isEqualTo("conjugate gradients");
    assertThat(run.reason("complement")).containsPattern("[1-5] shared variables");
    assertSolved(wide, run);
  }

  /** The workers' terms overlap, as each subsystem is in rows from all over the border. */
  @Test
  void conjugateGradientsSumTheTermsOfManyWorkersInATree() {
    ShapedProblem wide = new ShapedProblem(ShapedProblem.Shape.BOTH, 10_000, 2000, 1);
    NominalEngine.Run run =
        new NominalEngine(new EngineCapacity(16, 4, 4_000_000, 0))
            .solve(wide.tables(true, 0, SolveStatus.OPTIMAL), 32);
    assertThat(run.choice("linking rows")).isEqualTo("conjugate gradients");
    assertThat(run.reason("complement")).contains("summed in a tree");
    assertSolved(wide, run);
  }

  /** A chain whose rows pass a value on with little loss is too ill-conditioned for PDHG. */
  private static InMemoryTables secondDifferences(int length) {
    InMemoryTables chain =
        new InMemoryTables(Table.VARIABLES, Table.CONSTRAINTS, Table.COEFFICIENTS);
    for (int j = 0; j < length; j++) {
      chain.add(Table.VARIABLES, "x" + j, null, 0.0, 1.0, 0.0, 0.0, 0.0, null);
      chain.add(Table.CONSTRAINTS, "r" + j, null, 1.0, null, 0.0);
      for (int k = Math.max(0, j - 1); k < Math.min(length, j + 2); k++) {
        chain.add(Table.COEFFICIENTS, "r" + j, "x" + k, k == j ? 2.0 : -1.0);
      }
    }
    return chain;
  }

  @Test
  void aStalledRunStopsAndItsAdviceSolvesTheProblem() {
    int length = 2000;
    InMemoryTables chain = secondDifferences(length);
    long heap = 100_000;
    NominalEngine.Run stalled = NominalEngine.withHeap(heap).solve(chain, 1);
    assertThat(stalled.choice("method")).isEqualTo("pdhg");
    assertThat(stalled.result().status()).isEqualTo(SolveStatus.ROUND_LIMIT);
    assertThat(stalled.result().rounds()).isLessThan(Settings.DEFAULT.maxRounds() / 4);
    Matcher advice =
        Pattern.compile("([\\d.]+) times its memory").matcher(String.join("", stalled.warnings()));
    assertThat(advice.find()).as(stalled.warnings().toString()).isTrue();
    ScenarioResult solved =
        NominalEngine.withHeap((long) (heap * Double.parseDouble(advice.group(1))))
            .solve(chain, 1)
            .result();
    assertThat(solved.status()).isEqualTo(SolveStatus.OPTIMAL);
    // x_j = j (n + 1 − j) / 2, for j from 1 to n.
    assertThat(solved.objective())
        .isCloseTo(length * (length + 1.0) * (length + 2) / 12, withinPercentage(1e-3));
  }

  /** By the manual's formula the state of this band takes 2.0 MB, and its factor 0.3 MB. */
  @Test
  void theStateAndTheFactorMustFitTogether() {
    int length = 600;
    InMemoryTables band =
        new InMemoryTables(Table.VARIABLES, Table.CONSTRAINTS, Table.COEFFICIENTS);
    for (int j = 0; j < length; j++) {
      band.add(Table.VARIABLES, "x" + j, null, 0.0, 1.0, 0.0, 0.0, 0.0, null);
      band.add(Table.CONSTRAINTS, "r" + j, null, 1.0, null, 0.0);
      for (int k = Math.max(0, j - 30); k < Math.min(length, j + 30); k++) {
        band.add(Table.COEFFICIENTS, "r" + j, "x" + k, 1.0 / (1 + Math.abs(k - j)));
      }
    }
    Settings interior = Settings.DEFAULT.withMethod(Settings.Method.INTERIOR, Settings.Metric.AUTO);
    assertThatThrownBy(() -> NominalEngine.withHeap(2_100_000).solve(band, 1, interior, 1))
        .hasMessageContaining("times its memory");
    assertThat(NominalEngine.withHeap(2_500_000).solve(band, 1, interior, 1).result().status())
        .isEqualTo(SolveStatus.OPTIMAL);
  }

  @Test
  void aMethodThatWasAskedForGoesOnToItsLimit() {
    Settings pdhg =
        Settings.DEFAULT
            .withMethod(Settings.Method.PDHG, Settings.Metric.AUTO)
            .withLimits(1e-6, 20_000, Double.POSITIVE_INFINITY);
    assertThat(
            NominalEngine.withHeap(100_000)
                .solve(secondDifferences(2000), 1, pdhg, 1)
                .result()
                .rounds())
        .isEqualTo(20_000);
  }

  @ParameterizedTest
  @CsvSource({"1e-3,false", "1e-5,true", "0,true"})
  void theForecastCarriesTheRateOnToTheLimit(double rate, boolean fails) {
    ProgressHistory history = new ProgressHistory();
    IntStream.rangeClosed(1, 50)
        .forEach(look -> history.record(200 * look, Math.exp(-rate * 200 * look)));
    assertThat(history.willMiss(1e4, 190_000)).isEqualTo(fails);
  }
}
