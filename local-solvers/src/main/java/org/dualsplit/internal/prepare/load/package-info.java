/**
 * Reads the tables on the workers, validates them, and turns names into global ids. Start at {@link
 * ProblemLoader}.
 *
 * <p>It may use runtime, util, problem.table, problem, prepare.partition and prepare.tree.
 */
package org.dualsplit.internal.prepare.load;
