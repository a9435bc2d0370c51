package org.dualsplit.internal.method.kkt;

import org.dualsplit.internal.math.factor.SparseCholesky;

/**
 * What a factorisation does with the pivot of a dependent row; see {@link SparseCholesky#factor}.
 */
public enum PivotPolicy {
  /** Restores the row's own scale, which keeps L ⪰ Q and L⁻¹ bounded. */
  RESTORE(1e-11, 1),

  /** Leaves the row out of the step, as interior-point codes do. */
  DROP(1e-15, 1e30);

  private final double smallest;
  private final double replacement;

  PivotPolicy(double smallest, double replacement) {
    this.smallest = smallest;
    this.replacement = replacement;
  }

  public void factor(SparseCholesky cholesky) {
    cholesky.factor(smallest, replacement);
  }
}
