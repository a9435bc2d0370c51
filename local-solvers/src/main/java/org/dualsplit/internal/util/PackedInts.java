package org.dualsplit.internal.util;

/** Two ints in one long, which sorts by the high one. The low one must not be negative. */
public final class PackedInts {
  private PackedInts() {}

  public static long pair(int high, int low) {
    return (long) high << 32 | low;
  }

  public static int high(long pair) {
    return (int) (pair >> 32);
  }

  public static int low(long pair) {
    return (int) pair;
  }
}
