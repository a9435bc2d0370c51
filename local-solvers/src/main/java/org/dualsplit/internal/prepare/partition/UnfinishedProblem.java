package org.dualsplit.internal.prepare.partition;

import org.dualsplit.internal.prepare.slack.LinearPenalties;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.util.LongIndex;
import org.jspecify.annotations.Nullable;

/**
 * A local problem that still lacks the coefficients that were stored by row, and the slacks of
 * linear penalties.
 *
 * @param variableIds the problem-wide ids of the variables held
 * @param variablePenalties the linear penalties, like {@code rowPenalties}; null where the problem
 *     has none
 */
record UnfinishedProblem(
    LocalProblem problem,
    PieceBuilder pieces,
    long[] variableIds,
    double @Nullable [] variablePenalties,
    double[] rowPenalties)
    implements SizedState {
  /** Where partitions have pieces, they must have exchanged their requests. */
  LocalProblem finish(int self) {
    LocalProblem whole =
        pieces.isEmpty() ? problem : pieces.addTo(problem, LongIndex.of(variableIds)::find);
    return variablePenalties == null
        ? whole
        : LinearPenalties.rewrite(whole, self, variablePenalties, rowPenalties);
  }

  @Override
  public long bytes() {
    return problem.bytes() + pieces.bytes() + 8L * variableIds.length;
  }
}
