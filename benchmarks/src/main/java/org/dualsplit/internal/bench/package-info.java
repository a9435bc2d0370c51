/**
 * The benchmarks, which are never shipped: the paper's tables, its baselines, and the comparison
 * with PDLP.
 *
 * <p>It may use every other package.
 */
package org.dualsplit.internal.bench;
