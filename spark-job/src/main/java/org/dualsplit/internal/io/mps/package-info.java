/**
 * Reads MPS, QPS, LP and SMPS files from streams into the tables of a general problem. It may use
 * io.text and {@code problem}.
 */
package org.dualsplit.internal.io.mps;
