/**
 * The self-contained HTML reports.
 *
 * <p>It may use {@code problem} and what that may use.
 */
package org.dualsplit.internal.io.report;
