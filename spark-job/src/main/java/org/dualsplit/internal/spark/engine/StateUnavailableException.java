package org.dualsplit.internal.spark.engine;

import org.jspecify.annotations.Nullable;

/** A task did not find its partition's state, or not the version that it needs. */
final class StateUnavailableException extends RuntimeException {
  private static final long serialVersionUID = 1;

  final int partition;

  /** The claim of another executor, where Spark ran the task away from the state; else null. */
  final @Nullable String claimedBy;

  StateUnavailableException(int partition, @Nullable String claimedBy, String what) {
    super("the state of partition " + partition + " " + what, null, false, false);
    this.partition = partition;
    this.claimedBy = claimedBy;
  }
}
