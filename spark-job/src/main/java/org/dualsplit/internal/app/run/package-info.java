/**
 * What each command does, from files to files: choose an engine, read, solve, and commit the output
 * folder.
 *
 * <p>It may use every package but {@code cli} and {@code spark.frames}.
 */
package org.dualsplit.internal.app.run;
