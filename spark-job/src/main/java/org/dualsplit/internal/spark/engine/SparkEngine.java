package org.dualsplit.internal.spark.engine;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.EngineCapacity;
import org.dualsplit.internal.runtime.EngineUsage;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.Task;
import org.dualsplit.internal.runtime.Workers;
import org.dualsplit.internal.util.Parallel;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Workers in the partitions of an RDD. {@link MessageJoin} is their exchange, and {@link Lineage}
 * and {@link Recovery} rebuild those that are lost. It uses Spark's public API alone.
 */
public final class SparkEngine implements Engine {
  private static final String VECTOR_FLAG = "--add-modules=jdk.incubator.vector";

  private final SparkContext context;
  private final boolean ownsContext;
  private final Consumer<String> log;
  private final JobRunner jobs;
  private final ExecutorPlacement placement;
  private final ClusterResources resources;
  private final Set<Lineage> live = new HashSet<>();
  private long largestState;
  private int partitionsRebuilt;

  private SparkEngine(SparkContext context, boolean ownsContext, Consumer<String> log) {
    this.context = context;
    this.ownsContext = ownsContext;
    this.log = log;
    jobs = new JobRunner(context);
    ClusterResources listed = ClusterResources.of(jobs);
    placement = new ExecutorPlacement(jobs);
    try {
      placement.placeFirst(listed.executors(), listed.slotsEach());
    } catch (RuntimeException e) {
      placement.close();
      throw e;
    }
    resources = listed.withExecutors(placement.executors());
    if (resources.executors() < listed.executors()) {
      log.accept(
          "only %s of %s executors took a task, as the others are busy or excluded; the solve is planned for those"
              .formatted(resources.executors(), listed.executors()));
    }
    if (listed.executors() == 1
        && context.getConf().getBoolean("spark.dynamicAllocation.enabled", false)) {
      log.accept(
          "a solve stays on the executors that it starts with, here one; for more, set spark.dynamicAllocation.minExecutors");
    }
    if (!resources.jvm().vectorApi()) {
      String flag =
          context.isLocal() ? "--driver-java-options " : "--conf spark.executor.extraJavaOptions=";
      log.accept(
          "Java's Vector API is off, so slower loops run; turn it on with " + flag + VECTOR_FLAG);
    }
  }

  /**
   * An engine in the caller's context, which it leaves running and as it found it.
   *
   * @param log takes the few lines that the user should see
   */
  public static SparkEngine in(SparkContext context, Consumer<String> log) {
    return new SparkEngine(context, false, log);
  }

  /**
   * An engine with a context of its own.
   *
   * @param master null for Spark's own setting, or else all local cores
   * @param oneLocalTask true where, in that last case, all workers may share one task and no
   *     shuffle
   */
  public static SparkEngine launch(
      @Nullable String master, boolean oneLocalTask, Consumer<String> log) {
    CompilerDirectives.applyIfLauncherAsked();
    SparkContext context;
    try {
      context = new SparkContext(SparkSettings.conf(master, oneLocalTask));
    } catch (Exception e) {
      // Scala throws checked exceptions undeclared.
      if (String.valueOf(e.getMessage()).matches("(?is).*(master URL|Invalid master).*")) {
        throw new BadInputException(e.getMessage() + "; try local[4] or spark://HOST:7077");
      }
      throw new IllegalStateException("Spark did not start", e);
    }
    try {
      return new SparkEngine(context, true, log);
    } catch (Exception e) {
      context.stop();
      throw e;
    }
  }

  public String master() {
    return context.master();
  }

  /** The tasks of a stage in which every core has a worker. */
  public int taskSlots() {
    return layout().slots();
  }

  /** The executors that hold partitions. */
  public int executors() {
    return placement.executors();
  }

  /** {@inheritDoc} The stages are those that were submitted. */
  @Override
  public EngineUsage usage() {
    return jobs.usage();
  }

  /** The most bytes that one worker has held at the end of a job. */
  public long largestState() {
    return largestState;
  }

