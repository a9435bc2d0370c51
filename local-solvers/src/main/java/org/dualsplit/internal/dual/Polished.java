package org.dualsplit.internal.dual;

import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.kernel.Bundles;
import org.dualsplit.internal.part.Coupling;
import org.dualsplit.internal.part.Iterate;
import org.dualsplit.internal.part.Part;

/**
 * A dual method's point, corrected for the proximal term. That term leaves a gradient on each
 * regularised variable, which meets the tolerance long after the constraints do. For most variables
 * a short move removes it. A strongly regularised (stiff) variable would have to move far, so the
 * duals move instead, by the least that cancels its gradient.
 */
final class Polished implements Iterate {
  private static final long serialVersionUID = 1;

  private final DualPoint point;
  private final Slopes slopes;
  private final double[] duals;
  private final double[] values;

  Polished(Part part, DualPoint point) {
    this.point = point;
    slopes = new Slopes(part, point.rows, point.primal);
    duals = part.panels().allocate(point.rows.held());
    values = part.panels().allocate(part.share().variables().count() * part.share().steps());
  }

  void moveDuals(Mail mail) {
    Part part = point.part;
    System.arraycopy(point.duals, 0, duals, 0, point.rows.own() * part.lanes());
    slopes.cancel(point.primal, duals, part.lanes());
    point.rows.coupling().halo().sendCopies(duals, part.share().steps() * part.lanes(), mail);
  }

  void moveValues(Mail mail) {
    Part part = point.part;
    Coupling coupling = point.rows.coupling();
    coupling.halo().receiveCopies(duals, part.share().steps() * part.lanes(), mail);
    coupling.pull(Bundles.Form.SIGNED, duals, values, part.lanes());
    point.primal.minimiseUnlifted(values, part.lanes());
    part.setIterate(this);
  }

  @Override
  public double[] values(Part part) {
    return values;
  }

  @Override
  public void multipliers(Part part, double[] out) {
    point.rows.scatter(duals, out, part.lanes());
  }
}
