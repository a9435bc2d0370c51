/**
 * Seeded problems, of which any worker can generate its own rows. Start at {@link Generators}.
 *
 * <p>It may use util, math.graph and problem.table.
 */
package org.dualsplit.internal.generate;
