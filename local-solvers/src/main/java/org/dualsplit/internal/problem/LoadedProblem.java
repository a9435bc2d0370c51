package org.dualsplit.internal.problem;

import org.dualsplit.internal.runtime.Workers;

/** A valid problem that workers hold but that is not yet cut into partitions. */
public interface LoadedProblem extends AutoCloseable {
  ProblemSummary summary();

  /** Cuts the problem, once, into {@code parts} local problems, of which some may be empty. */
  Workers<LocalProblem> partition(int parts);

  @Override
  void close();
}
