package org.dualsplit.internal.method.dual;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.SplittableRandom;
import org.dualsplit.internal.method.LoadedScenarios;
import org.dualsplit.internal.method.StartingPoint;
import org.dualsplit.internal.method.metric.MetricBuilder;
import org.dualsplit.internal.method.metric.MetricFixture;
import org.dualsplit.internal.method.metric.RandomDenseProblem;
import org.dualsplit.internal.problem.Settings;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** (15) on the iterates of the paper's method: D(μᵏ) − D(μ*) ≤ 2 ‖μ* − μ⁰‖²_L / (k + 1)². */
class RateBoundTest {
  private static final int CASES = 9;
  private static final int ROUNDS = 120;

  @ParameterizedTest
  @EnumSource(Settings.Metric.class)
  void iteratesStayUnderTheBound(Settings.Metric metric) {
    double closest = 0;
    for (int c = 0; c < CASES; c++) {
      boolean first = c % 3 > 0;
      boolean kkt = c % 3 == 2;
      Settings settings =
          MetricFixture.settings(
              metric,
              Settings.Structure.values()[1 + (c + c / 3) % 3],
              first ? Settings.Splitting.EQUALITIES : Settings.Splitting.BOUNDS,
              kkt ? Settings.Curvature.KKT : Settings.Curvature.HESSIAN,
              1 + c / 3);
      RandomDenseProblem.Extra extra =
          kkt
              ? RandomDenseProblem.Extra.FLAT_VARIABLES
              : first ? RandomDenseProblem.Extra.CROSS_TERMS : RandomDenseProblem.Extra.NOTHING;
      RandomDenseProblem specimen =
          RandomDenseProblem.general(
              new SplittableRandom(c + 100L * metric.ordinal()).nextLong(), extra);
      try (MetricFixture rig = new MetricFixture(specimen, settings, MetricBuilder.of(metric))) {
        closest =
            Math.max(closest, follow(rig, new Dual(specimen, rig, first), settings.toString()));
      }
    }
    assertThat(closest).as("the bound is not vacuous").isGreaterThan(0.01);
  }

  /** Returns the largest fraction of the bound that an iterate takes up. */
  private static double follow(MetricFixture rig, Dual dual, String what) {
    SimpleMatrix best =
        new SimpleMatrix(
            rig.dualised.stream().mapToDouble(RandomDenseProblem.DenseRow::dual).toArray());
    double distance = best.dot(rig.inverseMetric().solve(best));
    double optimum = dual.at(best);
    double rounding = 1e-8 * (1 + Math.abs(optimum));
    LoadedScenarios.load(
            rig.workers.job().select(state -> state.problem.worker()), new int[] {0}, false)
        .then((worker, mailbox) -> worker.setIterate(StartingPoint.cold(worker)))
        .run();
    FastDualForwardBackward method =
        new FastDualForwardBackward(
            rig.workers, new DualMethod.DualSetup(rig.built, true, false, true), 1);
    method.round(rig.workers, new boolean[] {true});
    SimpleMatrix duals = best.scale(0);
    double t = 1;
    double closest = 0;
    for (int k = 1; k <= ROUNDS; k++) {
      method.round(rig.workers, new boolean[] {true});
      // A round leaves ν = μᵏ + α (μᵏ − μᵏ⁻¹).
      SimpleMatrix ahead =
          new SimpleMatrix(rig.gather(rig.workers.job(), state -> state.point.get().duals));
      double next = (1 + Math.sqrt(1 + 4 * t * t)) / 2;
      double alpha = (t - 1) / next;
      duals = ahead.plus(alpha, duals).divide(1 + alpha);
      t = next;
      double bound = 2 * distance / ((k + 1) * (k + 1));
      double excess = dual.at(duals) - optimum;
      assertThat(excess).as("round %d of %s", k, what).isBetween(-rounding, bound + rounding);
      closest = Math.max(closest, excess / bound);
    }
    return closest;
  }

  /** D = d + g* of (5), from the specimen's dense matrices. */
  private static final class Dual {
    private final RandomDenseProblem specimen;
    private final List<RandomDenseProblem.DenseRow> rows;
    private final boolean keepsEqualities;
    private final SimpleMatrix inverse;
    private final SimpleMatrix feasible;

    Dual(RandomDenseProblem specimen, MetricFixture rig, boolean keepsEqualities) {
      this.specimen = specimen;
      this.keepsEqualities = keepsEqualities;
      rows = rig.dualised;
      inverse = specimen.inverseWithin(rig.kept);
      feasible =
          rig.kept.isEmpty()
              ? new SimpleMatrix(specimen.linear.length, 1)
              : leastSquares(specimen, rig.kept);
    }

    private static SimpleMatrix leastSquares(
        RandomDenseProblem specimen, List<RandomDenseProblem.DenseRow> kept) {
      SimpleMatrix side =
          new SimpleMatrix(kept.stream().mapToDouble(RandomDenseProblem.DenseRow::lower).toArray());
      return specimen.matrix(kept).pseudoInverse().mult(side);
    }

    double at(SimpleMatrix duals) {
      SimpleMatrix slope =
          new SimpleMatrix(specimen.linear).plus(specimen.matrix(rows).transpose().mult(duals));
      SimpleMatrix x = feasible.minus(inverse.mult(slope.plus(specimen.hessian.mult(feasible))));
      for (int j = 0; !keepsEqualities && j < x.getNumRows(); j++) {
        RandomDenseProblem.DenseRow bounds = specimen.rows.get("x" + j + "@0");
        x.set(j, Math.min(bounds.upper(), Math.max(bounds.lower(), x.get(j))));
      }
      double value = -x.dot(slope.plus(0.5, specimen.hessian.mult(x)));
      for (int i = 0; i < rows.size(); i++) {
        RandomDenseProblem.DenseRow row = rows.get(i);
        double dual = duals.get(i);
        value +=
            dual * (dual > 0 ? row.upper() : row.lower())
                + (row.penalty() > 0 ? dual * dual / (2 * row.penalty()) : 0);
      }
      return value;
    }
  }
}
