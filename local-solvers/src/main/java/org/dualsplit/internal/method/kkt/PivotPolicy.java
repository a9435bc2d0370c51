package org.dualsplit.internal.method.kkt;

import org.dualsplit.internal.math.factor.SparseCholesky;
import org.jspecify.annotations.Nullable;

/** How a system is factored; see {@link SparseCholesky.FactorRule}. */
public enum PivotPolicy {
  /**
   * For many solves. A dependent row gets its own scale back, which keeps L ⪰ Q and L⁻¹ bounded.
   */
  RESTORE(1e-11, 1, true),

  /** For a few solves. A dependent row is left out of the step, as interior-point codes do. */
  DROP(1e-15, 1e30, false),

  /**
   * A pivot lost to rounding is raised just above it, so that Krylov passes can still meet its row.
   */
  RAISE(2e-15, 1e-14, false),

  /** For a preconditioner, which the entries left out may have made indefinite. */
  APPROXIMATE(1e-15, 1, false);

  private final double smallest;
  private final double replacement;
  private final boolean inverts;

  PivotPolicy(double smallest, double replacement, boolean inverts) {
    this.smallest = smallest;
    this.replacement = replacement;
    this.inverts = inverts;
  }

  /** Factors what was assembled, on one thread. */
  public void factor(SparseCholesky cholesky) {
    factor(cholesky, null, 1);
  }

  void factor(SparseCholesky cholesky, SparseCholesky.@Nullable ColumnSource matrix, int threads) {
    cholesky.factor(new SparseCholesky.FactorRule(smallest, replacement, inverts), matrix, threads);
  }
}
