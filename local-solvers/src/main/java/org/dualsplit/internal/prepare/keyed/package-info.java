/**
 * Groups the rows of all tables by key, so that each key is a problem of its own. Start at {@link
 * KeyedProblems}.
 *
 * <p>It may use {@code prepare.load} and what that may use.
 */
package org.dualsplit.internal.prepare.keyed;
