package org.dualsplit.internal.method.kkt;

import org.dualsplit.internal.math.factor.SparseCholesky;

/** How a system is factored; see {@link SparseCholesky.FactorRule}. */
public enum PivotPolicy {
  /**
   * For many solves. A dependent row gets its own scale back, which keeps L ⪰ Q and L⁻¹ bounded.
   */
  RESTORE(0, 1e-11, 1, true),

  /**
   * For a few solves. Each pivot is lifted just above its rounding, so that Krylov passes can still
   * meet a nearly dependent row. A row whose pivot is lost even so is left out of the step, as
   * interior-point codes do.
   */
  DROP(2e-15, 1e-15, 1e30, false),

  /** For a preconditioner, which the entries left out may have made indefinite. */
  APPROXIMATE(0, 1e-15, 1, false);

  @SuppressWarnings("ImmutableEnumChecker") // It is a record of primitives.
  final SparseCholesky.FactorRule rule;

  /** The thresholds near rounding error are those that need the updates counted. */
  PivotPolicy(double lift, double smallest, double replacement, boolean inverts) {
    rule = new SparseCholesky.FactorRule(lift, smallest, replacement, inverts, !inverts);
  }

  /** Factors what was assembled, on one thread. */
  public void factor(SparseCholesky cholesky) {
    cholesky.factor(rule, null, 1);
  }
}
