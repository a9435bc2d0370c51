/**
 * What every format needs to decode a cell: compression, character sets, numbers, the text of typed
 * values, and the reporting of faults. It may use the table package and the compression libraries
 * that come with Spark.
 */
package org.dualsplit.internal.io.text;
