/**
 * The interior-point method, {@link InteriorPointMethod}.
 *
 * <p>It may use {@code method.presolve} and what that may use.
 */
package org.dualsplit.internal.method.interior;
