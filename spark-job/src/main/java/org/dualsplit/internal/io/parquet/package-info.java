/**
 * Reads and writes Parquet. It may use io.text, io.column, the table package, and only that API of
 * Parquet which every release from 1.13 has.
 */
package org.dualsplit.internal.io.parquet;
