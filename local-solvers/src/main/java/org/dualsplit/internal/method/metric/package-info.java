/**
 * The choice of the metric L ⪰ Q, by the paper's sections 6 and 7 or by a closed form. {@link
 * MetricBuilder} lists the choices.
 *
 * <p>It may use {@code method.primal} and what that may use.
 */
package org.dualsplit.internal.method.metric;
