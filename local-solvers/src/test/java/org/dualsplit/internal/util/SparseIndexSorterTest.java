package org.dualsplit.internal.util;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SparseIndexSorterTest {
  @Test
  void sortsRunsThatMayOverlapAndKeepsTheOrderOfRepeats() {
    Random random = new Random(1);
    for (int trial = 0; trial < 500; trial++) {
      int[] given =
          random
              .ints(random.nextInt(6), 0, 40)
              .flatMap(first -> IntStream.rangeClosed(first, first + random.nextInt(5)))
              .toArray();
      int[] index = given.clone();
      double[] origin = IntStream.range(0, given.length).asDoubleStream().toArray();

      SparseIndexSorter.sort(new int[] {0, 0, given.length}, index, origin);

      assertThat(index).isEqualTo(IntStream.of(given).sorted().toArray());
      assertThat(origin)
          .isEqualTo(
              IntStream.range(0, given.length)
                  .boxed()
                  .sorted(Comparator.comparingInt(e -> given[e]))
                  .mapToDouble(e -> e)
                  .toArray());
    }
  }
}
