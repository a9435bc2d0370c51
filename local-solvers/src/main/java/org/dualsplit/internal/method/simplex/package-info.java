/**
 * The sparse dual simplex method, on one worker, for linear problems.
 *
 * <p>It may use {@code method.presolve} and what that may use.
 */
package org.dualsplit.internal.method.simplex;
