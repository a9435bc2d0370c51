package org.dualsplit.internal.spark.engine;

import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaFutureAction;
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

  /** Freeing states must not wait for ever on a cluster that has no executor left. */
  private static final Duration MAX_RELEASE_WAIT = Duration.ofSeconds(30);

  private final JavaSparkContext context;
  private final JavaRDD<String> executorIds;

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
      throw new StateUnavailableException(partition, false, "was lost with its executor");
    }
    return StateStore.JVM_ID;
  }

  StateRdd states(UUID lineage, int partitions) {
    return new StateRdd(executorIds.rdd(), lineage, partitions);
  }

  /**
   * Gives an executor to each partition that has none. All partitions run at once, so those that
   * have one fill their slots and the others go to free ones.
   *
   * @param visit runs for each partition with the identity of its JVM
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
  static <T> T runOnOwningExecutors(Supplier<T> job) {
    long start = System.nanoTime();
    while (true) {
      try {
        return job.get();
      } catch (Exception e) {
        // Scala throws SparkException undeclared.
        if (Recovery.cause(e, StateUnavailableException.class)
            .filter(state -> state.elsewhere)
            .isEmpty()) {
          throw e;
        }
        if (System.nanoTime() - start > MAX_BUSY_WAIT.toNanos()) {
          throw new WorkersLostException(
              "an executor has taken no task for " + MAX_BUSY_WAIT.toMinutes() + " minutes", e);
        }
        LockSupport.parkNanos(BUSY_PAUSE.toNanos());
      }
    }
  }

  /** Frees a lineage's states on every executor that answers. */
  void release(UUID lineage) {
    StateStore.remove(lineage);
    if (context.isLocal() || context.sc().isStopped()) {
      return;
    }
    long end = System.nanoTime() + MAX_RELEASE_WAIT.toNanos();
    for (boolean done = false; !done && System.nanoTime() < end; ) {
      JavaFutureAction<List<Boolean>> job =
          executorIds.map(home -> freeHere(lineage, home)).collectAsync();
      try {
        done = !job.get(end - System.nanoTime(), TimeUnit.NANOSECONDS).contains(false);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        return;
      } catch (TimeoutException e) {
        job.cancel(false);
      } catch (ExecutionException e) {
        // A partition has lost its executor. Once it has another, the job can reach the rest.
        done = Recovery.cause(e, StateUnavailableException.class).isEmpty() || !tryToPlace();
      }
    }
  }

  private static boolean freeHere(UUID lineage, String home) {
    StateStore.remove(lineage);
    return home.equals(StateStore.JVM_ID);
  }

  private boolean tryToPlace() {
    return ClusterResources.executors(context.sc()) > 0
        && !place((partition, home) -> home).isEmpty();
  }

  @Override
  public void close() {
    if (!context.sc().isStopped()) {
      executorIds.unpersist(context.isLocal());
    }
  }
}
