package org.dualsplit.internal.spark.engine;

import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * A shuffle record: a piece of the serialised messages that one worker sends another.
 *
 * @param from the sending worker, or {@link #FAILED} where the bytes are an exception
 * @param sequence the piece's place among those of the same sender and receiver; for an exception,
 *     the partition that threw it
 */
record MessageBlock(int from, int to, int sequence, byte[] bytes) implements Serializable {
  static final int FAILED = -1;

  /** Of the exceptions among some blocks, that of the lowest partition. */
  static Optional<MessageBlock> firstFailure(List<MessageBlock> blocks) {
    return blocks.stream()
        .filter(block -> block.from() == FAILED)
        .min(Comparator.comparingInt(MessageBlock::sequence));
  }
}
