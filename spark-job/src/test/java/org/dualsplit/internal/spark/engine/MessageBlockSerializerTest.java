package org.dualsplit.internal.spark.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.serializer.SerializationStream;
import org.junit.jupiter.api.Test;

class MessageBlockSerializerTest {
  private static final List<MessageBlock> BLOCKS =
      List.of(
          new MessageBlock(3, 1, 0, new byte[0]),
          new MessageBlock(MessageBlock.FAILED, 2, 7, new byte[] {1, 2, 3}));

  private static byte[] written() {
    ByteArrayOutputStream sink = new ByteArrayOutputStream();
    SerializationStream stream = new MessageBlockSerializer().newInstance().serializeStream(sink);
    for (MessageBlock block : BLOCKS) {
      stream
          .<Integer>writeKey(block.to(), ScalaInterop.anyTag())
          .<MessageBlock>writeValue(block, ScalaInterop.anyTag());
    }
    stream.close();
    return sink.toByteArray();
  }

  private static List<Object> read(byte[] bytes) {
    List<Object> values = new ArrayList<>();
    var records =
        new MessageBlockSerializer()
            .newInstance()
            .deserializeStream(new ByteArrayInputStream(bytes))
            .asKeyValueIterator();
    while (records.hasNext()) {
      values.add(records.next()._2());
    }
    return values;
  }

  @Test
  void readsWhatItWrote() {
    assertThat(read(written())).usingRecursiveComparison().isEqualTo(BLOCKS);
  }

  @Test
  void aBlockCutShortIsNotTakenForTheEnd() {
    byte[] whole = written();
    for (int lost = 1; lost <= 3 + 4 * Integer.BYTES; lost++) {
      byte[] cut = Arrays.copyOf(whole, whole.length - lost);
      assertThatThrownBy(() -> read(cut)).hasMessageContaining("inside a message block");
    }
  }
}
