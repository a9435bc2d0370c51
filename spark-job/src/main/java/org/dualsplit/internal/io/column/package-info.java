/**
 * What the table formats share: matching a header to a table's columns, and the buffer in which a
 * batch is built. It may use io.text and the table package.
 */
package org.dualsplit.internal.io.column;
