package org.dualsplit.internal.dual;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.dualsplit.internal.engine.Crew;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.metric.FactoredMetric;
import org.dualsplit.internal.part.Part;
import org.jspecify.annotations.Nullable;

/**
 * L-BFGS on the dual, with the metric L as its first model of the Hessian. Workers hold the vectors
 * and report inner products. The driver runs the two-loop recursion and the line search on those
 * alone, each scenario on its own, and sends back the weights of the next step.
 */
public final class QuasiNewton implements DualMethod {

  private final Crew<Memory> crew;
  private final Setup setup;
  private List<Search> searches;
  private double[] model = new double[0];
  private final int ring;

  private int moves;

  public QuasiNewton(Crew<DualState> crew, Setup setup, int lanes) {
    this.crew = crew.select(state -> state.quasiNewton.get());
    this.setup = setup;

    ring = setup.metric().close() ? QuasiNewtonTuning.MAX_PAIRS : QuasiNewtonTuning.FEW_PAIRS;
    searches = Stream.generate(() -> new Search(ring)).limit(lanes).toList();
    boolean adaptive = setup.adaptive();
    crew.defer((state, mail) -> state.quasiNewton.set(new Memory(state, adaptive)));
  }

  @Override
  public double[] round(boolean[] live) {
    int lanes = live.length;
    // The driver chooses each lane's step from the last round's inner products.
    Move move = model.length == 0 ? null : decide(live);

    // Workers take it, exchange the duals and minimise the Lagrangian.
    Job<Memory> round = stepAndMinimise(move);

    // The gradient g, then L⁻¹g, then the inner products with the stored pairs.
    round.then((memory, mail) -> memory.plain.findGradient(lanes));
    FactoredMetric.applyInverse(round.select(Memory::metricOperands), setup.metric().spans());
    model = round.sum((memory, mail) -> memory.observe(move));

    double[] residuals = new double[lanes];
    Arrays.setAll(
        residuals,
        k ->
            Math.sqrt(
                Math.abs(model[Model.RESIDUAL * lanes + k]) + model[Model.DRIFT * lanes + k]));
    return residuals;
  }

  @Override
  public void lastRound(boolean[] live) {
    stepAndMinimise(model.length == 0 ? null : decide(live)).run();
  }

  private Job<Memory> stepAndMinimise(@Nullable Move move) {
    Job<Memory> job = crew.job();
    if (move != null) {
      job.then((memory, mail) -> memory.step(move));
    }
    DualPoint.primalStep(job.select(memory -> memory.point), setup.summed());
    return job;
  }

  private Move decide(boolean[] live) {
    int lanes = live.length;
    int filled = Math.min(moves, ring);
    Move move =
        new Move(
            moves % ring,
            filled,
            new double[(1 + 2 * filled) * lanes],
            new boolean[lanes],
            new boolean[lanes]);
    for (int k = 0; k < lanes; k++) {
      if (live[k]) {
        searches.get(k).decide(model, k, Math.floorMod(moves - 1, ring), move);
      }
    }
    moves++;
    return move;
  }

  @Override
  public void narrow(int[] kept) {
    double[] old = model;
    int lanes = searches.size();
    model = new double[old.length / lanes * kept.length];
    Arrays.setAll(model, i -> old[i / kept.length * lanes + kept[i % kept.length]]);
    searches = Arrays.stream(kept).mapToObj(searches::get).toList();
  }

  /** A worker's side of the method. */
  static final class Memory implements Serializable {
    private static final long serialVersionUID = 1;

    private final Part part;
    private final DualPoint point;
    private final PlainSecants plain;
    private final BoundedSecants bounded;

    Memory(DualState state, boolean adaptive) {
      point = DualPoint.start(state, adaptive);
      part = point.part;
      int[] cells = point.boundedRows();
      plain = new PlainSecants(part, point, cells);
      bounded = new BoundedSecants(part, point, cells);
    }

    FactoredMetric.Operands metricOperands() {
      return new FactoredMetric.Operands(point.metric, plain.gradient, plain.spare, part.lanes());
    }

    void step(Move move) {
      point.primal.recentre(move.recentre());
      plain.step(part, move);
      bounded.step(part, move);
    }

    double[] observe(@Nullable Move move) {
      int lanes = part.lanes();
      double[] model = plain.observe(part, move);

      bounded.observe(part, move, model);
      double[] lagrangian = point.primal.lagrangian(lanes);
      for (int k = 0; k < lanes; k++) {
        model[Model.MAGNITUDE * lanes + k] =
            Math.abs(model[Model.VALUE * lanes + k]) + Math.abs(lagrangian[k]);
        model[Model.VALUE * lanes + k] -= lagrangian[k];
      }
      System.arraycopy(point.primal.drift(lanes), 0, model, Model.DRIFT * lanes, lanes);
      return model;
    }
  }
}
