package org.dualsplit.internal.method.dual;

import org.dualsplit.internal.math.kernel.BlockSparseMatrix;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.ConstraintMatrix;
import org.dualsplit.internal.method.Iterate;
import org.dualsplit.internal.runtime.Mailbox;

/**
 * A dual method's point, corrected for the proximal term. That term leaves a gradient on each
 * regularised variable, which meets the tolerance long after the constraints do. For most variables
 * a short move removes it. A strongly regularised (stiff) variable would have to move far, so the
 * duals move instead, by the least that cancels its gradient.
 */
final class PolishedPoint implements Iterate {
  private static final long serialVersionUID = 1;

  private final DualPoint point;
  private final ProximalGradientCorrection correction;
  private final double[] duals;
  private final double[] values;

  PolishedPoint(CommonWorkerState worker, DualPoint point) {
    this.point = point;
    correction = new ProximalGradientCorrection(worker, point.rows, point.primal);
    duals = worker.panels().allocate(point.rows.held());
    values =
        worker.panels().allocate(worker.problem().variables().count() * worker.problem().steps());
  }

  void moveDuals(Mailbox mailbox) {
    CommonWorkerState worker = point.worker;
    System.arraycopy(point.duals, 0, duals, 0, point.rows.own() * worker.lanes());
    correction.cancel(point.primal, duals, worker.lanes());
    point
        .rows
        .matrix()
        .halo()
        .sendCopies(duals, worker.problem().steps() * worker.lanes(), mailbox);
  }

  void moveValues(Mailbox mailbox) {
    CommonWorkerState worker = point.worker;
    ConstraintMatrix matrix = point.rows.matrix();
    matrix.halo().receiveCopies(duals, worker.problem().steps() * worker.lanes(), mailbox);
    matrix.multiplyTransposed(
        BlockSparseMatrix.CoefficientForm.SIGNED, duals, values, worker.lanes());
    point.primal.minimiseUnregularised(values, worker.lanes());
    worker.setIterate(this);
  }

  @Override
  public double[] values(CommonWorkerState worker) {
    return values;
  }

  @Override
  public void multipliers(CommonWorkerState worker, double[] out) {
    point.rows.scatter(duals, out, worker.lanes());
  }
}
