package org.dualsplit.internal.spark.engine;

import java.util.Objects;

/** Marks an exception as thrown by DualSplit's own code in a task, not by Spark or the cluster. */
final class TaskFailedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  TaskFailedException(RuntimeException cause) {
    super(cause);
  }

  RuntimeException original() {
    return (RuntimeException) Objects.requireNonNull(getCause());
  }
}
