package org.dualsplit.internal.math.graph;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.dualsplit.internal.util.PrimitiveArrays;
import org.junit.jupiter.api.Test;

class NestedDissectionTest {
  /** No fewer vertices than a cross-section can cut a long box in two. */
  @Test
  void theFirstSeparatorOfALongBoxIsACrossSection() {
    int side = 8;
    int size = side * side * 50;
    int[] stride = {1, side, side * side};
    int[] first = IntStream.range(0, 3 * size).map(e -> e / 3).toArray();
    int[] second =
        IntStream.range(0, 3 * size)
            .map(
                e ->
                    e % 3 < 2 && e / 3 / stride[e % 3] % side == 0
                        ? -1
                        : Math.max(-1, e / 3 - stride[e % 3]))
            .toArray();
    int[] stage =
        NestedDissection.stages(
            WeightedGraph.of(
                PrimitiveArrays.filledLongs(size, 1),
                first,
                second,
                PrimitiveArrays.filledLongs(first.length, 1)),
            2);
    int top = Arrays.stream(stage).max().orElseThrow();
    assertThat(Arrays.stream(stage).filter(each -> each == top)).hasSize(side * side);
    UnionFind pieces = new UnionFind(PrimitiveArrays.filledLongs(size, 1));
    for (int e = 0; e < first.length; e++) {
      if (second[e] >= 0 && stage[first[e]] < top && stage[second[e]] < top) {
        pieces.union(first[e], second[e], Long.MAX_VALUE);
      }
    }
    assertThat(pieces.setWeight(0)).isBetween(size / 3L, 2L * size / 3);
  }
}