  /** How many partitions have been rebuilt after a fault. */
  public int partitionsRebuilt() {
    return partitionsRebuilt;
  }

  @Override
  public EngineCapacity capacity() {
    return resources.capacity();
  }

  @Override
  public <S extends SizedState> Workers<S> start(int count, Task.Create<S> create) {
    return SparkWorkers.start(this, count, null, create);
  }

  /** Makes a worker on each core, and deals the partitions of an RDD out to them as messages. */
  public <S extends SizedState> Workers<S> startFrom(
      JavaRDD<Serializable> payloads, Task.Create<S> create) {
    int count = capacity().cores();
    WorkerLayout layout = layout();
    JavaRDD<Tuple2<Integer, MessageBlock>> input =
        payloads.mapPartitionsWithIndex(
            (from, items) -> {
              List<Mailbox.Message> messages = new ArrayList<>();
              items.forEachRemaining(
                  item -> messages.add(new Mailbox.Message(from, from % count, item)));
              return Serialization.toBlocks(from, messages).stream()
                  .map(block -> new Tuple2<>(layout.partitionOf(block.to(), count), block))
                  .iterator();
            },
            false);
    return SparkWorkers.start(this, count, input.rdd(), create);
  }

  /**
   * After a loss that could not be repaired: frees all workers. The next ones wait for new
   * executors.
   */
  public void reset() {
    List.copyOf(live).forEach(this::release);
  }

  @Override
  public void close() {
    if (!ownsContext || context.isLocal()) {
      reset();
      placement.close();
    }
    if (ownsContext) {
      context.stop();
    }
  }

  WorkerLayout layout() {
    return resources.layout();
  }

  ExecutorPlacement placement() {
    return placement;
  }

  boolean isStopped() {
    return context.isStopped();
  }

  /**
   * False under a master such as local[4], where no executor can be lost and no task is retried.
   */
  boolean retriesTasks() {
    return !context.isLocal() || context.master().contains(",");
  }

  /**
   * True where every task needs all the data and no executor can be lost, so that a copy on disk
   * could never help.
   */
  boolean isOneLocalTask() {
    return ownsContext && !retriesTasks() && taskSlots() == 1;
  }

  boolean canReplicate() {
    return ClusterResources.executors(context) > 1;
  }

  /** True where an executor could take another's partitions beside its own. */
  boolean hasRoomToMove() {
    return 2 * largestState < capacity().bytesPerCore();
  }

  JobRunner jobs() {
    return jobs;
  }

  void log(String line) {
    log.accept(line);
  }

  Lineage newLineage() {
    Lineage lineage = new Lineage(this);
    live.add(lineage);
    return lineage;
  }

  void release(Lineage lineage) {
    if (live.remove(lineage)) {
      lineage.close();
    }
  }

  /** Counts what a job has spent, and throws the first failure among its partitions' replies. */
  List<PartitionState.Reply> accept(List<Object> replies) {
    MessageBlock.firstFailure(
            replies.stream()
                .filter(MessageBlock.class::isInstance)
                .map(MessageBlock.class::cast)
                .toList())
        .ifPresent(failure -> Parallel.rethrow(Serialization.unpack(failure.bytes())));
    List<PartitionState.Reply> done =
        replies.stream().map(PartitionState.Reply.class::cast).toList();
    Map<Long, EngineUsage> byStep = new HashMap<>();
    for (PartitionState.Reply reply : done) {
      reply.usage().forEach((step, usage) -> byStep.merge(step, usage, EngineUsage::beside));
      largestState = Math.max(largestState, reply.largestWorker());
    }
    byStep.values().forEach(jobs::add);
    return done;
  }

  void rebuilt(List<Integer> partitions) {
    partitionsRebuilt += partitions.size();
    if (!partitions.isEmpty()) {
      log.accept(
          "workers lost: rebuilding partitions "
              + partitions
              + " of "
              + taskSlots()
              + "; the others keep their state");
    }
  }
}
