/**
 * Makes one problem of scenarios that form a tree. Each worker builds its own nodes from the base
 * problem and their changes. Start at {@link ScenarioTreeProblem}.
 *
 * <p>It may use {@code prepare.partition} and what that may use.
 */
package org.dualsplit.internal.prepare.tree;
