/**
 * Reads the tables on the workers, validates them, and turns names into global ids. Start at {@link
 * Loader}.
 *
 * <p>It may use runtime, util, problem.table, problem and prepare.partition.
 */
package org.dualsplit.internal.prepare.load;
