package org.dualsplit.internal.driver;

/** Counts the interior method's steps since one last halved the error or its own residuals. */
final class StallDetector {

  private final double target;
  private final int patienceWithinTolerance;
  private double minError = Double.POSITIVE_INFINITY;
  private double minResidual = Double.POSITIVE_INFINITY;
  private int stepsWithoutProgress;

  StallDetector(double target, int patienceWithinTolerance) {
    this.patienceWithinTolerance = patienceWithinTolerance;
    this.target = target;
  }

  /** Takes a step's figures, and returns true where it halved the error. */
  boolean record(double error, double residual) {
    boolean gained = error < 0.5 * minError;
    boolean closer = residual < 0.5 * minResidual && minError > target;
    stepsWithoutProgress = gained || closer ? 0 : stepsWithoutProgress + 1;
    minError = gained ? error : minError;
    minResidual = closer ? residual : minResidual;
    return gained;
  }

  boolean isStalled() {
    return stepsWithoutProgress >= 2;
  }

  boolean hasGivenUp(int patience) {
    return stepsWithoutProgress >= (minError <= target ? patienceWithinTolerance : patience);
  }
}
