/**
 * Reads an MPS or QPS file from a stream into the tables of a general problem. It may use io.text
 * and the table and load packages.
 */
package org.dualsplit.internal.io.mps;
