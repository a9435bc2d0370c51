package org.dualsplit.internal.dual;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.kernel.Bundles;
import org.dualsplit.internal.metric.DualProblem;
import org.dualsplit.internal.metric.FactoredMetric;
import org.dualsplit.internal.part.Coupling;
import org.dualsplit.internal.part.Halo;
import org.dualsplit.internal.part.Iterate;
import org.dualsplit.internal.part.Panels;
import org.dualsplit.internal.part.Part;
import org.dualsplit.internal.part.Scalar;
import org.dualsplit.internal.primal.DualRows;
import org.dualsplit.internal.primal.Primal;
import org.jspecify.annotations.Nullable;

/** The duals of a panel, and the primal point and activities that answer them. */
final class DualPoint implements Iterate {
  private static final long serialVersionUID = 1;

  final Part part;
  final DualRows rows;
  final FactoredMetric metric;
  final Primal primal;
  final double[] duals;
  final double[] activity;
  final double[] lower;
  final double[] upper;

  /** The diagonal of Q at this point; empty unless the metric is adaptive. */
  final double[] response;

  private final double[] sensitivity;
  private final int steps;
  private @Nullable Polished polished;

  /** Takes over from the worker's {@link Start}. */
  private DualPoint(DualProblem problem, boolean adaptive) {
    part = problem.part();
    rows = problem.rows();
    metric = problem.metric();
    steps = part.share().steps();
    Panels panels = part.panels();
    Iterate start = part.iterate();
    primal = new Primal(part, problem.relaxation(), start.values(part));
    lower = rows.lower(part);
    upper = rows.upper(part);
    double[] multipliers = panels.allocate(part.share().rows().count() * steps);
    start.multipliers(part, multipliers);
    duals = rows.gather(part, multipliers, null, 0);
    if (duals != multipliers) {
      panels.release(multipliers);
    }
    for (int i = 0; i < rows.own() * part.lanes(); i++) {
      duals[i] = Scalar.admissible(duals[i], lower[i], upper[i]);
    }
    activity = panels.allocate(rows.held());
    response = adaptive ? panels.allocate(rows.held()) : new double[0];
    sensitivity = adaptive ? panels.allocate(part.share().variables().count() * steps) : response;
  }

  /** Makes a worker's point, which checks then measure. */
  static DualPoint start(DualState state, boolean adaptive) {
    DualPoint point = state.point.set(new DualPoint(state.problem, adaptive));
    point.part.setIterate(point);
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

  Polished polished() {
    if (polished == null) {
      polished = new Polished(part, this);
    }
    return polished;
  }

  private void sendDuals(Mail mail) {
    part.setIterate(this);
    rows.coupling().halo().sendCopies(duals, steps * part.lanes(), mail);
  }

  private void receiveDuals(Mail mail) {
    rows.coupling().halo().receiveCopies(duals, steps * part.lanes(), mail);
  }

  private void minimiseLagrangian(Mail mail) {
    int lanes = part.lanes();
    Coupling coupling = rows.coupling();

    coupling.pull(Bundles.Form.SIGNED, duals, primal.pull, lanes);
    primal.minimise(lanes);
    coupling.activity(Bundles.Form.SIGNED, primal.x, activity, lanes);
    coupling.halo().sendPartials(Halo.Over.SUMMED_ROWS, 0, activity, steps * lanes, mail);
    if (response.length > 0) {
      primal.sensitivity(sensitivity, lanes);
      coupling.activity(Bundles.Form.SQUARED, sensitivity, response, lanes);
      coupling.halo().sendPartials(Halo.Over.SUMMED_ROWS, 1, response, steps * lanes, mail);
    }
  }

  private void addPartialActivities(Mail mail) {
    int lanes = part.lanes();
    rows.coupling().halo().addPartials(Halo.Over.SUMMED_ROWS, 0, activity, steps * lanes, mail);
    rows.coupling().halo().addPartials(Halo.Over.SUMMED_ROWS, 1, response, steps * lanes, mail);
  }

  /** The own rows that are not plain equalities, as row · steps + step. */
  int[] boundedRows() {
    IntArrayList cells = new IntArrayList();
    for (int row = 0; row < rows.share().rows().own(); row++) {
      for (int t = 0; t < steps && !rows.isPlain(row); t++) {
        cells.add(row * steps + t);
      }
    }
    return cells.toIntArray();
  }

  /** 1 / penalty of a row at any step; 0 for a hard one. */
  double softness(int cell) {
    double penalty = rows.share().rows().penalty()[cell / steps];
    return penalty > 0 ? 1 / penalty : 0;
  }

  @Override
  public double[] values(Part part) {
    return primal.x;
  }

  @Override
  public void multipliers(Part part, double[] out) {
    primal.keptMultipliers(out, part.lanes());
    rows.scatter(duals, out, part.lanes());
  }
}
