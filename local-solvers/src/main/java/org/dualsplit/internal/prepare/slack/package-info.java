/**
 * Rewrites a partition so that some bounds can be passed at a cost: for linear penalties, and for
 * the problems of a repair. The methods see only ordinary variables and rows.
 *
 * <p>It may use {@code problem} and what that may use.
 */
package org.dualsplit.internal.prepare.slack;
