/**
 * Q = A P Aᵀ and KKT systems: their assembly, and their factor across partitions through a Schur
 * complement.
 *
 * <p>It may use {@code method} and what that may use.
 */
package org.dualsplit.internal.method.kkt;
