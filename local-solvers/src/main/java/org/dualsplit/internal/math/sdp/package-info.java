/**
 * An interior-point solver for the small dense semidefinite programs that choose the paper's
 * metrics.
 *
 * <p>It may use math.factor and EJML.
 */
package org.dualsplit.internal.math.sdp;
