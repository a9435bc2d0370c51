package org.dualsplit.internal.metric;

import java.io.Serializable;
import java.util.Arrays;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.kernel.Bundles;
import org.dualsplit.internal.kernel.Kernels;
import org.dualsplit.internal.kernel.Product;
import org.dualsplit.internal.kernel.Strips;
import org.dualsplit.internal.model.Sparse;
import org.dualsplit.internal.normal.Factor;
import org.jspecify.annotations.Nullable;

/**
 * One partition's part of L, in a form that applies L⁻¹: a diagonal for ungrouped rows, and a
 * Cholesky factor for grouped equalities. For small blocks it may hold L⁻¹ itself, the same at
 * every step.
 */
public final class FactoredMetric implements Resident {
  private static final long serialVersionUID = 1;
  private static final double[] NO_VARIABLES = new double[0];

  /** What a worker needs to compute out = L⁻¹ in, on panels over its dual rows. */
  public record Operands(FactoredMetric metric, double[] in, double[] out, int lanes) {}

  private record Explicit(Bundles inverse, int rows, int steps, Kernels kernels)
      implements Serializable {
    void apply(double[] in, double[] out, int lanes) {
      int width = steps * lanes;
      Product.sum(
          kernels,
          Bundles.Form.SIGNED,
          rows,
          new Product(inverse, new Strips(in, 0, out, 0, width, width)));
    }
  }

  private final double[] inverse;
  private final boolean anyAlone;
  private final @Nullable Factor factor;
  private @Nullable Explicit explicit;
  private double inverseScale = 1;

  /** {@code diagonal} is by own dual row and step: positive, or 0 where the factor has the row. */
  public FactoredMetric(double[] diagonal, @Nullable Factor factor) {
    inverse = Arrays.stream(diagonal).map(entry -> entry > 0 ? 1 / entry : 0).toArray();
    anyAlone = Arrays.stream(diagonal).anyMatch(entry -> entry > 0);
    this.factor = factor;
  }

  /** {@code inverse} is L⁻¹ over the own rows at one step, all of which are plain equalities. */
  static FactoredMetric ofInverse(Sparse inverse, int steps, Kernels kernels) {
    FactoredMetric metric = new FactoredMetric(new double[0], null);
    metric.explicit = new Explicit(new Bundles(inverse), inverse.lines(), steps, kernels);
    return metric;
  }

  /** Multiplies L. */
  public void scale(double by) {
    inverseScale /= by;
  }

  /** L⁻¹'s diagonal entry for an ungrouped row, else 0. */
  public double inverse(int row) {
    return inverseScale * inverse[row];
  }

  /** Adds out = L⁻¹ in to a job. A metric that {@code spans} partitions needs two exchanges. */
  public static void applyInverse(Job<Operands> job, boolean spans) {
    job.then((on, mail) -> on.metric.begin(on.in, on.out, on.lanes, mail))
        .exchangeIf(spans)
        .then((on, mail) -> on.metric.bridge(on.lanes, mail))
        .exchangeIf(spans)
        .then((on, mail) -> on.metric.finish(on.out, on.lanes, mail));
  }

  private void begin(double[] in, double[] out, int lanes, Mail mail) {
    for (int i = 0; anyAlone && i < inverse.length; i++) {
      for (int at = i * lanes; at < (i + 1) * lanes; at++) {
        out[at] = inverse[i] * in[at];
      }
    }
    if (explicit != null) {
      explicit.apply(in, out, lanes);
    }
    if (factor != null) {
      factor.forward(in, inverse.length, NO_VARIABLES, lanes, mail);
    }
  }

  private void bridge(int lanes, Mail mail) {
    if (factor != null) {
      factor.bridge(lanes, mail);
    }
  }

  private void finish(double[] out, int lanes, Mail mail) {
    if (factor != null) {
      factor.backward(out, inverse.length, NO_VARIABLES, lanes, mail);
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
