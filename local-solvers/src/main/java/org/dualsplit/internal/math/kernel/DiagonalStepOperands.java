package org.dualsplit.internal.math.kernel;

import java.io.Serializable;

/**
 * The panels of a diagonal primal step, in which each entry of x minimises ½ curvature x² +
 * (dualSlope − offset) x within its bounds.
 *
 * @param dualSlope Aᵀy
 * @param proximal the part of the curvature that is a proximal term about {@code centre}; empty for
 *     none
 */
public record DiagonalStepOperands(
    double[] offset,
    double[] dualSlope,
    double[] curvature,
    double[] lower,
    double[] upper,
    double[] proximal,
    double[] centre,
    double[] x)
    implements Serializable {}
