package org.dualsplit.internal.bench;

import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.generate.Generators;
import org.dualsplit.internal.kernel.Bundles;
import org.dualsplit.internal.kernel.Costs;
import org.dualsplit.internal.kernel.Kernels;
import org.dualsplit.internal.linalg.Cholesky;
import org.dualsplit.internal.linalg.Pattern;
import org.dualsplit.internal.linalg.Supernodes;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.normal.Pivots;
import org.dualsplit.internal.part.Coupling;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The loops of a round, on the paper's network with a panel of 64 scenarios. */
@State(Scope.Thread)
@Warmup(iterations = 3, time = 1)
@SuppressWarnings("NullAway.Init") // JMH calls setUp once it has set the parameter.
public class KernelBenchmark {
  private static final int LANES = 64;

  /** The panels that a quasi-Newton update reads at once. */
  private static final int PANELS = 8;

  /** A subsystem's rows at one step. */
  private static final int BLOCK = 15;

  @Param("500")
  public int subsystems;

  private final Kernels kernels = Kernels.fastest();
  private Coupling coupling;
  private Cholesky factor;
  private double[][] byVariable;
  private double[][] byRow;
  private double[] byNode;
  private double[] weights;
  private long coefficients;
  private long products;

  @Setup
  public void setUp() {
    Share share = UnpartitionedProblem.share(Generators.network(subsystems, 1, 1, 2.25, false));
    int steps = share.steps();
    coupling = new Coupling(share, kernels);
    coefficients = (long) share.current().entries() + share.lagged().entries();
    products = LANES * (coefficients * steps - share.lagged().entries());
    byVariable = panels(8, share.variables().count() * steps);
    byRow = panels(PANELS + 1, share.rows().count() * steps);
    weights = panels(1, PANELS)[0];
    factor = blockFactor(steps);
    byNode = panels(1, factor.shape().size())[0];
  }

  private static double[][] panels(int count, int length) {
    SplittableRandom random = new SplittableRandom(count);
    return Stream.generate(() -> random.doubles((long) length * LANES, 0.5, 1).toArray())
        .limit(count)
        .toArray(double[][]::new);
  }

  /** The shape of the block metric, tridiagonal in time, holding I so that solves can repeat. */
  private Cholesky blockFactor(int steps) {
    int size = subsystems * steps * BLOCK;
    Pattern pattern = new Pattern(size);
    for (int block = 0; block < subsystems * steps; block++) {
      if (block % steps > 0) {
        pattern.addClique(
            IntStream.range((block - 1) * BLOCK, (block + 1) * BLOCK).toArray(), 2 * BLOCK);
      }
    }
    Cholesky cholesky =
        new Cholesky(
            Objects.requireNonNull(Supernodes.of(pattern, size, Double.POSITIVE_INFINITY)),
            kernels,
            node -> false);
    IntStream.range(0, size).forEach(node -> cholesky.add(node, node, 1));
    Pivots.RESTORE.factor(cholesky);
    return cholesky;
  }

  @Benchmark
  public void transposeProduct(WorkCounters work) {
    coupling.pull(Bundles.Form.SIGNED, byRow[0], byVariable[0], LANES);
    work.add(2 * products, coefficients + byRow[0].length + byVariable[0].length);
  }

  @Benchmark
  public void product(WorkCounters work) {
    coupling.activity(Bundles.Form.SIGNED, byVariable[0], byRow[0], LANES);
    work.add(2 * products, coefficients + byRow[0].length + byVariable[0].length);
  }

  @Benchmark
  public void metricSolve(WorkCounters work) {
    factor.forward(byNode, LANES);
    factor.backward(byNode, LANES);
    // The diagonal blocks act on the way down only.
    Supernodes shape = factor.shape();
    long entries = 0;
    for (int s = 0; s < shape.below().length; s++) {
      long width = shape.first()[s + 1] - shape.first()[s];
      entries += width * (width + 2L * shape.below()[s].length);
    }
    work.add(2 * entries * LANES, entries + 4L * byNode.length);
  }

  @Benchmark
  public void primalStep(WorkCounters work) {
    double[][] v = byVariable;
    Costs costs = new Costs(v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7]);
    kernels.measure(costs, true, v[0].length, LANES, new double[2 * LANES]);
    work.add(13L * v[0].length, 8L * v[0].length);
  }

  @Benchmark
  public void innerProducts(WorkCounters work) {
    kernels.dots(byRow, PANELS, byRow[PANELS], byRow[0].length, LANES, weights);
    work.add(2L * PANELS * byRow[0].length, (PANELS + 1L) * byRow[0].length);
  }

  @Benchmark
  public void combination(WorkCounters work) {
    kernels.combine(byRow, PANELS, weights, byRow[0].length, LANES, byRow[PANELS]);
    work.add(2L * PANELS * byRow[0].length, (PANELS + 1L) * byRow[0].length);
  }
}
