/**
 * The supernodal sparse Cholesky factorisation with its ordering, and small dense factorisations.
 *
 * <p>It may use util, math.kernel, math.graph and EJML.
 */
package org.dualsplit.internal.math.factor;
