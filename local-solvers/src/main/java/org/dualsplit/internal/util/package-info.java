/**
 * Operations on primitive arrays, and a pool of threads.
 *
 * <p>It may use only the JDK and fastutil.
 */
package org.dualsplit.internal.util;
