package org.dualsplit.internal.metric;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.dualsplit.internal.linalg.Symmetric;
import org.dualsplit.internal.model.Settings;
import org.dualsplit.internal.sdp.Inequality;
import org.dualsplit.internal.sdp.Semidefinite;
import org.dualsplit.internal.sdp.Unknowns;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** Section 6.2: minimise trace L subject to Q ⪯ L. */
record Trace() implements Fit {

  /** Each iteration finds the eigenvalues of matrices of this order. */
  private static final int MOST_RANK = 400;

  /** Summing local metrics loses far more than this gap does. */
  private static final double LOCAL_GAP = 1e-4;

  /** The gap for a whole problem, whose metric is then optimal in effect. */
  private static final double WHOLE_GAP = 1e-6;

  @Override
  public Settings.Structure structure(Settings.Structure asked) {
    return asked == Settings.Structure.AUTO ? Settings.Structure.BLOCK : asked;
  }

  @Override
  public int mostWholeRows() {
    return Condition.MOST_ROWS;
  }

  @Override
  public double work(Patch patch) {
    double rank = Math.min(patch.height(), patch.width());
    double entries = (double) patch.height() * patch.width();
    return rank > MOST_RANK || entries > 2e7 ? Double.POSITIVE_INFINITY : 200 * entries * rank;
  }

  @Override
  public String limits() {
    return "subsystems with up to " + MOST_RANK + " variables or rows; use --metric block";
  }

  @Override
  public Majorant fit(Patch patch, boolean whole) {
    if (!whole || Unknowns.count(patch.start()) > Condition.MOST_UNKNOWNS) {
      return new TraceIteration(patch).run(whole ? WHOLE_GAP : LOCAL_GAP);
    }
    Patch.Rescaled g = Patch.Rescaled.of(patch);
    DMatrixRMaj minusQ = Symmetric.outer(g.root());
    CommonOps_DDRM.changeSign(minusQ);
    double total = Arrays.stream(g.norms()).map(norm -> norm * norm).sum();
    double above = 2 * Symmetric.squaredNorm(g.root());
    Unknowns unknowns = new Unknowns(patch.start());
    Semidefinite.Solution solution =
        Semidefinite.minimise(
            unknowns,
            unknowns.of(i -> g.norms()[i] * g.norms()[i] / total, 0),
            List.of(Inequality.of(minusQ, 1, 0, CommonOps_DDRM.identity(patch.height()))),
            unknowns.of(i -> above, 0));
    return Majorant.touching(
        g, Majorant.blocks(unknowns, solution.y(), patch.start()), solution.gap(), false);
  }

  @Override
  public String describe(long patches, long singular, double gap) {
    return String.format(
        Locale.ROOT,
        "%d trace program%s, optimality gap %.1e",
        patches,
        patches == 1 ? "" : "s",
        gap);
  }
}
