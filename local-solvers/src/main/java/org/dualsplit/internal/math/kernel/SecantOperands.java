package org.dualsplit.internal.math.kernel;

/**
 * The panels of one L-BFGS update, where H is the inverse of the metric.
 *
 * @param step s, the last move of the duals
 * @param solved Hg at the new point
 * @param change Hg at the last point, which the update turns into Hy, the change of Hg
 */
public record SecantOperands(
    double[] step, double[] gradient, double[] lastGradient, double[] solved, double[] change) {}
