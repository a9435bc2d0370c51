package org.dualsplit.internal.spark.engine;

import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.apache.spark.HashPartitioner;
import org.apache.spark.Partition;
import org.apache.spark.Partitioner;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.rdd.RDD;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.Tuple2;
import scala.collection.Iterator;

/**
 * The states of a set of workers as a pair RDD: partition p holds the one record (p, state). Its
 * parent is the {@link ExecutorPlacement}'s, so Spark runs each task on the executor that has the
 * state.
 */
final class StateRdd extends RDD<Tuple2<Integer, PartitionState>> {
  private static final long serialVersionUID = 1;

  private final RDD<String> executorIds;
  private final UUID lineage;
  private final int partitions;
  private transient @Nullable RDD<Tuple2<Integer, MessageBlock>> noMessages;

  /** The set takes the first {@code partitions} of the placement. */
  StateRdd(RDD<String> executorIds, UUID lineage, int partitions) {
    super(executorIds, ScalaInterop.anyTag());
    this.executorIds = executorIds;
    this.lineage = lineage;
    this.partitions = partitions;
    setName("DualSplit workers");
  }

  /** An empty inbox for each partition. */
  RDD<Tuple2<Integer, MessageBlock>> noMessages() {
    if (noMessages == null) {
      noMessages =
          JavaSparkContext.fromSparkContext(context())
              .<Tuple2<Integer, MessageBlock>>parallelize(List.of(), partitions)
              .rdd();
    }
    return noMessages;
  }

  @Override
  public Option<Partitioner> partitioner() {
    return Option.apply(new HashPartitioner(partitions));
  }

  @Override
  public Partition[] getPartitions() {
    return Arrays.copyOf(executorIds.partitions(), partitions);
  }

  @Override
  public Iterator<Tuple2<Integer, PartitionState>> compute(Partition split, TaskContext task) {
    int partition = split.index();
    String claim = executorIds.iterator(split, task).next();
    if (!StateStore.holds(claim)) {
      throw new StateUnavailableException(partition, claim, "is on another executor");
    }
    return ScalaInterop.toScala(
        List.of(new Tuple2<>(partition, StateStore.get(lineage, partition))).iterator());
  }
}
