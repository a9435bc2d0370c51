/**
 * The interior-point method, {@link InteriorPointMethod}.
 *
 * <p>It may use {@code method.primal} and what that may use, but no metric or dual method.
 */
package org.dualsplit.internal.method.interior;
