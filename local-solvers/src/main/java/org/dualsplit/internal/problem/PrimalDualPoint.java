package org.dualsplit.internal.problem;

import java.io.Serializable;

/**
 * A primal and dual point on one partition, step innermost. In a warm start NaN means unknown.
 *
 * @param values one for each variable held, replicas too, and step
 * @param prices one for each own row and step: the change in the minimised objective per unit rise
 *     of the binding bound
 */
public record PrimalDualPoint(double[] values, double[] prices) implements Serializable {}
