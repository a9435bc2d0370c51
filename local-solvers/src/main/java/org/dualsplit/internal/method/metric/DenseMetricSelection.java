package org.dualsplit.internal.method.metric;

import java.io.Serializable;
import org.dualsplit.internal.problem.Settings;

/** One of section 6's ways to choose L for a small, dense term of Q. */
interface DenseMetricSelection extends Serializable {
  /** The structure that is used, given the one asked for. */
  Settings.Structure structure(Settings.Structure asked);

  /** The most rows of a problem that is treated whole. */
  int maxWholeRows();

  /** The flops that {@link #fit} takes, roughly; infinite past {@link #limits}. */
  double estimatedFlops(DenseCurvatureTerm term);

  /** The sizes past which it refuses, and what to use instead. */
  String limits();

  /** {@code whole} is true where this term is all of Q, and so can be given more time. */
  BlockDiagonalMajorant fit(DenseCurvatureTerm term, boolean whole);

  /** What was solved, for the record of the run. */
  String describe(long termCount, long singular, double gap);
}
