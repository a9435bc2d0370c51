package org.dualsplit.internal.spark.engine;

import java.io.Serializable;

/**
 * Which Spark partition holds which workers. There are never more partitions than tasks that can
 * run at once, since the driver pays for each task. A partition holds consecutive workers, which
 * the partitioner makes neighbours, so most of their messages skip the shuffle.
 *
 * @param slots the tasks that can run at once
 * @param threads the cores of each task, {@code spark.task.cpus}
 */
record WorkerLayout(int slots, int threads) implements Serializable {
  int partitions(int workers) {
    return Math.min(slots, (workers + threads - 1) / threads);
  }

  int partitionOf(int worker, int workers) {
    return (int) ((long) worker * partitions(workers) / workers);
  }

  /** A partition's workers end where those of the next begin. */
  int firstWorker(int partition, int workers) {
    int partitions = partitions(workers);
    return (int) (((long) partition * workers + partitions - 1) / partitions);
  }
}
