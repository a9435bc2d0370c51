package org.dualsplit.internal.method.metric;

import java.io.Serializable;
import java.util.Arrays;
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
  private static final double[] NO_VARIABLES = new double[0];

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
  private @Nullable ExplicitInverse explicit;
  private double inverseScale = 1;

  /** {@code diagonal} is by own dual row and step: positive, or 0 where the factor has the row. */
  public FactoredMetric(double[] diagonal, @Nullable DistributedFactor factor) {
    inverse = Arrays.stream(diagonal).map(entry -> entry > 0 ? 1 / entry : 0).toArray();
    anyUngrouped = Arrays.stream(diagonal).anyMatch(entry -> entry > 0);
    this.factor = factor;
  }

  /** {@code inverse} is L⁻¹ over the own rows at one step, all of which are hard equalities. */
  static FactoredMetric ofInverse(SparseMatrix inverse, int steps, Kernels kernels) {
    FactoredMetric metric = new FactoredMetric(new double[0], null);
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

  /** Adds out = L⁻¹ in to a job. A metric that {@code spans} partitions needs two exchanges. */
  public static void applyInverse(Job<Operands> job, boolean spans) {
    job.then((on, mailbox) -> on.metric.begin(on.in, on.out, on.lanes, mailbox))
        .exchangeIf(spans)
        .then((on, mailbox) -> on.metric.solveShared(on.lanes, mailbox))
        .exchangeIf(spans)
        .then((on, mailbox) -> on.metric.finish(on.out, on.lanes, mailbox));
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
      factor.forward(in, inverse.length, NO_VARIABLES, lanes, mailbox);
    }
  }

  private void solveShared(int lanes, Mailbox mailbox) {
    if (factor != null) {
      factor.solveShared(lanes, mailbox);
    }
  }

  private void finish(double[] out, int lanes, Mailbox mailbox) {
    if (factor != null) {
      factor.backward(out, inverse.length, NO_VARIABLES, lanes, mailbox);
    }
    for (int at = 0; inverseScale != 1 && at < inverse.length * lanes; at++) {
      out[at] *= inverseScale;
    }
  }

  @Override
  public long bytes() {
    return 8L * inverse.length
        + (factor == null ? 0 : factor.bytes())
        + (explicit == null ? 0 : explicit.inverse().bytes());
  }
}
