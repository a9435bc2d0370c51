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
 * Spark is too slow for the whole sweep of planted problems, so a sample must give the threads'
 * bits.
 */
class NoFalseClaimOnSparkTest {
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
            .withLimits(1e-6, 100, DenseProblem.INF);
    Random random = new Random(method.ordinal());
    for (SolveStatus truth :
        List.of(SolveStatus.OPTIMAL, SolveStatus.INFEASIBLE, SolveStatus.UNBOUNDED)) {
      Set<Disguise> disguises = EnumSet.allOf(Disguise.class);
      disguises.removeIf(disguise -> random.nextBoolean());
      DenseProblem problem = new PlantedProblem(truth, random.nextLong(), disguises).written;

      DenseProblem.Solved solved = problem.solve(spark, settings, null);

      assertThat(solved.outcome().status()).isIn(truth, SolveStatus.ROUND_LIMIT);
      assertThat(solved)
          .usingRecursiveComparison()
          .withComparatorForType(Double::compare, Double.class)
          .isEqualTo(problem.solve(settings));
    }
  }
}
