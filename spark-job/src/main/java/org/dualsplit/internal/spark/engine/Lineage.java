package org.dualsplit.internal.spark.engine;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * How the states of a set of workers came about: a {@link StateCheckpoint}, if there is one, and
 * the RDD of each superstep since. Their shuffle files hold the messages that each partition was
 * sent, so a lost partition is rebuilt by running those RDDs again for it alone.
 *
 * <p>The RDDs of one job do not depend on those of the job before. A chain of them would be
 * serialised with each task and walked by the scheduler at each job.
 */
final class Lineage implements AutoCloseable {
  /** A checkpoint waits until the work since the last one is this many times its cost. */
  private static final double WORK_PER_CHECKPOINT_COST = 20;

  /** A cautious guess at a checkpoint's cost: a short job, and a copy over the network. */
  private static final double CHECKPOINT_JOB_SECONDS = 0.05;

  private static final double CHECKPOINT_BYTES_PER_SECOND = 100e6;

  private final SparkEngine engine;
  private final UUID id = UUID.randomUUID();
  private final Recovery recovery;
  private final List<RDD<?>> supersteps = new ArrayList<>();
  private final List<RDD<?>> jobs = new ArrayList<>();
  private final Map<Integer, StateRdd> statesByPartitions = new HashMap<>();
  private @Nullable StateCheckpoint checkpoint;

  /** The caller's RDD that the first superstep read, whose own shuffles are not ours to remove. */
  private @Nullable RDD<?> input;

  /** True while the supersteps reach back to the start or to the checkpoint. */
  private boolean complete = true;

  private long checkpointNanos = System.nanoTime();
  private double checkpointSeconds;

  Lineage(SparkEngine engine) {
    this.engine = engine;
    recovery = new Recovery(engine, this);
  }

  UUID id() {
    return id;
  }

  StateRdd states(int partitions) {
    return statesByPartitions.computeIfAbsent(
        partitions, count -> engine.placement().states(id, count));
  }

  /** An RDD may give other rows when it is computed again, so nothing is rebuilt from it. */
  void readsFrom(RDD<?> messages) {
    input = messages;
    complete = false;
  }

  /** Records a superstep that a later one reads through a shuffle. */
  void add(RDD<?> superstep) {
    supersteps.add(superstep);
  }

  /** Records the last superstep of a job, and runs the job. */
  List<byte[]> run(RDD<byte[]> replies) {
    supersteps.add(replies);
    jobs.add(replies);
    return recovery.run(() -> ScalaInterop.runJob(replies, (task, reply) -> reply.next()));
  }

  /** Runs a job that changes no state, and so has no place in the lineage. */
  <T> T read(Supplier<T> job) {
    return recovery.run(job);
  }

  /** Keeps the lineage short. {@code bytes} is the size of the largest partition. */
  void checkpointIfDue(Superstep last, long bytes) {
    double cost =
        Math.max(checkpointSeconds, CHECKPOINT_JOB_SECONDS + bytes / CHECKPOINT_BYTES_PER_SECOND);
    if (!engine.retriesTasks()) {
      discardHistory();
    } else if (secondsSince(checkpointNanos) >= WORK_PER_CHECKPOINT_COST * cost) {
      save(last);
    }
  }

  /** Takes a checkpoint after supersteps that would not give the same states a second time. */
  void checkpointNow(Superstep last) {
    discardHistory();
    if (engine.retriesTasks()) {
      save(last);
    }
  }

  private void save(Superstep last) {
    StateCheckpoint next =
        new StateCheckpoint(
            states(last.layout().partitions(last.workers())), last.number(), engine.canReplicate());
    try {
      checkpointSeconds =
          recovery.run(
              () -> {
                long start = System.nanoTime();
                next.write();
                return secondsSince(start);
              });
    } catch (RuntimeException e) {
      next.close();
      throw e;
    }
    discardHistory();
    checkpoint = next;
    complete = true;
    checkpointNanos = System.nanoTime();
  }

  private static double secondsSince(long nanos) {
    return (System.nanoTime() - nanos) / 1e9;
  }

  boolean canRebuild() {
    return complete;
  }

  /** Brings new states for some partitions up to the last superstep. The others do no work. */
  void rebuild(Set<Integer> lost) {
    UUID lineage = id;
    JavaRDD<Tuple2<Integer, PartitionState>> all = states(engine.layout().slots()).toJavaRDD();
    compute(
        all.map(
                state -> {
                  StateStore.put(lineage, new PartitionState(state._1()));
                  return true;
                })
            .rdd(),
        lost);
    if (checkpoint != null) {
      compute(checkpoint.restore(id), lost);
      // The checkpoint may have lost one of its two copies.
      checkpointNanos -= Duration.ofDays(1).toNanos();
    }
    supersteps.forEach(superstep -> compute(superstep, lost));
  }

  private void compute(RDD<?> rdd, Set<Integer> partitions) {
    RDD<?> chosen = ScalaInterop.onlyPartitions(rdd, partitions);
    engine
        .placement()
        .runOnOwningExecutors(
            () ->
                ScalaInterop.runJob(
                    chosen,
                    (task, records) -> {
                      records.forEachRemaining(record -> {});
                      return new byte[0];
                    }));
  }

  /** Spark would remove shuffle files only after the driver's next garbage collection. */
  private void discardHistory() {
    if (!engine.isStopped()) {
      if (input != null) {
        // The removal goes no further back than a persisted RDD.
        input.persist(StorageLevel.DISK_ONLY());
      }
      jobs.forEach(job -> job.cleanShuffleDependencies(false));
      if (input != null) {
        input.unpersist(false);
      }
      if (checkpoint != null) {
        checkpoint.close();
      }
    }
    jobs.clear();
    supersteps.clear();
    input = null;
    checkpoint = null;
    complete = false;
  }

  @Override
  public void close() {
    try {
      discardHistory();
    } finally {
      engine.placement().release(id);
    }
  }
}
