package org.dualsplit.internal.spark.engine;

/** A task did not find its partition's state, or not the version that it needs. */
final class StateUnavailableException extends RuntimeException {
  private static final long serialVersionUID = 1;

  final int partition;

  /** True where the state is intact, but Spark ran the task on another executor. */
  final boolean elsewhere;

  StateUnavailableException(int partition, boolean elsewhere, String what) {
    super("the state of partition " + partition + " " + what, null, false, false);
    this.partition = partition;
    this.elsewhere = elsewhere;
  }
}
