package org.dualsplit.internal.method.metric;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.dualsplit.Problem;
import org.dualsplit.Result;
import org.dualsplit.Solver;
import org.dualsplit.Status;
import org.dualsplit.internal.math.factor.SymmetricMatrices;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.Settings.Metric;
import org.dualsplit.internal.problem.Settings.Structure;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each metric is the one that the paper defines, not merely one that dominates. */
class OptimaTest {
  private static MetricFixture rig(long seed, Metric metric, Structure structure, int partitions) {
    return new MetricFixture(
        RandomDenseProblem.general(seed, RandomDenseProblem.Extra.NOTHING),
        MetricFixture.settings(
            metric, structure, Settings.Splitting.BOUNDS, Settings.Curvature.HESSIAN, partitions),
        MetricBuilder.of(metric));
  }

  /**
   * A patch with the given rows of G, the first {@code split} in one block and the rest in another.
   */
  private static DenseCurvatureTerm halves(SimpleMatrix g, int split) {
    int height = g.getNumRows();
    return new DenseCurvatureTerm(
        List.of(
            new SubsystemColumns.ColumnBlock(
                IntStream.range(0, height).asLongStream().toArray(),
                IntStream.range(0, height)
                    .mapToDouble(i -> split == 0 ? RowGroups.UNGROUPED : i < split ? 0 : 1)
                    .toArray(),
                g.transpose().getDDRM().data)));
  }

  private static SimpleMatrix dense(BlockDiagonalMajorant majorant) {
    SimpleMatrix l = new SimpleMatrix(0, 0);
    for (var root : majorant.roots()) {
      l =
          l.combine(
              l.getNumRows(),
              l.getNumCols(),
              SimpleMatrix.wrap(SymmetricMatrices.gramOfRows(root)));
    }
    return l;
  }

