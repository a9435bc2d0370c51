/**
 * Finds, opens and writes the files of problems and results on any Hadoop file system. The rest of
 * the program uses this package alone, and the formats are in its sub-packages. It may use those,
 * the table package and Hadoop, but not Spark.
 */
package org.dualsplit.internal.io;
