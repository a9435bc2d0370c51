/**
 * The inner loops over panels: dense and sparse products, inner products and the diagonal primal
 * step. Each has a scalar and a Vector API implementation behind {@link Kernels}.
 *
 * <p>It may use util and math.
 */
package org.dualsplit.internal.math.kernel;
