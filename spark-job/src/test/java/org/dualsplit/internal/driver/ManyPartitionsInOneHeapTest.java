package org.dualsplit.internal.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.stream.Stream;
import org.dualsplit.internal.generate.GeneratedProblem;
import org.dualsplit.internal.generate.Generators;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Workers in one JVM share its heap, so many of them need no more than a few. */
class ManyPartitionsInOneHeapTest {
  static Stream<Arguments> problems() {
    return Stream.of(
        Arguments.of("week", Generators.week(60, 24, 1, 1)),
        Arguments.of("traffic", Generators.traffic(3000, 100, 1, 1)));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("problems")
  void theFactorAndTheRoundsStay(String name, GeneratedProblem problem) {
    Settings oneRound = Settings.DEFAULT.withLimits(1e-6, 1, Double.POSITIVE_INFINITY);
    long heap = 1 << 20;
    while (!NominalEngine.withHeap(heap)
        .solve(problem, 1, oneRound, 2)
        .choice("linking rows")
        .equals("factor")) {
      heap += heap / 4;
    }
    // The orders differ a little, as ties fall in other ways.
    NominalEngine engine = NominalEngine.withHeap(heap + heap / 10);
    NominalEngine.Run few = engine.solve(problem, 2);
    NominalEngine.Run many = engine.solve(problem, 200);
    assertThat(many.choice("linking rows")).isEqualTo("factor");
    assertThat(many.result().status()).isEqualTo(SolveStatus.OPTIMAL);
    assertThat(many.result().objective())
        .isCloseTo(few.result().objective(), withinPercentage(1e-4));
    assertThat(many.result().rounds()).isCloseTo(few.result().rounds(), withinPercentage(25));
  }
}
