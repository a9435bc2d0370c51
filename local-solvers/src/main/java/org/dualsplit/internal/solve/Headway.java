package org.dualsplit.internal.solve;

/** Counts the interior method's steps since one last halved the error or its own residuals. */
final class Headway {
  /** Idle steps before it gives up, short of the target and past it. */
  static final int PATIENCE = 30;

  private static final int POLISHING_PATIENCE = 4;

  private final double target;
  private double leastError = Double.POSITIVE_INFINITY;
  private double leastResidual = Double.POSITIVE_INFINITY;
  private int idle;

  Headway(double target) {
    this.target = target;
  }

  /** Takes a step's figures, and returns true where it halved the error. */
  boolean note(double error, double residual) {
    boolean gained = error < 0.5 * leastError;
    boolean closer = residual < 0.5 * leastResidual && leastError > target;
    idle = gained || closer ? 0 : idle + 1;
    leastError = gained ? error : leastError;
    leastResidual = closer ? residual : leastResidual;
    return gained;
  }

  boolean isStalled() {
    return idle >= 2;
  }

  boolean isSpent(int patience) {
    return idle >= (leastError <= target ? POLISHING_PATIENCE : patience);
  }
}
