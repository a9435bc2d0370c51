/**
 * The primal step, (24) and (27): minimising the Lagrangian over x for given duals, with its
 * proximal regularisation.
 *
 * <p>It may use {@code method.kkt} and what that may use.
 */
package org.dualsplit.internal.method.primal;
