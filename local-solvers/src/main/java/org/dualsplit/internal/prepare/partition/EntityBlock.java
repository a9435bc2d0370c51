package org.dualsplit.internal.prepare.partition;

import java.io.Serializable;

/**
 * The attributes of some variables or rows, as sent to a partition.
 *
 * @param rank the sort key of each one's subsystem
 * @param home the partition that each one belongs to
 */
record EntityBlock(
    AttributeTable attributes,
    long[] ids,
    long[] subsystem,
    long[] rank,
    long[] home,
    KeyedSparseMatrix changes,
    KeyedSparseMatrix starts)
    implements Serializable {

  /** Variables with their coefficients, and their other matrices in {@link ProblemShard}. */
  record VariableMessage(
      EntityBlock entities,
      KeyedSparseMatrix coefficients,
      KeyedSparseMatrix cross,
      KeyedSparseMatrix steps,
      KeyedSparseMatrix coefficientChanges)
      implements Serializable {}

  /**
   * Rows, without coefficients, which travel with the variables.
   *
   * @param holders for those that the receiver owns, the partitions that hold them as ghosts
   */
  record RowMessage(EntityBlock entities, byte[] kind, boolean[] equality, PartitionSets holders)
      implements Serializable {}

  int size() {
    return ids.length;
  }
}
