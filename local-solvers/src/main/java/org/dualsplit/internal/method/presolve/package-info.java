/**
 * Presolve, postsolve and scaling, which turn a loaded scenario into a {@link ScaledProblem}.
 *
 * <p>It may use {@code method.kkt} and what that may use.
 */
package org.dualsplit.internal.method.presolve;
