/**
 * What all methods share on a worker: the constraint matrix, the exchange of ghost rows, and the
 * panels of the scenarios being solved.
 *
 * <p>It may use {@code problem}, {@code math}, {@code runtime} and {@code util}.
 */
package org.dualsplit.internal.method;
