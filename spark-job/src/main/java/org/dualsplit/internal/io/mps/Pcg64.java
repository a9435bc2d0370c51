package org.dualsplit.internal.io.mps;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/**
 * O'Neill's PCG XSL RR 128/64 generator, seeded as NumPy's {@code default_rng} seeds it, so that
 * users can repeat the draws of {@code --samples} in Python.
 */
final class Pcg64 {
  private static final BigInteger MULTIPLIER =
      new BigInteger("2360ED051FC65DA44385DF649FCCF645", 16);
  private static final BigInteger MASK = BigInteger.ONE.shiftLeft(128).subtract(BigInteger.ONE);

  private final BigInteger increment;
  private BigInteger state;

  Pcg64(int seed) {
    int[] pool = {seed, 0, 0, 0};
    IntUnaryOperator absorb = hashes(0x43b0d7e5, 0x931e8875);
    Arrays.setAll(pool, i -> absorb.applyAsInt(pool[i]));
    for (int from = 0; from < pool.length; from++) {
      for (int to = 0; to < pool.length; to++) {
        if (to != from) {
          pool[to] = folded(0xca01f9dd * pool[to] - 0x4973f715 * absorb.applyAsInt(pool[from]));
        }
      }
    }
    IntUnaryOperator emit = hashes(0x8b51f9dd, 0x58f38ded);
    ByteBuffer words = ByteBuffer.allocate(32);
    for (int i = 0; i < 8; i++) {
      // The low half of each 64-bit word comes first.
      words.putInt(4 * (i ^ 1), emit.applyAsInt(pool[i % 4]));
    }
    increment = new BigInteger(1, words.array(), 16, 16).shiftLeft(1).setBit(0);
    state = increment.add(new BigInteger(1, words.array(), 0, 16));
    step();
  }

  /** A hash whose key moves on with each use. */
  private static IntUnaryOperator hashes(int firstKey, int factor) {
    int[] key = {firstKey};
    return value -> {
      int masked = value ^ key[0];
      key[0] *= factor;
      return folded(masked * key[0]);
    };
  }

  private static int folded(int value) {
    return value ^ value >>> 16;
  }

  private void step() {
    state = state.multiply(MULTIPLIER).add(increment).and(MASK);
  }

  /** Uniform on [0, 1). */
  double nextDouble() {
    step();
    long high = state.shiftRight(64).longValue();
    return (Long.rotateRight(high ^ state.longValue(), (int) (high >>> 58)) >>> 11) * 0x1p-53;
  }
}
