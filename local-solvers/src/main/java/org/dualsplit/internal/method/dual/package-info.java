/**
 * The two dual methods: the paper's {@link FastDualForwardBackward}, and {@link QuasiNewtonMethod}.
 *
 * <p>It may use {@code method.metric} and what that may use.
 */
package org.dualsplit.internal.method.dual;
