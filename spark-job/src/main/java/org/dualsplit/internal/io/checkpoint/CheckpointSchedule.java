package org.dualsplit.internal.io.checkpoint;

/** When to take a checkpoint, so that all of them cost under a tenth of the run. */
public final class CheckpointSchedule {
  /** More than ten, which leaves room for a checkpoint that is costlier than the one before. */
  private static final double WORK_PER_COST = 15;

  /** A cautious guess, for the first checkpoint only. */
  private static final double BYTES_PER_SECOND = 50e6;

  private final double minSeconds;
  private double due;

  /** Times are in seconds from any one origin. */
  public CheckpointSchedule(double minSeconds, double bytes, double now) {
    this.minSeconds = minSeconds;
    due = now + pause(bytes / BYTES_PER_SECOND);
  }

  public boolean isDue(double now) {
    return now >= due;
  }

  public void taken(double began, double ended) {
    due = ended + pause(ended - began);
  }

  private double pause(double cost) {
    return Math.max(minSeconds, WORK_PER_COST * cost);
  }
}
