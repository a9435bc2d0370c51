/**
 * The command line: options, messages and exit statuses. Job definitions may name {@link Main}, so
 * its package must not change.
 *
 * <p>It may use every other package.
 */
package org.dualsplit.internal.cli;
