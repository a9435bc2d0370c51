/**
 * The independent check of a written result.
 *
 * <p>It may use {@code io}, {@code prepare}, {@code problem}, {@code runtime} and {@code util}, but
 * none of the solver's arithmetic.
 */
package org.dualsplit.internal.app.check;
