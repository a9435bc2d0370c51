package org.dualsplit.internal.method.dual;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.math.kernel.BlockSparseMatrix;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.ConstraintMatrix;
import org.dualsplit.internal.method.HaloExchange;
import org.dualsplit.internal.method.Iterate;
import org.dualsplit.internal.method.ScenarioPanelPool;
import org.dualsplit.internal.method.metric.DualProblem;
import org.dualsplit.internal.method.metric.FactoredMetric;
import org.dualsplit.internal.method.primal.DualisedRows;
import org.dualsplit.internal.method.primal.LagrangianMinimiser;
import org.dualsplit.internal.problem.PieceTerm;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.jspecify.annotations.Nullable;

/** The duals of a panel, and the Lagrangian's minimiser x and the activities A x at those duals. */
final class DualPoint implements Iterate {
  private static final long serialVersionUID = 1;

  final CommonWorkerState worker;
  final DualisedRows rows;
  final FactoredMetric metric;
  final LagrangianMinimiser primal;
  final double[] duals;
  final double[] activity;
  final double[] lower;
  final double[] upper;

  /** The diagonal of Q at this point; empty unless the metric is adaptive. */
  final double[] curvatureDiagonal;

  private final double[] sensitivity;
  private final int steps;
  private @Nullable PolishedPoint polished;

  /** Takes over from the worker's {@link StartingPoint}. */
  private DualPoint(DualProblem problem, boolean adaptive) {
    worker = problem.worker();
    rows = problem.rows();
    metric = problem.metric();
    steps = worker.problem().steps();
    ScenarioPanelPool panels = worker.panels();
    Iterate start = worker.iterate();
    primal = new LagrangianMinimiser(worker, problem.relaxation(), start.values(worker));
    lower = rows.lower(worker);
    upper = rows.upper(worker);
    double[] multipliers = panels.allocate(worker.problem().rows().count() * steps);
    start.multipliers(worker, multipliers);
    duals = rows.gather(worker, multipliers, null, 0);
    if (duals != multipliers) {
      panels.release(multipliers);
    }
    for (int i = 0; i < rows.own() * worker.lanes(); i++) {
      duals[i] = ScalarFunctions.admissible(duals[i], lower[i], upper[i]);
    }
    activity = panels.allocate(rows.held());
    curvatureDiagonal = adaptive ? panels.allocate(rows.held()) : new double[0];
    sensitivity =
        adaptive
            ? panels.allocate(worker.problem().variables().count() * steps)
            : curvatureDiagonal;
  }

  /** Makes a worker's point, which checks then measure. */
  static DualPoint start(DualState state, boolean adaptive) {
    DualPoint point = state.point.set(new DualPoint(state.problem, adaptive));
    point.worker.setIterate(point);
    return point;
  }

  /**
   * Adds to a job the primal step, (24) or (27), and A x. This is where duals cross partitions.
   *
   * @param summed true where some rows are too wide for one partition, and are summed by a second
   *     exchange
   */
  static void primalStep(Job<DualPoint> job, boolean summed) {
    job.then(DualPoint::sendDuals)
        .exchange()
        .then(DualPoint::receiveDuals)
        .then(DualPoint::minimiseLagrangian)
        .exchangeIf(summed)
        .then(DualPoint::addPartialActivities);
  }

  PolishedPoint polished() {
    if (polished == null) {
      polished = new PolishedPoint(worker, this);
    }
    return polished;
  }

  private void sendDuals(Mailbox mailbox) {
    worker.setIterate(this);
    rows.matrix().halo().sendCopies(duals, steps * worker.lanes(), mailbox);
  }

  private void receiveDuals(Mailbox mailbox) {
    rows.matrix().halo().receiveCopies(duals, steps * worker.lanes(), mailbox);
  }

  private void minimiseLagrangian(Mailbox mailbox) {
    int lanes = worker.lanes();
    ConstraintMatrix matrix = rows.matrix();

    matrix.multiplyTransposed(
        BlockSparseMatrix.CoefficientForm.SIGNED, duals, primal.dualSlope, lanes);
    primal.minimise(lanes);
    matrix.multiply(BlockSparseMatrix.CoefficientForm.SIGNED, primal.x, activity, lanes);
    matrix
        .halo()
        .sendPartials(HaloExchange.RowSet.SUMMED_ROWS, 0, activity, steps * lanes, mailbox);
    if (curvatureDiagonal.length > 0) {
      primal.sensitivity(sensitivity, lanes);
      matrix.multiply(
          BlockSparseMatrix.CoefficientForm.SQUARED, sensitivity, curvatureDiagonal, lanes);
      matrix
          .halo()
          .sendPartials(
              HaloExchange.RowSet.SUMMED_ROWS, 1, curvatureDiagonal, steps * lanes, mailbox);
    }
  }

  private void addPartialActivities(Mailbox mailbox) {
    int lanes = worker.lanes();
    rows.matrix()
        .halo()
        .addPartials(
            HaloExchange.RowSet.SUMMED_ROWS, 0, PieceTerm.SIGNED, activity, steps * lanes, mailbox);
    rows.matrix()
        .halo()
        .addPartials(
            HaloExchange.RowSet.SUMMED_ROWS,
            1,
            PieceTerm.SQUARED,
            curvatureDiagonal,
            steps * lanes,
            mailbox);
  }

  /** The own rows that are not hard equalities, as row · steps + step. */
  int[] inequalityRows() {
    IntArrayList cells = new IntArrayList();
    for (int row = 0; row < rows.problem().rows().own(); row++) {
      for (int t = 0; t < steps && !rows.isHardEquality(row); t++) {
        cells.add(row * steps + t);
      }
    }
    return cells.toIntArray();
  }

  /** 1 / penalty of a row at any step; 0 for a hard one. */
  double softness(int cell) {
    double penalty = rows.problem().rows().penalty()[cell / steps];
    return penalty > 0 ? 1 / penalty : 0;
  }

  @Override
  public double[] values(CommonWorkerState worker) {
    return primal.x;
  }

  @Override
  public void multipliers(CommonWorkerState worker, double[] out) {
    primal.keptMultipliers(out, worker.lanes());
    rows.scatter(duals, out, worker.lanes());
  }
}
