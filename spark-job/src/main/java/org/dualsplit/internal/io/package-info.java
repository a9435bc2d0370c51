/**
 * Finds, opens and writes the files of problems and results on any Hadoop file system. Each format
 * is in a sub-package, which works on streams and does not use this package. It may use those, the
 * table package and Hadoop, but not Spark.
 */
package org.dualsplit.internal.io;
