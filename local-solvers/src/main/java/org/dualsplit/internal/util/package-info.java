/**
 * Operations on primitive arrays.
 *
 * <p>It may use only the JDK and fastutil.
 */
package org.dualsplit.internal.util;
