/**
 * Deterministic multilevel partitioning and coarsening of weighted graphs, on one thread.
 *
 * <p>It may use util.
 */
package org.dualsplit.internal.math.graph;
