package org.dualsplit.internal.spark.engine;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.StorageLevel;

/**
 * Ties each task slot to an executor. A cached RDD holds the identity of a JVM in each partition,
 * so Spark prefers that executor for every task built on it, and dynamic allocation keeps it.
 */
final class ExecutorPlacement implements AutoCloseable {
  /** A local property, set only in the job that may give a partition a new executor. */
  private static final String PLACING = "dualsplit.placing";

  /** How long a job is submitted again while an executor is too busy to take its task. */
  private static final Duration MAX_BUSY_WAIT = Duration.ofMinutes(10);

  private static final Duration BUSY_PAUSE = Duration.ofMillis(100);

  /** After so long, the driver asks whether the executor is busy or gone. */
  private static final Duration WAIT_BEFORE_PROBE = Duration.ofSeconds(10);

  /** The caller waits this long for states to be freed. After that it goes on in the background. */
  private static final Duration MAX_RELEASE_WAIT = Duration.ofSeconds(30);

  private final JavaSparkContext context;
  private final JavaRDD<String> executorIds;
  private CompletableFuture<Void> cleanUp = CompletableFuture.completedFuture(null);

  ExecutorPlacement(JavaSparkContext context, int slots) {
    this.context = context;
    executorIds =
        context
            .parallelize(IntStream.range(0, slots).boxed().toList(), slots)
            .map(ExecutorPlacement::claim)
            .setName("DualSplit placement");
  }

  /** A retry after a loss would otherwise settle on a busy executor before a new one has joined. */
  private static String claim(int partition) {
    if (TaskContext.get().getLocalProperty(PLACING) == null) {
      throw new StateUnavailableException(partition, null, "was lost with its executor");
    }
    return StateStore.claim(partition);
  }

  StateRdd states(UUID lineage, int partitions) {
    return new StateRdd(executorIds.rdd(), lineage, partitions);
  }

  /**
   * Gives an executor to each partition that has none. All partitions run at once, so those that
   * have one fill their slots and the others go to free ones.
   *
   * @param visit runs for each partition with the claim that its cached block holds
   */
  <R> List<R> place(ScalaInterop.TaskFunction<Integer, String, R> visit) {
    executorIds.persist(StorageLevel.MEMORY_AND_DISK());
    context.setLocalProperty(PLACING, "true");
    try {
      return ScalaInterop.runJob(
              executorIds.rdd(),
              (task, home) -> Serialization.pack(visit.apply(task.partitionId(), home.next())))
          .stream()
          .map(Serialization::<R>unpack)
          .toList();
    } finally {
      context.setLocalProperty(PLACING, null);
    }
  }

  /**
   * Runs a job until its tasks have all run where their states are. Spark moves a task once it has
   * waited {@code spark.locality.wait} for its executor, a setting that a library cannot change.
   */
  <T> T runOnOwningExecutors(Supplier<T> job) {
    Duration refusedFor = Duration.ZERO;
    while (true) {
      long start = System.nanoTime();
      try {
        return job.get();
      } catch (Exception e) {
        // Scala throws SparkException undeclared.
        String claim =
            Recovery.cause(e, StateUnavailableException.class)
                .map(state -> state.claimedBy)
                .orElse(null);
        if (claim == null || (refusedFor.compareTo(WAIT_BEFORE_PROBE) > 0 && isGone(claim))) {
          throw e;
        }
        if (refusedFor.compareTo(MAX_BUSY_WAIT) > 0) {
          throw new WorkersLostException(
              "an executor has taken no task for " + MAX_BUSY_WAIT.toMinutes() + " minutes", e);
        }
        LockSupport.parkNanos(BUSY_PAUSE.toNanos());
        // A long attempt did useful work before it was refused, so only its end counts.
        refusedFor =
            refusedFor.plusNanos(Math.min(System.nanoTime() - start, WAIT_BEFORE_PROBE.toNanos()));
      }
    }
  }

  /** An executor that is decommissioned hands its cached blocks to others, but not its states. */
  private boolean isGone(String claim) {
    int executors = Math.max(1, ClusterResources.executors(context.sc()));
    Set<String> reached = ClusterResources.reachableJvms(context.sc(), executors);
    return reached.size() >= executors && reached.stream().noneMatch(claim::startsWith);
  }

  /** Frees a lineage's states on every executor. */
  void release(UUID lineage) {
    StateStore.remove(lineage);
    if (!context.isLocal()) {
      afterEarlierCleanUp(
          () -> {
            long end = System.nanoTime() + MAX_BUSY_WAIT.toNanos();
            while (place((partition, claim) -> freeHere(lineage, claim)).contains(false)
                && !ClusterResources.hasPassed(end)) {
              LockSupport.parkNanos(BUSY_PAUSE.toNanos());
            }
          });
    }
  }

  private static boolean freeHere(UUID lineage, String claim) {
    StateStore.remove(lineage);
    return StateStore.holds(claim);
  }

  @Override
  public void close() {
    afterEarlierCleanUp(() -> executorIds.unpersist(context.isLocal()));
  }

  /**
   * Runs on a thread and in a job group of its own, so that cancelling a solve does not cancel it.
   */
  private void afterEarlierCleanUp(Runnable work) {
    cleanUp =
        cleanUp.handleAsync(
            (done, failure) -> {
              if (!context.sc().isStopped()) {
                context.clearJobGroup();
                context.sc().clearJobTags();
                work.run();
              }
              return null;
            },
            ClusterResources::startDaemon);
    try {
      cleanUp.get(MAX_RELEASE_WAIT.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException e) {
      // The solve's own result or error matters more, and the work may yet finish.
    }
  }
}
