package org.dualsplit.internal.method.simplex;

import java.io.Serializable;
import java.util.Arrays;

/**
 * Finds the largest of many scores, of which few change at a time, by a bound on each block of
 * them.
 */
final class LargestScore implements Serializable {
  private static final long serialVersionUID = 1;
  private static final int BLOCK = 64;

  private final double[] scores;
  private final double[] bounds;

  LargestScore(int size) {
    bounds = new double[size / BLOCK + 1];
    scores = new double[bounds.length * BLOCK];
  }

  void clear() {
    Arrays.fill(scores, 0);
    Arrays.fill(bounds, 0);
  }

  void set(int at, double score) {
    scores[at] = score;
    if (score > bounds[at / BLOCK]) {
      bounds[at / BLOCK] = score;
    }
  }

  /** Returns −1 where no score is positive. */
  int find() {
    int best = -1;
    double largest = 0;
    for (int block = 0; block < bounds.length; block++) {
      if (bounds[block] > largest) {
        int top = block * BLOCK;
        for (int at = top + 1; at < (block + 1) * BLOCK; at++) {
          top = scores[at] > scores[top] ? at : top;
        }
        bounds[block] = scores[top];
        if (scores[top] > largest) {
          largest = scores[top];
          best = top;
        }
      }
    }
    return best;
  }
}
