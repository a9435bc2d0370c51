/**
 * A valid problem, its settings and its results, as plain records. {@link LocalProblem} is one
 * partition's part.
 *
 * <p>It may use {@code problem.table}, {@code math}, {@code runtime} and {@code util}.
 */
package org.dualsplit.internal.problem;
