/**
 * The tables that users write and read, as batches of rows with packed names, and the errors in
 * them.
 *
 * <p>It may use {@code util}.
 */
package org.dualsplit.internal.problem.table;
