/**
 * From tables to rows of results, for files, frames and memory alike: whole problems, problems by
 * key and the closed loop.
 *
 * <p>It may use {@code driver}, {@code prepare} and what those may use.
 */
package org.dualsplit.internal.solve;
