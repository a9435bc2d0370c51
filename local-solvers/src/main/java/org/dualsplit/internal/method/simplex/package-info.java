/**
 * The simplex method on a dense tableau, for batches of small linear problems.
 *
 * <p>It may use {@code method.presolve} and what that may use.
 */
package org.dualsplit.internal.method.simplex;
