/**
 * Finds the subsystems of a validated problem, assigns them to partitions with a small cut, and
 * builds the local problems. Start at {@link ProblemPartitioner}.
 *
 * <p>It may use runtime, util, math, math.graph, problem.table and problem.
 */
package org.dualsplit.internal.prepare.partition;
