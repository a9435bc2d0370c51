package org.dualsplit.internal.metric;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.SplittableRandom;
import org.dualsplit.internal.linalg.Symmetric;
import org.dualsplit.internal.model.Settings;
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
    checkCases(metric, Recipe.of(metric));
  }

  @ParameterizedTest
  @EnumSource(names = {"EQUILIBRATE_1", "EQUILIBRATE_2", "TRACE", "CONDITION"})
  void dominatesItWhenSummedByNeighbours(Settings.Metric metric) {
    checkCases(metric, new Patchwork(((Patchwork) Recipe.of(metric)).fit(), false));
  }

  @Test
  void blocksByStepDominateIt() {
    for (int seed = 0; seed < CASES; seed++) {
      Settings settings =
          Rig.settings(
              Settings.Metric.AUTO,
              Settings.Structure.AUTO,
              Settings.Splitting.BOUNDS,
              Settings.Curvature.HESSIAN,
              1 + seed % 4);
      try (Rig rig = new Rig(Specimen.control(seed), settings, StepBlocks.RECIPE)) {
        check(rig, "seed " + seed);
      }
    }
  }

  private static void checkCases(Settings.Metric metric, Recipe recipe) {
    for (int c = 0; c < CASES; c++) {
      long seed = new SplittableRandom(c + 1000L * metric.ordinal()).nextLong();
      // Splitting 2, then splitting 1 with each curvature.
      int form = c % 3;
      Settings settings =
          Rig.settings(
              metric,
              Settings.Structure.values()[1 + c / 12],
              form == 0 ? Settings.Splitting.BOUNDS : Settings.Splitting.EQUALITIES,
              form == 2 ? Settings.Curvature.KKT : Settings.Curvature.HESSIAN,
              1 + new Random(seed).nextInt(4));
      Specimen specimen =
          switch (c / 3 % 4) {
            case 0 -> Specimen.control(seed);
            case 1 -> Specimen.general(seed, Specimen.Extra.CROSS_TERMS);
            default ->
                Specimen.general(
                    seed, form == 2 ? Specimen.Extra.FLAT_VARIABLES : Specimen.Extra.NOTHING);
          };
      try (Rig rig = new Rig(specimen, settings, recipe)) {
        check(rig, "case " + c + ", " + settings + ": " + rig.built.detail());
      }
    }
  }

  private static void check(Rig rig, String what) {
    SimpleMatrix inverse = rig.inverseMetric();
    assertThat(inverse.minus(inverse.transpose()).normF())
        .as(what)
        .isLessThan(1e-8 * inverse.normF());
    double[] spectrum = spectrum(inverse, rig.curvature());
    assertThat(spectrum[spectrum.length - 1]).as(what).isBetween(1e-4, 1 + 1e-6);
  }

  /** The eigenvalues of L⁻¹Q in rising order. It fails unless L is definite. */
  static double[] spectrum(SimpleMatrix inverseMetric, SimpleMatrix curvature) {
    var root = Symmetric.root(Symmetric.symmetrised(inverseMetric.getDDRM()));
    assertThat(root).as("the Cholesky factor of L⁻¹").isNotNull();
    SimpleMatrix e = SimpleMatrix.wrap(root);
    SimpleMatrix scaled = e.transpose().mult(curvature).mult(e);
    return scaled.plus(scaled.transpose()).scale(0.5).eig().getEigenvalues().stream()
        .mapToDouble(value -> value.real)
        .sorted()
        .toArray();
  }
}
