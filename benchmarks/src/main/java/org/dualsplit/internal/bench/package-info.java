/**
 * The benchmarks, which are never shipped: the paper's tables, its baselines, and the comparisons
 * with other solvers.
 *
 * <p>It may use every other package.
 */
package org.dualsplit.internal.bench;
