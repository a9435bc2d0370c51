package org.dualsplit.internal.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.dualsplit.internal.generate.Generators;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The baselines solve the same problem as DualSplit does. Nothing is timed. */
class BaselinesTest {
  private static double distance(double[] first, double[] second) {
    return IntStream.range(0, first.length)
        .mapToDouble(j -> Math.abs(first[j] - second[j]))
        .max()
        .orElseThrow();
  }

  @Test
  void admmConvergesToTheAircraftsOptimum() {
    UnpartitionedProblem whole = UnpartitionedProblem.solved(Generators.aircraft(3, 1), 3);
    AdmmBaseline admm = new AdmmBaseline(whole.flat(0), 30);
    for (int s = 0; s < 3; s++) {
      double[] optimum = whole.optima().get(s);
      assertThat(admm.iterations(whole.flat(s), x -> distance(x, optimum) < 1e-3, 100_000))
          .isBetween(2, 99_999);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void newtonCgConvergesToANetworksOptimum(boolean tight) {
    UnpartitionedProblem whole =
        UnpartitionedProblem.solved(Generators.network(4, 1, 1, 2, tight), 1);
    NewtonCgBaseline.ExchangeCount count =
        new NewtonCgBaseline(whole.flat(0), 50_000)
            .run(x -> distance(x, whole.optima().get(0)) < 1e-4);
    assertThat(count.reached()).isTrue();
    assertThat(count.global()).isGreaterThan(count.local());
  }

  @Test
  void pdlpPassesTheCheckOnlyOnceItHasConverged() throws Exception {
    UnpartitionedProblem network = UnpartitionedProblem.of(Generators.network(4, 2, 1, 2, true));
    assertThat(new PdlpTimer(1e-6, "", 2).time(network, 2, 1e-6, 3).error())
        .isLessThanOrEqualTo(1e-6);
    assertThat(
            new PdlpModel(network, 1, 1e-6)
                .solve("termination_criteria { iteration_limit: 5 }", 1e-6)
                .error())
        .isGreaterThan(1e-3);
    UnpartitionedProblem matching = UnpartitionedProblem.of(Generators.matching(50, 10, 3, 1, 1));
    assertThat(new PdlpTimer(1, "", 2).time(matching, 1, 1e-4, 1).error())
        .isLessThanOrEqualTo(1e-4);
  }
}
