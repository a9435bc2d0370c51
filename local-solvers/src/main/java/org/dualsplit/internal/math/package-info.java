/**
 * Sparse matrices, functions of one variable, and compensated sums.
 *
 * <p>It may use {@code util}.
 */
package org.dualsplit.internal.math;
