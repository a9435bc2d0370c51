/**
 * Reads CSV from a stream, in whatever dialect it was saved. It may use io.text, io.column and the
 * table package.
 */
package org.dualsplit.internal.io.csv;
