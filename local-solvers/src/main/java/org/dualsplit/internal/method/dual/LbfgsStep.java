package org.dualsplit.internal.method.dual;

import java.io.Serializable;

/**
 * The step that the driver has chosen for one round, as weights of the vectors that workers store.
 *
 * @param slot where in the circular buffer of pairs this step is stored
 * @param filled the pairs in that buffer before it
 * @param weights by lane: the weight of L⁻¹g, then for each pair those of s and L⁻¹y
 * @param forward by lane: true for a new direction; false when backtracking or not moving
 */
record LbfgsStep(int slot, int filled, double[] weights, boolean[] forward, boolean[] recentre)
    implements Serializable {

  int filledAfter() {
    return Math.max(filled, slot + 1);
  }
}
