package org.dualsplit.internal.spark.engine;

/** Spark gave up a job for a reason that another attempt would meet again. */
public final class SparkJobException extends IllegalStateException {
  private static final long serialVersionUID = 1;

  SparkJobException(String reason, Throwable cause) {
    super("Spark gave up a job: " + reason, cause);
  }
}
