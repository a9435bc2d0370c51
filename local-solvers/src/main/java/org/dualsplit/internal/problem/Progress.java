package org.dualsplit.internal.problem;

import java.io.Serializable;

/**
 * One convergence check.
 *
 * @param round rounds since the call to solve began, summed over the panels solved in turn
 * @param seconds since that call began
 * @param scenariosLeft of those that the call was given
 * @param violation the worst among the scenarios checked, as is the relative {@code gap}
 */
public record Progress(long round, double seconds, int scenariosLeft, double violation, double gap)
    implements Serializable {}
