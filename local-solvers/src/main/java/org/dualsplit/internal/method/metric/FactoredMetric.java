package org.dualsplit.internal.method.metric;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.math.kernel.BlockSparseMatrix;
import org.dualsplit.internal.math.kernel.Kernels;
import org.dualsplit.internal.math.kernel.ProductOperands;
import org.dualsplit.internal.math.kernel.SparsePanelProduct;
import org.dualsplit.internal.method.kkt.DistributedFactor;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.jspecify.annotations.Nullable;

/**
 * One partition's part of L, in a form that applies L⁻¹: a diagonal for ungrouped rows, and a
 * Cholesky factor for grouped equalities. For small blocks it may hold L⁻¹ itself, the same at
 * every step.
 */
public final class FactoredMetric implements SizedState {
  private static final long serialVersionUID = 1;

  /** What a worker needs to compute out = L⁻¹ in, on panels over its dual rows. */
  public record Operands(FactoredMetric metric, double[] in, double[] out, int lanes) {}

  private record ExplicitInverse(BlockSparseMatrix inverse, int rows, int steps, Kernels kernels)
      implements Serializable {
    void apply(double[] in, double[] out, int lanes) {
      int width = steps * lanes;
      SparsePanelProduct.sum(
          kernels,
          BlockSparseMatrix.CoefficientForm.SIGNED,
          rows,
          new SparsePanelProduct(inverse, new ProductOperands(in, 0, out, 0, width, width)));
    }
  }

  private final double[] inverse;
  private final boolean anyUngrouped;
  private final @Nullable DistributedFactor factor;

  /** The position in the factor of each own row, as the only panel of a solve. */
  private final int[][] places;

  private @Nullable ExplicitInverse explicit;
  private double inverseScale = 1;

  /** A diagonal L, by own dual row and step. */
  public FactoredMetric(double[] diagonal) {
    this(diagonal, null, new int[0]);
  }

  /**
   * Both arrays are by own dual row and step.
   *
   * @param diagonal positive, or 0 where the factor has the row
   * @param nodeOfRow −1 where it has not
   */
  FactoredMetric(double[] diagonal, @Nullable DistributedFactor factor, int[] nodeOfRow) {
    places = new int[][] {factor == null ? new int[0] : factor.places(nodeOfRow)};
    inverse = Arrays.stream(diagonal).map(entry -> entry > 0 ? 1 / entry : 0).toArray();
    anyUngrouped = Arrays.stream(diagonal).anyMatch(entry -> entry > 0);
    this.factor = factor;
  }

  /** {@code inverse} is L⁻¹ over the own rows at one step, all of which are hard equalities. */
  static FactoredMetric ofInverse(SparseMatrix inverse, int steps, Kernels kernels) {
    FactoredMetric metric = new FactoredMetric(new double[0]);
    metric.explicit =
        new ExplicitInverse(
            new BlockSparseMatrix(inverse, kernels), inverse.lines(), steps, kernels);
    return metric;
  }

  /** Multiplies L by a scalar. */
  public void scale(double by) {
    inverseScale /= by;
  }

  /** L⁻¹'s diagonal entry for an ungrouped row, else 0. */
  public double inverse(int row) {
    return inverseScale * inverse[row];
  }

  /** Adds out = L⁻¹ in to a job. It needs two exchanges for each level of a Schur complement. */
  public static void applyInverse(Job<Operands> job, int complementLevels) {
    job.then((on, mailbox) -> on.metric.begin(on.in, on.out, on.lanes, mailbox));
    DistributedFactor.addComplementSolve(
        job.select(on -> Objects.requireNonNull(on.metric.factor)), complementLevels);
    job.then((on, mailbox) -> on.metric.finish(on.out, on.lanes, mailbox));
  }

  private void begin(double[] in, double[] out, int lanes, Mailbox mailbox) {
    for (int i = 0; anyUngrouped && i < inverse.length; i++) {
      for (int at = i * lanes; at < (i + 1) * lanes; at++) {
        out[at] = inverse[i] * in[at];
      }
    }
    if (explicit != null) {
      explicit.apply(in, out, lanes);
    }
    if (factor != null) {
      factor.forward(places, new double[][] {in}, lanes, mailbox);
    }
  }

  private void finish(double[] out, int lanes, Mailbox mailbox) {
    if (factor != null) {
      factor.backward(places, new double[][] {out}, lanes, mailbox);
    }
    for (int at = 0; inverseScale != 1 && at < inverse.length * lanes; at++) {
      out[at] *= inverseScale;
    }
  }

  @Override
  public long bytes() {
    return 12L * inverse.length
        + (factor == null ? 0 : factor.bytes())
        + (explicit == null ? 0 : explicit.inverse().bytes());
  }
}
