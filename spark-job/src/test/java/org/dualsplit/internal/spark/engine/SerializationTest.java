package org.dualsplit.internal.spark.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SerializationTest {
  @ParameterizedTest
  @ValueSource(ints = {0, 1023, 1024, 2048, 5001})
  void carriesArraysOfAnyLengthAndKeepsThemShared(int length) {
    Random random = new Random(length);
    double[] doubles = random.doubles(length).map(x -> x < 0.1 ? Double.NaN : x).toArray();
    long[] longs = random.longs(length).toArray();
    int[] ints = random.ints(length).toArray();

    List<Object> read =
        Serialization.unpack(Serialization.pack(List.of(doubles, longs, ints, doubles)));

    assertThat(read).containsExactly(doubles, longs, ints, doubles);
    assertThat(read.get(3)).isSameAs(read.get(0));
  }
}
