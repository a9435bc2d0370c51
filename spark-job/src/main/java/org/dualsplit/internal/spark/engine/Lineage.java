package org.dualsplit.internal.spark.engine;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.spark.rdd.RDD;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/**
 * How the states of a set of workers came about: a checkpoint, if there is one, and the jobs since.
 * Their shuffle files hold the messages that each partition was sent, so {@link Recovery} rebuilds
 * a lost partition by running those jobs again, in which the others do nothing.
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

  /** The states of the first {@code partitions} after a superstep. */
  record StateVersion(UUID lineage, long number, int partitions) implements Serializable {}

  /**
   * The workers' data in Spark's memory, and the copy from which Spark reads what it has dropped.
   */
  private record CachedData(PartitionRdd<PersistedData.Block> cache, DiskCopy copy)
      implements Serializable {
    static CachedData of(UUID lineage, DiskCopy copy) {
      PartitionRdd<PersistedData.Block> cache =
          new PartitionRdd<>(
              copy.chunks(),
              copy.chunks().getNumPartitions(),
              partition ->
                  Stream.ofNullable(StateStore.get(lineage, partition))
                      .map(state -> state.data.block(copy, partition))
                      .iterator());
      cache.setName("DualSplit problems").persist(StorageLevel.MEMORY_ONLY());
      return new CachedData(cache, copy);
    }

    void remove() {
      cache.remove();
      copy.chunks().remove();
    }
  }

  /** Finds a partition's state for a task on its home. */
  record States(UUID lineage, @Nullable CachedData data) implements Serializable {
    /** Null where its data are lost, or the lineage is freed. */
    @Nullable PartitionState of(int partition) {
      PartitionState state = StateStore.get(lineage, partition);
      return state != null && (data == null || state.data.load(data.cache, data.copy, partition))
          ? state
          : null;
    }
  }

  /** Work on a state that is up to date. Null says that it could not be done. */
  interface StateTask<R> extends Serializable {
    @Nullable R run(PartitionState state, int partition);
  }

  /** Where a rebuild starts. With no {@code workers}, there were none yet. */
  record ReplayStart(StateVersion version, @Nullable DiskCopy workers) implements Serializable {}

  private final SparkEngine engine;
  private final Recovery recovery;
  private final List<MessageJoin> jobs = new ArrayList<>();
  private States states = new States(UUID.randomUUID(), null);
  private StateVersion version = new StateVersion(states.lineage, 0, 0);
  private ReplayStart start = new ReplayStart(version, null);

  /** True while the jobs reach back to the start, and would do the same again. */
  private boolean isRepeatable = true;

  /** The caller's RDD that the first superstep read, whose own shuffles are not ours to remove. */
  private @Nullable RDD<?> input;

  private long checkpointNanos = System.nanoTime();
  private double checkpointSeconds;

  /** True after a rebuild, when the copies on disk may have lost one of their two replicas. */
  private boolean needsNewCopies;

  Lineage(SparkEngine engine) {
    this.engine = engine;
    recovery = new Recovery(engine, this);
  }

  States states() {
    return states;
  }

  StateVersion version() {
    return version;
  }

  ReplayStart start() {
    return start;
  }

  /** The finished jobs since the start, or null where they cannot be run again. */
  @Nullable List<MessageJoin> history() {
    return isRepeatable
        ? jobs.stream().filter(job -> job.last().number() <= version.number).toList()
        : null;
  }

  void noteRebuild() {
    needsNewCopies = true;
  }

  /** An RDD may give other rows when it is computed again, so nothing is rebuilt from it. */
  void readsFrom(RDD<?> messages) {
    input = messages;
    isRepeatable = false;
  }

  /** Runs a job, and returns the partitions' replies. */
  List<PartitionState.Reply> run(MessageJoin job) {
    jobs.add(job);
    List<Object> replies = recovery.run(job);
    version = new StateVersion(states.lineage, job.last().number(), job.last().partitions());
    // A job that was ended early would end elsewhere a second time.
    isRepeatable &= replies.stream().noneMatch(MessageBlock.class::isInstance);
    return engine.accept(replies);
  }

  /** Runs a task on each state that changes none, and so has no place in the lineage. */
  <R> List<R> read(StateTask<R> task) {
    States known = states;
    long number = version.number;
    return recovery.runAtHome(
        partition -> {
          PartitionState state = known.of(partition);
          return state != null && state.isAt(number) ? task.run(state, partition) : null;
        });
  }

  /** Keeps the lineage short. {@code bytes} is the size of the largest partition. */
  void checkpointIfDue(long bytes) {
    double cost =
        Math.max(checkpointSeconds, CHECKPOINT_JOB_SECONDS + bytes / CHECKPOINT_BYTES_PER_SECOND);
    if (!engine.retriesTasks()) {
      discardHistory();
    } else if (needsNewCopies || secondsSince(checkpointNanos) >= WORK_PER_CHECKPOINT_COST * cost) {
      save(false);
    }
  }

  /** Takes a checkpoint after supersteps that would not give the same states a second time. */
  void checkpointNow() {
    discardHistory();
    if (engine.retriesTasks()) {
      save(false);
    }
  }

  /**
   * Moves the workers' states into a persisted RDD. Each worker is left with a {@link Persisted}.
   */
  void persist() {
    save(true);
  }

  private void save(boolean movesWorkers) {
    long began = System.nanoTime();
    boolean copiesData = movesWorkers || (needsNewCopies && states.data != null);
    needsNewCopies = false;
    boolean keepsData = engine.isOneLocalTask();
    DiskCopy workers = copy("DualSplit checkpoint", PartitionState::writeWorkers);
    CachedData data =
        copiesData
            ? CachedData.of(
                states.lineage,
                copy("DualSplit problems on disk", (state, sink) -> state.data.write(sink)))
            : null;
    try {
      read(
          (state, partition) -> {
            if (movesWorkers) {
              state.moveWorkersToData();
            }
            if (data != null) {
              if (keepsData) {
                state.data.keepOnHeap();
              } else {
                data.copy.write(partition);
              }
              data.cache.only(partition);
            }
            workers.write(partition);
            return true;
          });
    } catch (RuntimeException e) {
      workers.chunks().remove();
      Optional.ofNullable(data).ifPresent(CachedData::remove);
      throw e;
    }
    discardHistory();
    if (data != null) {
      Optional.ofNullable(states.data).ifPresent(CachedData::remove);
      states = new States(states.lineage, data);
    }
    start = new ReplayStart(version, workers);
    isRepeatable = true;
    checkpointSeconds = data == null && !needsNewCopies ? secondsSince(began) : checkpointSeconds;
    checkpointNanos = System.nanoTime();
  }

  private DiskCopy copy(String name, DiskCopy.WorkerSource source) {
    return DiskCopy.of(name, version, engine.placement().current(), engine.canReplicate(), source);
  }

  private static double secondsSince(long nanos) {
    return (System.nanoTime() - nanos) / 1e9;
  }

  private void discardHistory() {
    if (!engine.isStopped()) {
      if (input != null) {
        // The removal goes no further back than a persisted RDD.
        input.persist(StorageLevel.DISK_ONLY());
      }
      engine
          .jobs()
          .inSpark(
              () -> {
                jobs.forEach(MessageJoin::removeShuffles);
                return true;
              });
      if (input != null) {
        input.unpersist(false);
      }
      if (start.workers != null) {
        start.workers.chunks().remove();
      }
    }
    jobs.clear();
    input = null;
    start = new ReplayStart(version, null);
    isRepeatable = false;
  }

  @Override
  public void close() {
    boolean wasInterrupted = Thread.interrupted();
    try {
      discardHistory();
      Optional.ofNullable(states.data).ifPresent(CachedData::remove);
    } finally {
      if (wasInterrupted) {
        Thread.currentThread().interrupt();
      }
      engine.placement().release(states.lineage);
    }
  }
}
