package org.dualsplit.internal.util;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Comparator;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PrimitiveArraysTest {
  @Test
  void sortingByRunsIsAStableSort() {
    Random random = new Random(1);
    for (int size = 0; size < 200; size++) {
      long[] keys = random.longs(size, -1 - size % 7, 2).toArray();
      int[] expected =
          IntStream.range(0, size)
              .boxed()
              .sorted(Comparator.comparingLong(i -> keys[i]))
              .mapToInt(i -> i)
              .toArray();
      assertArrayEquals(expected, PrimitiveArrays.sortedIndices(keys));
    }
  }
}
