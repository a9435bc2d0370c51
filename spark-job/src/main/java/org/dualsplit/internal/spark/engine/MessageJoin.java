package org.dualsplit.internal.spark.engine;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.rdd.RDD;
import org.apache.spark.rdd.ShuffledRDD;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * The exchange of a round: a keyed join of each partition's state with its neighbours' messages.
 *
 * <pre>
 *   states ──────────────────────────────┐
 *                                        zipPartitions ── states, one version later
 *   messages ── shuffle by receiver ─────┘                   │            │
 *                                                         messages     replies
 * </pre>
 *
 * Both sides are keyed by partition, under one partitioner, so only the messages move.
 */
final class MessageJoin {
  private MessageJoin() {}

  /** Moves each message to the partition of its receiver. */
  static RDD<Tuple2<Integer, MessageBlock>> shuffle(
      RDD<Tuple2<Integer, MessageBlock>> messages, StateRdd receivers) {
    return new ShuffledRDD<Integer, MessageBlock, MessageBlock>(
            messages,
            receivers.partitioner().get(),
            ScalaInterop.anyTag(),
            ScalaInterop.anyTag(),
            ScalaInterop.anyTag())
        .setSerializer(new MessageBlockSerializer());
  }

  /**
   * Joins the states with their messages and runs a superstep on each.
   *
   * @param inbox null where the superstep follows no exchange
   * @param output what to take from a state afterwards
   */
  static <R> RDD<R> join(
      StateRdd states,
      @Nullable RDD<Tuple2<Integer, MessageBlock>> inbox,
      Superstep step,
      ScalaInterop.TaskFunction<PartitionState, Superstep, Iterator<R>> output) {
    return ScalaInterop.zipPartitions(
        states,
        inbox == null ? states.noMessages() : inbox,
        (stateRecords, messages) -> {
          PartitionState state = stateRecords.next()._2();
          // The shuffle is read first, so a failed fetch leaves the state as it was.
          List<MessageBlock> received = new ArrayList<>();
          messages.forEachRemaining(message -> received.add(message._2()));
          state.advance(step, received);
          return output.apply(state, step);
        });
  }
}
