package org.dualsplit.internal.spark.engine;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.Task;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.dualsplit.internal.runtime.Workers;
import org.dualsplit.internal.util.Parallel;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * The workers of one Spark partition. Supersteps change them in place, as a copy a round would
 * double the memory. The version makes that safe: a second attempt at a finished superstep gets the
 * remembered output, and any other mismatch is refused, so that the driver rebuilds the partition.
 */
final class PartitionState implements Serializable {
  private static final long serialVersionUID = 1;

  /** What the driver learns from a partition: its workers' reports, and two sizes in bytes. */
  record Reply(List<@Nullable Object> reports, long sent, long largestWorker)
      implements Serializable {}

  private final int partition;
  private long version;
  private List<@Nullable SizedState> states = List.of();

  /** Messages between this partition's own workers, by receiver. They need no shuffle. */
  private Map<Integer, List<Mailbox.Message>> localMessages = Map.of();

  private List<MessageBlock> outbox = List.of();
  private byte[] reply = new byte[0];
  private long bytesSent;

  /** Set where an exception left the workers half changed. */
  private transient @Nullable TaskFailedException partialFailure;

  /**
   * Set after bad input or an {@link Error}, which another attempt would meet again. It travels to
   * the driver in place of messages, because Spark would retry the task or end the executor.
   */
  private transient @Nullable MessageBlock fatal;

  PartitionState(int partition) {
    this.partition = partition;
  }

  int partition() {
    return partition;
  }

  synchronized boolean isHalfChanged() {
    return partialFailure != null;
  }

  synchronized void requireVersion(long expected) {
    if (partialFailure != null) {
      throw partialFailure;
    }
    if (version != expected) {
      throw new StateUnavailableException(
          partition, null, "is at version " + version + ", not " + expected);
    }
  }

  /** Runs a superstep on the messages that the shuffle brought, unless it has run already. */
  synchronized void advance(Superstep step, List<MessageBlock> inbox) {
    fatal = fatal == null ? MessageBlock.firstFailure(inbox).orElse(null) : fatal;
    if (fatal != null || version == step.number()) {
      return;
    }
    boolean hasState = partition < step.withState();
    requireVersion(hasState ? step.number() - 1 : Math.min(version, step.number() - 1));
    try {
      outbox = List.of();
      for (Operation operation : Serialization.<List<Operation>>unpack(step.operations())) {
        run(operation, step.layout(), inbox);
      }
      version = step.number();
    } catch (BadInputException | Error e) {
      states = List.of();
      fatal = new MessageBlock(MessageBlock.FAILED, 0, partition, Serialization.pack(e));
    } catch (RuntimeException e) {
      TaskFailedException failure = new TaskFailedException(e);
      partialFailure = hasState ? failure : null;
      throw failure;
    }
  }

  /** The messages of a superstep that has run, keyed by the receiver's partition. */
  synchronized Iterator<Tuple2<Integer, MessageBlock>> messages(Superstep step) {
    MessageBlock failure = fatal;
    if (failure != null) {
      // Every partition hears of it, so that none goes on with some of its messages missing.
      return IntStream.range(0, step.layout().partitions(step.receivers()))
          .mapToObj(to -> new Tuple2<>(to, failure))
          .iterator();
    }
    requireVersion(step.number());
    return outbox.stream()
        .map(block -> new Tuple2<>(step.layout().partitionOf(block.to(), step.receivers()), block))
        .iterator();
  }

  /** The serialised {@link Reply} of a superstep that has run, or a block with its failure. */
  synchronized byte[] reply(Superstep step) {
    if (fatal != null) {
      return Serialization.pack(fatal);
    }
    requireVersion(step.number());
    return reply;
  }

  /** Runs an operation that changes nothing, and returns its reports. */
  synchronized List<@Nullable Object> read(Superstep after, Operation operation) {
    requireVersion(after.number());
    try {
      return forEachWorker(
          operation,
          after.layout(),
          (state, worker) ->
              operation
                  .body()
                  .run(state, new Mailbox(worker, operation.workers(), List.of()))
                  .report());
    } catch (RuntimeException e) {
      throw new TaskFailedException(e);
    }
  }

  private record WorkerOutput(
      Operation.WorkerResult result, List<Mailbox.Message> local, List<MessageBlock> blocks) {}

  /** Empties {@code inbox}, so that blocks are freed as they are read. */
  private void run(Operation operation, WorkerLayout layout, List<MessageBlock> inbox) {
    Map<Integer, List<MessageBlock>> received =
        inbox.stream().collect(Collectors.groupingBy(MessageBlock::to));
    inbox.clear();
    Task.Program<Workers<SizedState>, ?> program = operation.program();
    Object result =
        program == null
            ? null
            : program.run(
                new ThreadEngine(layout.threads())
                    .adopt(states.stream().<SizedState>map(Objects::requireNonNull).toList()));
    List<WorkerOutput> outputs =
        forEachWorker(
            operation,
            layout,
            (state, worker) -> {
              List<Mailbox.Message> messages =
                  Serialization.toMessages(
                      received.getOrDefault(worker, new ArrayList<>()),
                      localMessages.getOrDefault(worker, List.of()));
              return runWorker(
                  operation, layout, state, new Mailbox(worker, operation.workers(), messages));
            });
    states = outputs.stream().map(output -> output.result().state()).toList();
    localMessages =
        outputs.stream()
            .flatMap(output -> output.local().stream())
            .collect(Collectors.groupingBy(Mailbox.Message::to));
    outbox = outputs.stream().flatMap(output -> output.blocks().stream()).toList();
    bytesSent += outbox.stream().mapToLong(block -> block.bytes().length).sum();
    long largest =
        states.stream().filter(Objects::nonNull).mapToLong(SizedState::bytes).max().orElse(0);
    List<@Nullable Object> reports =
        program == null
            ? outputs.stream().map(output -> output.result().report()).toList()
            : Collections.singletonList(result);
    reply = Serialization.pack(new Reply(reports, bytesSent, largest));
  }

  private WorkerOutput runWorker(
      Operation operation, WorkerLayout layout, @Nullable SizedState state, Mailbox mailbox) {
    Operation.WorkerResult result = operation.body().run(state, mailbox);
    List<Mailbox.Message> local = new ArrayList<>();
    List<Mailbox.Message> remote = new ArrayList<>();
    if (operation.receivers() > 0) {
      for (Mailbox.Message message : mailbox.sent()) {
        (layout.partitionOf(message.to(), operation.receivers()) == partition ? local : remote)
            .add(message);
      }
    }
    return new WorkerOutput(result, local, Serialization.toBlocks(mailbox.self(), remote));
  }

  private <R> List<R> forEachWorker(
      Operation operation, WorkerLayout layout, BiFunction<@Nullable SizedState, Integer, R> work) {
    int first = layout.firstWorker(partition, operation.workers());
    int count = layout.firstWorker(partition + 1, operation.workers()) - first;
    List<@Nullable SizedState> before = states;
    return Parallel.map(
        layout.threads(),
        count,
        w -> work.apply(w < before.size() ? before.get(w) : null, first + w));
  }

  /** Synchronised so that a checkpoint is never taken in the middle of a superstep. */
  private synchronized void writeObject(ObjectOutputStream out) throws IOException {
    out.defaultWriteObject();
  }
}
