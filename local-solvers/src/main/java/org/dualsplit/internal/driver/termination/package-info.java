/**
 * Measures how near a point is to optimal, and seeks certificates of infeasibility and
 * unboundedness.
 *
 * <p>It may use {@code method}, {@code method.kkt} and what those may use. It does not know which
 * method made a point.
 */
package org.dualsplit.internal.driver.termination;
