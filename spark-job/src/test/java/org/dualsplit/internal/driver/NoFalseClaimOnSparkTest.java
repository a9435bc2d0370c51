package org.dualsplit.internal.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.dualsplit.internal.driver.PlantedProblem.Disguise;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.spark.engine.SparkEngine;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Spark is too slow for the whole sweep of planted problems, so a sample must give the planted
 * answers and the threads' bits.
 */
class NoFalseClaimOnSparkTest {
  private static final int MAX_DRAWS = 100;

  private static Engine spark;

  @BeforeAll
  static void start() {
    spark = SparkEngine.launch("local[2]", false, line -> {});
  }

  @AfterAll
  static void stop() {
    spark.close();
  }

  @ParameterizedTest
  @EnumSource(Settings.Method.class)
  void everyClaimIsThePlantedOne(Settings.Method method) {
    Settings settings =
        Settings.DEFAULT
            .withMethod(method, Settings.Metric.AUTO)
            .withLayout(Settings.Spread.SUBSYSTEM, 2)
            // PDHG first looks for a ray after 150 rounds.
            .withLimits(1e-6, method == Settings.Method.PDHG ? 200 : 100, DenseProblem.INF);
    Random random = new Random(method.ordinal());
    for (SolveStatus truth :
        List.of(SolveStatus.OPTIMAL, SolveStatus.INFEASIBLE, SolveStatus.UNBOUNDED)) {
      PlantedProblem planted = decidedOnThreads(truth, settings, random);

      DenseProblem.Solved solved = planted.written.solve(spark, settings, null);

      assertThat(solved.outcome().status()).isEqualTo(truth);
      if (truth != SolveStatus.INFEASIBLE) {
        assertThat(planted.error(solved.x(), settings.tolerance())).isLessThanOrEqualTo(1);
      }
      assertThat(solved)
          .usingRecursiveComparison()
          .withComparatorForType(Double::compare, Double.class)
          .isEqualTo(planted.written.solve(settings));
    }
  }

  /** The first problem that ends before the round limit, whether rightly or not. */
  private static PlantedProblem decidedOnThreads(
      SolveStatus truth, Settings settings, Random random) {
    for (int draw = 0; draw < MAX_DRAWS; draw++) {
      Set<Disguise> disguises = EnumSet.allOf(Disguise.class);
      disguises.removeIf(disguise -> random.nextBoolean());
      PlantedProblem planted = new PlantedProblem(truth, random.nextLong(), disguises);
      if (planted.written.solve(settings).outcome().rounds() < settings.maxRounds()) {
        return planted;
      }
    }
    throw new AssertionError("none of " + MAX_DRAWS + " problems is found " + truth.label());
  }
}
