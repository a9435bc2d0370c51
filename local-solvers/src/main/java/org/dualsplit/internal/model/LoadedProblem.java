package org.dualsplit.internal.model;

import org.dualsplit.internal.engine.Workers;

/** A valid problem that workers hold but that is not yet cut into partitions. */
public interface LoadedProblem extends AutoCloseable {
  Summary summary();

  /** Cuts the problem, once, into {@code parts} local problems, of which some may be empty. */
  Workers<Share> partition(int parts);

  @Override
  void close();
}
