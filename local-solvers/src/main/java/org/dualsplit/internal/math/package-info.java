/**
 * Sparse matrices, functions of one variable, compensated sums, and a small simplex method.
 *
 * <p>It may use {@code util}.
 */
package org.dualsplit.internal.math;
