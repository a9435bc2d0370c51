package org.dualsplit.internal.generate;

import java.io.Serializable;

/**
 * A counter-based random number generator on SplitMix64's mixing function. Each number depends only
 * on the seed and an index, so workers can generate any part of a problem in any order.
 */
record CounterBasedRandom(long seed) implements Serializable {
  /** An independent family of numbers. */
  CounterBasedRandom fork(long index) {
    return new CounterBasedRandom(bits(index));
  }

  CounterBasedRandom fork(String purpose) {
    return fork(purpose.hashCode());
  }

  /** Uniform between the two ends. */
  double uniform(long index, double from, double to) {
    return from + (to - from) * 0x1p-53 * (bits(index) >>> 11);
  }

  /** Uniform from 0 to {@code bound}, exclusive. */
  int below(long index, int bound) {
    return (int) ((bits(index) >>> 1) % bound);
  }

  /** Normal, by the Box–Muller transform. StrictMath gives the same bits on every machine. */
  double normal(long index, double mean, double deviation) {
    CounterBasedRandom pair = fork(index);
    double radius = Math.sqrt(-2 * StrictMath.log(1 - pair.uniform(0, 0, 1)));
    return mean + deviation * radius * StrictMath.cos(pair.uniform(1, 0, 2 * Math.PI));
  }

  /** A number whose logarithm is normal, with this mean and deviation. */
  double logNormal(long index, double mean, double deviation) {
    return StrictMath.exp(normal(index, mean, deviation));
  }

  private long bits(long index) {
    long z = seed + (index + 1) * 0x9E3779B97F4A7C15L;
    z = (z ^ (z >>> 30)) * 0xBF58476D1CE4E5B9L;
    z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
    return z ^ (z >>> 31);
  }
}
