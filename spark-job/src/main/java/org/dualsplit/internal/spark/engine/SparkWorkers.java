package org.dualsplit.internal.spark.engine;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.Task;
import org.dualsplit.internal.runtime.Workers;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * The driver's side of a set of workers. Each call is one Spark job, with one stage for each
 * exchange.
 */
final class SparkWorkers<S extends SizedState> implements Workers<S> {
  private final SparkEngine engine;
  private final WorkerLayout layout;
  private final Lineage lineage;

  private Superstep last;

  private long bytesSent;
  private boolean open = true;

  private SparkWorkers(SparkEngine engine, Lineage lineage, Superstep last, long bytesSent) {
    this.engine = engine;
    this.lineage = lineage;
    this.last = last;
    this.bytesSent = bytesSent;
    layout = engine.layout();
  }

  /**
   * Makes a set of workers.
   *
   * @param input messages for them from the caller's own RDD, or null
   */
  static <S extends SizedState> SparkWorkers<S> start(
      SparkEngine engine,
      int count,
      @Nullable RDD<Tuple2<Integer, MessageBlock>> input,
      Task.Create<S> create) {
    Lineage lineage = engine.newLineage();
    Superstep none = new Superstep(0, engine.layout(), 0, 0, 0, new byte[0]);
    SparkWorkers<S> workers = new SparkWorkers<>(engine, lineage, none, 0);
    try {
      if (input != null) {
        lineage.readsFrom(input);
      }
      workers.runJob(input, List.of(Operation.create(count, create)));
      if (input != null) {
        // A DataFrame may give its rows in another order when it is computed again.
        workers.checkpoint();
      }
      return workers;
    } catch (RuntimeException | Error e) {
      workers.close();
      throw e;
    }
  }

  @Override
  public int count() {
    return last.workers();
  }

  @Override
  public <R> List<R> run(List<Task.Stage<S>> stages, Task.Report<S, R> report) {

    List<Operation> operations = new ArrayList<>();
    stages.forEach(stage -> operations.add(Operation.send(count(), stage)));
    operations.add(Operation.report(count(), report));
    return runJob(null, operations);
  }

  @Override
  public <R> R runProgram(Task.Program<Workers<S>, R> program) {
    return layout.partitions(count()) == 1
        ? this.<R>runJob(null, List.of(Operation.program(count(), program))).get(0)
        : program.run(this);
  }

  /** Chains a join for each operation, with a shuffle between two, and runs them as one job. */
  private <R> List<R> runJob(
      @Nullable RDD<Tuple2<Integer, MessageBlock>> first, List<Operation> operations) {
    RDD<Tuple2<Integer, MessageBlock>> messages = first;
    boolean onePartition =
        operations.stream().allMatch(each -> layout.partitions(each.workers()) == 1);
    int shuffles = onePartition ? 0 : operations.size() - 1;
    for (Operation operation : operations.subList(0, shuffles)) {
      messages = join(messages, List.of(operation), PartitionState::messages);
      lineage.add(messages);
    }
    RDD<byte[]> replies =
        join(
            messages,
            operations.subList(shuffles, operations.size()),
            (state, step) -> List.of(state.reply(step)).iterator());
    return reports(lineage.run(replies));
  }

  private <R> RDD<R> join(
      @Nullable RDD<Tuple2<Integer, MessageBlock>> messages,
      List<Operation> operations,
      ScalaInterop.TaskFunction<PartitionState, Superstep, Iterator<R>> output) {
    Operation end = operations.get(operations.size() - 1);
    last =
        new Superstep(
            last.number() + 1,
            layout,
            layout.partitions(last.workers()),
            end.workers(),
            end.receivers(),
            Serialization.pack(List.copyOf(operations)));
    StateRdd states = states();
    return MessageJoin.join(
        states, messages == null ? null : MessageJoin.shuffle(messages, states), last, output);
  }

  private StateRdd states() {
    return lineage.states(layout.partitions(count()));
  }

  @SuppressWarnings("unchecked")
  private <R> List<R> reports(List<byte[]> packed) {
    List<Object> replies = packed.stream().map(Serialization::unpack).toList();
    List<MessageBlock> failures =
        replies.stream()
            .filter(MessageBlock.class::isInstance)
            .map(MessageBlock.class::cast)
            .toList();
    MessageBlock.firstFailure(failures)
        .ifPresent(failure -> rethrow(Serialization.unpack(failure.bytes())));
    List<R> reports = new ArrayList<>();
    long sent = 0;
    long largest = 0;
    for (Object each : replies) {
      PartitionState.Reply reply = (PartitionState.Reply) each;
      reports.addAll((List<R>) reply.reports());
      sent += reply.sent();
      largest = Math.max(largest, reply.largestWorker());
    }
    engine.jobEnded(Math.max(0, sent - bytesSent), largest);
    bytesSent = sent;
    lineage.checkpointIfDue(last, largest * count() / replies.size());
    return reports;
  }

  private static void rethrow(Throwable thrown) {
    if (thrown instanceof Error error) {
      throw error;
    }
    throw (RuntimeException) thrown;
  }

  @Override
  public <R> List<R> read(Task.Report<S, R> report) {
    JavaRDD<byte[]> reports = reportsRdd(report);
    return lineage
        .read(
            () ->
                ScalaInterop.runJob(
                    reports.rdd(),
                    (task, records) -> {
                      List<byte[]> all = new ArrayList<>();
                      records.forEachRemaining(all::add);
                      return Serialization.pack(all);
                    }))
        .stream()
        .flatMap(partition -> Serialization.<List<byte[]>>unpack(partition).stream())
        .map(Serialization::<R>unpack)
        .toList();
  }

  /** Each worker's serialised report. The RDD can be computed until the next job changes them. */
  JavaRDD<byte[]> reportsRdd(Task.Report<S, ?> report) {
    Superstep after = last;
    Operation operation = Operation.report(count(), report);
    return states()
        .toJavaRDD()
        .flatMap(
            state ->
                state._2().read(after, operation).stream().map(Serialization::pack).iterator());
  }

  /** Computes an RDD that is built on {@link #reportsRdd}, so that it is stored. */
  void materialise(RDD<byte[]> persisted) {
    lineage.read(() -> ScalaInterop.runJob(persisted, (task, records) -> new byte[0]));
  }

  @Override
  public void checkpoint() {
    lineage.checkpointNow(last);
  }

  @Override
  public <T extends SizedState> Workers<T> convert(Task.Report<S, T> convert) {
    return replace(List.of(Operation.convert(count(), convert)));
  }

  @Override
  public <T extends SizedState> Workers<T> regroup(
      int size, Task.Stage<S> send, Task.Create<T> create) {
    return replace(
        List.of(Operation.sendAndEnd(count(), size, send), Operation.create(size, create)));
  }

  /** The new set goes on in the same lineage, so it can be rebuilt from the input onwards. */
  private <T extends SizedState> Workers<T> replace(List<Operation> operations) {
    try (this) {
      runJob(null, operations);
      open = false;
      return new SparkWorkers<>(engine, lineage, last, bytesSent);
    }
  }

  @Override
  public void close() {
    if (open) {
      open = false;
      engine.release(lineage);
    }
  }
}
