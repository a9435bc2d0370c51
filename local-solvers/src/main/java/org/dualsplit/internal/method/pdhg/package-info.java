/**
 * The first-order method for linear programs, {@link RestartedPdhg}.
 *
 * <p>It may use {@code method.presolve} and what that may use.
 */
package org.dualsplit.internal.method.pdhg;
