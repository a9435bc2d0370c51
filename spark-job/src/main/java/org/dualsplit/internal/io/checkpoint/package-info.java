/**
 * The files from which an interrupted run resumes.
 *
 * <p>It may use {@code io}, {@code driver} and what those may use.
 */
package org.dualsplit.internal.io.checkpoint;
