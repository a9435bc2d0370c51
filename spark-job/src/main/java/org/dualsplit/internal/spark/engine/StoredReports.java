package org.dualsplit.internal.spark.engine;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.storage.StorageLevel;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.Task;
import org.dualsplit.internal.runtime.Workers;

/**
 * Workers' reports, kept for the caller's own Spark jobs after the workers are gone. They cannot be
 * computed again, so they are stored where a lost executor does not take them along.
 */
public final class StoredReports<R> implements AutoCloseable {
  private final JavaRDD<byte[]> packed;
  private final Runnable release;

  private StoredReports(JavaRDD<byte[]> packed, Runnable release) {
    this.packed = packed;
    this.release = release;
  }

  /** Keeps small reports as a broadcast, which the driver serves to any executor. */
  public static <R> StoredReports<R> onDriver(JavaSparkContext context, List<R> all) {
    Broadcast<byte[]> reports = context.broadcast(Serialization.pack(all));
    JavaRDD<byte[]> packed =
        context
            .parallelize(List.of(0), 1)
            .flatMap(
                unused ->
                    Serialization.<List<R>>unpack(reports.value()).stream()
                        .map(Serialization::pack)
                        .iterator());
    return new StoredReports<>(packed, reports::destroy);
  }

  /** Keeps reports on two executors, and in the session's checkpoint directory if it has one. */
  public static <S extends SizedState, R> StoredReports<R> onExecutors(
      JavaSparkContext context, Workers<S> workers, Task.Report<S, R> report) {
    SparkWorkers<S> onSpark = (SparkWorkers<S>) workers;
    boolean replicated = ClusterResources.executors(context.sc()) > 1;
    JavaRDD<byte[]> packed =
        onSpark
            .reportsRdd(report)
            .setName("DualSplit results")
            .persist(replicated ? StorageLevel.DISK_ONLY_2() : StorageLevel.DISK_ONLY());
    StoredReports<R> stored = new StoredReports<>(packed, () -> remove(packed));
    try {
      if (context.getCheckpointDir().isPresent()) {
        packed.checkpoint();
      }
      onSpark.materialise(packed.rdd());
      return stored;
    } catch (RuntimeException | Error e) {
      stored.close();
      throw e;
    }
  }

  private static void remove(JavaRDD<byte[]> packed) {
    packed.unpersist(packed.context().isLocal());
    if (packed.getCheckpointFile().isPresent()) {
      Path folder = new Path(packed.getCheckpointFile().get());
      try {
        folder.getFileSystem(packed.context().hadoopConfiguration()).delete(folder, true);
      } catch (IOException e) {
        throw new UncheckedIOException("cannot remove " + folder, e);
      }
    }
  }

  public JavaRDD<R> reports() {
    return packed.map(Serialization::<R>unpack);
  }

  /**
   * A small part of each report, on the driver. It travels packed, as Spark's own serialiser may
   * not know it.
   */
  public <T> List<T> collect(Job.Selector<R, T> part) {
    return reports().map(report -> Serialization.pack(part.of(report))).collect().stream()
        .map(Serialization::<T>unpack)
        .toList();
  }

  @Override
  public void close() {
    if (!packed.context().isStopped()) {
      release.run();
    }
  }
}
