package org.dualsplit.internal.kernel;

import java.io.Serializable;

/**
 * The panels of a diagonal primal step, in which each entry of x minimises ½ curvature x² +
 * (dualSlope − offset) x within its bounds.
 *
 * @param pull Aᵀy
 * @param proximal the part of the curvature that is a proximal term about {@code centre}; empty for
 *     none
 */
public record Costs(
    double[] offset,
    double[] pull,
    double[] curvature,
    double[] lower,
    double[] upper,
    double[] proximal,
    double[] centre,
    double[] x)
    implements Serializable {}