  private static SimpleMatrix gaussian(int rows, int columns, long seed) {
    Random random = new Random(seed);
    return new SimpleMatrix(
        rows,
        columns,
        true,
        IntStream.range(0, rows * columns).mapToDouble(i -> random.nextGaussian()).toArray());
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void traceOfTwoBlocksAddsTwiceTheNuclearNormOfWhatJoinsThem(boolean interiorPoint) {
    for (int seed = 0; seed < 8; seed++) {
      SimpleMatrix g = gaussian(7, 2 + seed, seed);
      SimpleMatrix q = g.mult(g.transpose());
      double optimum =
          q.trace()
              + 2 * Arrays.stream(q.extractMatrix(0, 3, 3, 7).svd(true).getSingularValues()).sum();
      BlockDiagonalMajorant majorant = new TraceMinimisation().fit(halves(g, 3), interiorPoint);
      assertThat(majorant.gap()).isLessThan(interiorPoint ? 1e-6 : 1e-3);
      assertThat(dense(majorant).trace())
          .isBetween(optimum * (1 - 1e-12), optimum / (1 - majorant.gap()) * (1 + 1e-12));
    }
  }

  /** For two blocks, Q's own diagonal blocks are optimal. */
  @Test
  void conditionOfTwoBlocksIsThatOfBlockJacobi() {
    for (int seed = 0; seed < 8; seed++) {
      SimpleMatrix g = gaussian(6, 6 + seed, seed);
      SimpleMatrix q = g.mult(g.transpose());
      SimpleMatrix jacobi = q.extractMatrix(0, 2, 0, 2).combine(2, 2, q.extractMatrix(2, 6, 2, 6));
      BlockDiagonalMajorant majorant = new ConditionNumberMinimisation().fit(halves(g, 2), true);
      assertThat(majorant.singular()).isFalse();
      assertThat(majorant.gap()).isLessThan(1e-5);
      assertThat(ratio(dense(majorant).invert(), q) / ratio(jacobi.invert(), q))
          .isCloseTo(1, within(1e-5));
    }
  }

  /** Three well-spread rows in a plane can be weighted into a tight frame. */
  @Test
  void conditionOfASingularCurvatureFindsTheTightFrame() {
    SimpleMatrix g = new SimpleMatrix(new double[][] {{100, 0}, {-1, 2}, {-0.03, -0.04}});
    BlockDiagonalMajorant majorant = new ConditionNumberMinimisation().fit(halves(g, 0), true);
    assertThat(majorant.singular()).isTrue();
    assertThat(ratio(dense(majorant).invert(), g.mult(g.transpose()))).isCloseTo(1, within(1e-5));
  }

  private static double ratio(SimpleMatrix inverseMetric, SimpleMatrix curvature) {
    double[] nonzero =
        Arrays.stream(DominanceTest.spectrum(inverseMetric, curvature))
            .filter(value -> value > 1e-10)
            .toArray();
    return nonzero[nonzero.length - 1] / nonzero[0];
  }

  @ParameterizedTest
  @CsvSource({"EQUILIBRATE_1, 1", "EQUILIBRATE_2, 2"})
  void equilibrationGivesEveryRowTheSameNorm(Metric metric, int norm) {
    try (MetricFixture rig = rig(3, metric, Structure.AUTO, 2)) {
      SimpleMatrix e = rig.inverseMetric().elementPower(0.5);
      SimpleMatrix scaled =
          e.mult(rig.curvature())
              .mult(e)
              .elementOp((int i, int j, double value) -> Math.pow(Math.abs(value), norm));
      for (int i = 1; i < scaled.getNumRows(); i++) {
        assertThat(scaled.getRow(i).elementSum() / scaled.getRow(0).elementSum())
            .isCloseTo(1, within(1e-4));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void beckSumsTheOffersOfTheNeighbours(int partitions) {
    RandomDenseProblem chain = RandomDenseProblem.control(5);
    Settings settings =
        MetricFixture.settings(
            Metric.BECK,
            Structure.AUTO,
            Settings.Splitting.BOUNDS,
            Settings.Curvature.HESSIAN,
            partitions);
    try (MetricFixture rig = new MetricFixture(chain, settings, new BeckMetric())) {
      SimpleMatrix a = chain.matrix(rig.dualised);
      SimpleMatrix inverse = rig.inverseMetric();
      for (int i = 0; i < a.getNumRows(); i++) {
        int row = i;
        // A subsystem has nine columns, and its rows reach its own and the next one's.
        int own =
            IntStream.range(0, a.getNumCols())
                    .filter(j -> a.get(row, j) != 0)
                    .findFirst()
                    .orElseThrow()
                / 9
                * 9;
        double sum = 0;
        for (int j = own; j < Math.min(own + 18, a.getNumCols()); j += 9) {
          sum +=
              Math.pow(a.cols(j, j + 9).svd(true).getSingleValue(0), 2)
                  / chain.hessian.diag().rows(j, j + 9).elementMin();
        }
        assertThat(inverse.get(i, i) * sum).isCloseTo(1, within(1e-9));
      }
    }
  }

  @Test
  void aFreerStructureHasTheSmallerTraceAndPartitionsChangeNothing() {
    double last = Double.POSITIVE_INFINITY;
    for (Structure structure : List.of(Structure.DIAGONAL, Structure.BLOCK, Structure.FULL)) {
      try (MetricFixture whole = rig(4, Metric.TRACE, structure, 1);
          MetricFixture cut = rig(4, Metric.TRACE, structure, 3)) {
        double trace = whole.inverseMetric().invert().trace();
        assertThat(trace).isLessThan(last);
        assertThat(whole.built.detail()).contains("on the whole problem", "optimality gap");
        if (structure == Structure.FULL) {
          assertThat(cut.built.detail()).contains("a block for each partition");
        } else {
          assertThat(cut.inverseMetric().invert().trace() / trace).isCloseTo(1, within(1e-5));
        }
        last = trace;
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"jacobi", "equilibrate-2", "trace", "condition"})
  void variablesThatTheEqualitiesFixAtTheirBoundsDoNotUpsetTheKktCurvature(String metric) {
    Problem problem =
        new Problem()
            .option("method", "paper")
            .option("metric", metric)
            .option("splitting", "1")
            .option("curvature", "kkt");
    problem.variable("x").quadratic(3).bounds(0, 0.1);
    problem.variable("y").quadratic(7).bounds(0.7, 1);
    problem.variable("z").quadratic(2).linear(-4).bounds(0, 1);
    problem.constraint("sum").add("x", 1).add("y", 1).bounds(0.8, 0.8);
    problem.constraint("mix").add("x", 3).add("y", -1).bounds(-0.4, -0.4);
    try (Solver solver = problem.option("max-rounds", "100").setUp()) {
      Result result = solver.solve();
      assertThat(result.status()).isEqualTo(Status.OPTIMAL);
      assertThat(result.objective()).isCloseTo(0.015 + 1.715 - 3, within(1e-5));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "condition, 201, --metric trace",
    "trace, 401, --metric block",
    "equilibrate-2, 2001, --metric jacobi"
  })
  void aProgramPastItsSizeIsRefusedWithAnAlternative(String metric, int size, String alternative) {
    Problem problem = new Problem().option("metric", metric);
    problem.variable("outside").quadratic(1).subsystem("other");
    for (int j = 0; j < size; j++) {
      problem.variable("x" + j).quadratic(1).subsystem("wide");
      problem.constraint("r" + j).add("x" + j, 1).add("outside", 1).bounds(1, 2);
    }
    assertThatThrownBy(problem::setUp)
        .hasMessageContaining("too large")
        .hasMessageContaining(alternative);
  }
}
