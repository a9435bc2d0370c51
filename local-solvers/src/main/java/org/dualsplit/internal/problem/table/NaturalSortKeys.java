package org.dualsplit.internal.problem.table;

/**
 * A 16-byte prefix of each name, encoded so that unequal keys compare in natural order. A run of
 * digits is encoded as the digit that counts its value's bytes, followed by those bytes.
 */
final class NaturalSortKeys {
  private static final int KEY_BITS = 2 * Long.SIZE;

  /** One more digit after this might not fit a long. */
  private static final long LARGEST = Long.MAX_VALUE / 10 - 1;

  private final long[] high;
  private final long[] low;

  NaturalSortKeys(PackedNames names) {
    high = new long[names.size()];
    low = new long[names.size()];
    for (int i = 0; i < high.length; i++) {
      encode(i, names.bytes(), names.start()[i], names.start()[i + 1]);
    }
  }

  /** Zero where the prefixes are equal, and the whole names must be compared. */
  int compare(int i, int j) {
    return high[i] != high[j]
        ? Long.compareUnsigned(high[i], high[j])
        : Long.compareUnsigned(low[i], low[j]);
  }

  private void encode(int i, byte[] bytes, int from, int end) {
    for (int at = from, used = 0; at < end && used < KEY_BITS; ) {
      if (!NaturalOrder.isDigit(bytes[at])) {
        used = put(i, used, bytes[at++] & 0xFF, Byte.SIZE);
        continue;
      }
      long number = 0;
      for (; at < end && NaturalOrder.isDigit(bytes[at]); at++) {
        if (number > LARGEST) {
          put(i, used, '9', Byte.SIZE);
          return;
        }
        number = 10 * number + bytes[at] - '0';
      }
      int width = Long.BYTES - Long.numberOfLeadingZeros(number) / Byte.SIZE;
      used = put(i, put(i, used, '0' + width, Byte.SIZE), number, Byte.SIZE * width);
    }
  }

  /** Appends as many of the value's bits as fit, and gives the new length of the key. */
  private int put(int i, int used, long value, int bits) {
    long aligned = value << (Long.SIZE - bits);
    if (used < Long.SIZE) {
      high[i] |= aligned >>> used;
      low[i] |= used == 0 ? 0 : aligned << (Long.SIZE - used);
    } else if (used < KEY_BITS) {
      low[i] |= aligned >>> (used - Long.SIZE);
    }
    return used + bits;
  }
}
