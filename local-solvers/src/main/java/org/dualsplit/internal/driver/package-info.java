/**
 * Plans a solve, runs the methods' loops and decides each scenario's status. {@link SolverSession}
 * is the way in, and {@link WorkerState} is all that a worker holds.
 *
 * <p>It may use {@code driver.termination}, the methods and what those may use.
 */
package org.dualsplit.internal.driver;
