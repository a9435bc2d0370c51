package org.dualsplit.internal.method.metric;

import java.io.Serializable;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.kernel.BlockSparseMatrix;
import org.dualsplit.internal.method.ConstraintMatrix;
import org.dualsplit.internal.method.primal.DualisedRows;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.runtime.WorkerValue;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;

/**
 * The largest eigenvalue of L⁻¹Q, by Lanczos across partitions. Lanczos approaches it from below.
 * From a random start, k steps fall short by a share ε with probability under 1.65 √n exp(−√ε (2k −
 * 1)) (Kuczyński and Woźniakowski, 1992), which for the margin and steps here is under 1e-7 up to
 * 1e10 rows.
 */
final class LanczosScaling implements Serializable {
  private static final long serialVersionUID = 1;

  /** The steps and the margin together give the probability above. */
  private static final int STEPS = 145;

  private static final double MARGIN = 0.01;

  private final FactoredMetric metric;
  private double[] current;
  private double[] previous;
  private final double[] solved;
  private final double[] product;
  private final double[] dualSlope;
  private final double[] weighted;

  private LanczosScaling(MetricWorkspace workspace, int seed) {
    DualisedRows rows = workspace.rows();
    metric = workspace.metric();
    workspace.worker().panels().reset(1);
    SplittableRandom random = new SplittableRandom(seed);
    current = new double[rows.own()];
    Arrays.setAll(
        current,
        i -> random.nextGaussian() / Math.sqrt(metric.inverse(i) > 0 ? metric.inverse(i) : 1));
    previous = new double[rows.own()];
    solved = new double[rows.held()];
    product = new double[rows.held()];
    dualSlope = new double[workspace.problem().variables().count() * workspace.problem().steps()];
    weighted = new double[dualSlope.length];
  }

  /** Scales the workers' metric, which must not span partitions, and returns the factor. */
  static double scaleToDominate(WorkerGroup<MetricWorkspace> workers) {
    WorkerValue<LanczosScaling> lanczos =
        workers.make((workspace, mailbox) -> new LanczosScaling(workspace, mailbox.self()));
    DMatrixRMaj tridiagonal = new DMatrixRMaj(STEPS, STEPS);
    double lastNorm = 1;
    double scale = 0;
    int steps = 0;
    while (steps < STEPS) {
      double[] sums = step(workers.job(), lanczos);
      double norm = Math.sqrt(sums[0]);
      if (!(norm > 1e-12 * scale)) {
        break;
      }
      double along = sums[1] / sums[0];
      tridiagonal.set(steps, steps, along);
      if (steps > 0) {
        tridiagonal.set(steps - 1, steps, norm);
        tridiagonal.set(steps, steps - 1, norm);
      }
      double back = norm / lastNorm;
      workers.defer(
          (workspace, mailbox) -> lanczos.get(mailbox).advance(1 / norm, along / norm, back));
      scale = Math.max(scale, along);
      lastNorm = norm;
      steps++;
    }
    double factor = scale > 0 && Double.isFinite(scale) ? largest(tridiagonal) / (1 - MARGIN) : 1;
    workers.defer(
        (workspace, mailbox) -> {
          lanczos.free(mailbox);
          workspace.metric().scale(factor);
        });
    return factor;
  }

  private static double largest(DMatrixRMaj matrix) {
    EigenDecomposition_F64<DMatrixRMaj> eigen = DecompositionFactory_DDRM.eig(STEPS, false, true);
    if (!eigen.decompose(matrix)) {
      throw new IllegalStateException("the Lanczos eigenvalues did not converge");
    }
    return IntStream.range(0, STEPS).mapToDouble(i -> eigen.getEigenvalue(i).real).max().orElse(1);
  }

  /** With r the current vector and z = L⁻¹r, returns rᵀz and zᵀQz. */
  private static double[] step(Job<MetricWorkspace> job, WorkerValue<LanczosScaling> lanczos) {
    FactoredMetric.applyInverse(
        job.select(lanczos)
            .select(own -> new FactoredMetric.Operands(own.metric, own.current, own.solved, 1)),
        0);
    return job.then(
            (workspace, mailbox) ->
                workspace
                    .halo()
                    .sendCopies(lanczos.get(mailbox).solved, workspace.problem().steps(), mailbox))
        .exchange()
        .then((workspace, mailbox) -> lanczos.get(mailbox).multiply(workspace, mailbox))
        .exchange()
        .sum((workspace, mailbox) -> lanczos.get(mailbox).measure(workspace, mailbox));
  }

  private void multiply(MetricWorkspace workspace, Mailbox mailbox) {
    ConstraintMatrix matrix = workspace.rows().matrix();
    matrix.halo().receiveCopies(solved, workspace.problem().steps(), mailbox);
    matrix.multiplyTransposed(BlockSparseMatrix.CoefficientForm.SIGNED, solved, dualSlope, 1);
    workspace.curvature().multiply(dualSlope, weighted);
    matrix.multiplyHome(BlockSparseMatrix.CoefficientForm.SIGNED, weighted, product, 1);
    matrix.halo().sendPartials(product, workspace.problem().steps(), mailbox);
  }

  private double[] measure(MetricWorkspace workspace, Mailbox mailbox) {
    workspace.halo().addPartials(PieceTerm.SIGNED, product, workspace.problem().steps(), mailbox);
    double[] sums = new double[2];
    workspace
        .kernels()
        .innerProducts(new double[][] {current, product}, 2, solved, current.length, 1, sums);
    return sums;
  }

  private void advance(double ofProduct, double ofCurrent, double ofPrevious) {
    double[] next = previous;
    for (int i = 0; i < next.length; i++) {
      next[i] = ofProduct * product[i] - ofCurrent * current[i] - ofPrevious * next[i];
    }
    previous = current;
    current = next;
  }
}
