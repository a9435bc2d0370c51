package org.dualsplit.internal.method.metric;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.SplittableRandom;
import org.dualsplit.internal.math.factor.SymmetricMatrices;
import org.dualsplit.internal.problem.Settings;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The contract of every metric: L is symmetric, definite and at least Q. */
class DominanceTest {
  private static final int CASES = 36;

  @ParameterizedTest
  @EnumSource(Settings.Metric.class)
  void dominatesTheCurvature(Settings.Metric metric) {
    checkCases(metric, MetricBuilder.of(metric));
  }

  @ParameterizedTest
  @EnumSource(names = {"EQUILIBRATE_1", "EQUILIBRATE_2", "TRACE", "CONDITION"})
  void dominatesItWhenSummedByNeighbours(Settings.Metric metric) {
    checkCases(
        metric, new OptimisedMetric(((OptimisedMetric) MetricBuilder.of(metric)).fit(), false));
  }

  @ParameterizedTest
  @EnumSource(names = {"JACOBI", "BECK", "EQUILIBRATE_2", "TRACE", "BLOCK", "EXACT"})
  void dominatesItWhereAColumnIsInPieces(Settings.Metric metric) {
    for (Settings.Splitting splitting : Settings.Splitting.values()) {
      Settings settings =
          MetricFixture.settings(
              metric, Settings.Structure.BLOCK, splitting, Settings.Curvature.HESSIAN, 6);
      try (MetricFixture rig =
          new MetricFixture(
              RandomDenseProblem.general(metric.ordinal(), RandomDenseProblem.Extra.LONG_COLUMN),
              settings,
              MetricBuilder.of(metric))) {
        assertThat(
                rig.workers
                    .job()
                    .report(
                        (state, mailbox) ->
                            state.problem.worker().problem().routes().pieces().count()))
            .anyMatch(count -> count > 0);
        check(rig, settings.toString());
      }
    }
  }

  @Test
  void blocksByStepDominateIt() {
    for (int seed = 0; seed < CASES; seed++) {
      Settings settings =
          MetricFixture.settings(
              Settings.Metric.AUTO,
              Settings.Structure.AUTO,
              Settings.Splitting.BOUNDS,
              Settings.Curvature.HESSIAN,
              1 + seed % 4);
      try (MetricFixture rig =
          new MetricFixture(RandomDenseProblem.control(seed), settings, StepBlockMetric.BUILDER)) {
        check(rig, "seed " + seed);
      }
    }
  }

  private static void checkCases(Settings.Metric metric, MetricBuilder builder) {
    for (int c = 0; c < CASES; c++) {
      long seed = new SplittableRandom(c + 1000L * metric.ordinal()).nextLong();
      // Splitting 2, then splitting 1 with each curvature.
      int form = c % 3;
      Settings settings =
          MetricFixture.settings(
              metric,
              Settings.Structure.values()[1 + c / 12],
              form == 0 ? Settings.Splitting.BOUNDS : Settings.Splitting.EQUALITIES,
              form == 2 ? Settings.Curvature.KKT : Settings.Curvature.HESSIAN,
              1 + new Random(seed).nextInt(4));
      RandomDenseProblem specimen =
          switch (c / 3 % 4) {
            case 0 -> RandomDenseProblem.control(seed);
            case 1 -> RandomDenseProblem.general(seed, RandomDenseProblem.Extra.CROSS_TERMS);
            default ->
                RandomDenseProblem.general(
                    seed,
                    form == 2
                        ? RandomDenseProblem.Extra.FLAT_VARIABLES
                        : RandomDenseProblem.Extra.NOTHING);
          };
      try (MetricFixture rig = new MetricFixture(specimen, settings, builder)) {
        check(rig, "case " + c + ", " + settings + ": " + rig.built.detail());
      }
    }
  }

  private static void check(MetricFixture rig, String what) {
    SimpleMatrix inverse = rig.inverseMetric();
    assertThat(inverse.minus(inverse.transpose()).normF())
        .as(what)
        .isLessThan(1e-8 * inverse.normF());
    double[] spectrum = spectrum(inverse, rig.curvature());
    assertThat(spectrum[spectrum.length - 1]).as(what).isBetween(1e-4, 1 + 1e-6);
  }

  /** The eigenvalues of L⁻¹Q in rising order. It fails unless L is definite. */
  static double[] spectrum(SimpleMatrix inverseMetric, SimpleMatrix curvature) {
    var root =
        SymmetricMatrices.choleskyFactor(SymmetricMatrices.symmetrised(inverseMetric.getDDRM()));
    assertThat(root).as("the Cholesky factor of L⁻¹").isNotNull();
    SimpleMatrix e = SimpleMatrix.wrap(root);
    SimpleMatrix scaled = e.transpose().mult(curvature).mult(e);
    return scaled.plus(scaled.transpose()).scale(0.5).eig().getEigenvalues().stream()
        .mapToDouble(value -> value.real)
        .sorted()
        .toArray();
  }
}
