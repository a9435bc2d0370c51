package org.dualsplit.internal.partition;

import java.io.Serializable;

/**
 * Some variables or rows on their way to a partition.
 *
 * @param rank that of each one's subsystem
 * @param home the partition that each one belongs to
 */
record Cargo(
    Sheet sheet,
    long[] ids,
    long[] subsystem,
    long[] rank,
    long[] home,
    Relation changes,
    Relation starts)
    implements Serializable {

  /** Variables with their whole columns. */
  record OfVariables(Cargo cargo, Relation coefficients, Relation cross) implements Serializable {}

  /**
   * Rows.
   *
   * @param holders for those that the receiver owns, the partitions that hold them as ghosts
   */
  record OfRows(Cargo cargo, byte[] kind, boolean[] equality, PartSets holders)
      implements Serializable {}

  int size() {
    return ids.length;
  }
}
