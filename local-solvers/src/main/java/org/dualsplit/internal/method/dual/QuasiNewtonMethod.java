package org.dualsplit.internal.method.dual;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.metric.FactoredMetric;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.jspecify.annotations.Nullable;

/**
 * L-BFGS on the dual, with the metric L as its first model of the Hessian. Workers hold the vectors
 * and report inner products. The driver runs the two-loop recursion and the line search on those
 * alone, each scenario on its own, and sends back the weights of the next step.
 */
public final class QuasiNewtonMethod implements DualMethod {

  private static final long serialVersionUID = 1;

  private final DualSetup setup;
  private List<LbfgsLineSearch> searches;
  private double[] innerProducts = new double[0];
  private final int maxPairs;

  private int moves;

  public QuasiNewtonMethod(WorkerGroup<DualState> workers, DualSetup setup, int lanes) {

    this.setup = setup;

    maxPairs =
        setup.metric().nearlyExact() ? QuasiNewtonTuning.MAX_PAIRS : QuasiNewtonTuning.FEW_PAIRS;
    searches = Stream.generate(() -> new LbfgsLineSearch(maxPairs)).limit(lanes).toList();
    boolean adaptive = setup.adaptive();
    workers.defer((state, mailbox) -> state.quasiNewton.set(new LbfgsMemory(state, adaptive)));
  }

  @Override
  public double[] round(WorkerGroup<DualState> workers, boolean[] live) {
    int lanes = live.length;
    // The driver chooses each lane's step from the last round's inner products.
    LbfgsStep move = innerProducts.length == 0 ? null : decide(live);

    // Workers take it, exchange the duals and minimise the Lagrangian.
    Job<LbfgsMemory> round = stepAndMinimise(workers, move);

    // The gradient g, then L⁻¹g, then the inner products with the stored pairs.
    round.then((memory, mailbox) -> memory.equalities.findGradient(lanes));
    FactoredMetric.applyInverse(
        round.select(LbfgsMemory::metricOperands), setup.metric().complementLevels());
    innerProducts = round.sum((memory, mailbox) -> memory.innerProducts(move));

    double[] residuals = new double[lanes];
    Arrays.setAll(
        residuals,
        k ->
            Math.sqrt(
                Math.abs(innerProducts[LbfgsInnerProducts.RESIDUAL * lanes + k])
                    + innerProducts[LbfgsInnerProducts.DRIFT * lanes + k]));
    return residuals;
  }

  @Override
  public void lastRound(WorkerGroup<DualState> workers, boolean[] live) {
    stepAndMinimise(workers, innerProducts.length == 0 ? null : decide(live)).run();
  }

  private Job<LbfgsMemory> stepAndMinimise(
      WorkerGroup<DualState> workers, @Nullable LbfgsStep move) {
    Job<LbfgsMemory> job = workers.job().select(state -> state.quasiNewton.get());
    if (move != null) {
      job.then((memory, mailbox) -> memory.step(move));
    }
    DualPoint.primalStep(job.select(memory -> memory.point), setup.summed());
    return job;
  }

  private LbfgsStep decide(boolean[] live) {
    int lanes = live.length;
    int filled = Math.min(moves, maxPairs);
    LbfgsStep move =
        new LbfgsStep(
            moves % maxPairs,
            filled,
            new double[(1 + 2 * filled) * lanes],
            new boolean[lanes],
            new boolean[lanes]);
    for (int k = 0; k < lanes; k++) {
      if (live[k]) {
        searches.get(k).decide(innerProducts, k, Math.floorMod(moves - 1, maxPairs), move);
      }
    }
    moves++;
    return move;
  }

  @Override
  public void narrow(int[] kept) {
    double[] old = innerProducts;
    int lanes = searches.size();
    innerProducts = new double[old.length / lanes * kept.length];
    Arrays.setAll(innerProducts, i -> old[i / kept.length * lanes + kept[i % kept.length]]);
    searches = Arrays.stream(kept).mapToObj(searches::get).toList();
  }

  /** A worker's side of the method. */
  static final class LbfgsMemory implements Serializable {
    private static final long serialVersionUID = 1;

    private final CommonWorkerState worker;
    private final DualPoint point;
    private final LbfgsEqualityPairs equalities;
    private final LbfgsInequalityPairs inequalities;

    LbfgsMemory(DualState state, boolean adaptive) {
      point = DualPoint.start(state, adaptive);
      worker = point.worker;
      int[] cells = point.inequalityRows();
      equalities = new LbfgsEqualityPairs(worker, point, cells);
      inequalities = new LbfgsInequalityPairs(worker, point, cells);
    }

    FactoredMetric.Operands metricOperands() {
      return new FactoredMetric.Operands(
          point.metric, equalities.gradient, equalities.spare, worker.lanes());
    }

    void step(LbfgsStep move) {
      point.primal.recentre(move.recentre());
      equalities.step(worker, move);
      inequalities.step(worker, move);
    }

    double[] innerProducts(@Nullable LbfgsStep move) {
      int lanes = worker.lanes();
      double[] model = equalities.updateInnerProducts(worker, move);

      inequalities.addInnerProducts(worker, move, model);
      double[] lagrangian = point.primal.lagrangian(lanes);
      for (int k = 0; k < lanes; k++) {
        model[LbfgsInnerProducts.MAGNITUDE * lanes + k] =
            Math.abs(model[LbfgsInnerProducts.VALUE * lanes + k]) + Math.abs(lagrangian[k]);
        model[LbfgsInnerProducts.VALUE * lanes + k] -= lagrangian[k];
      }
      System.arraycopy(
          point.primal.drift(lanes), 0, model, LbfgsInnerProducts.DRIFT * lanes, lanes);
      return model;
    }
  }
}
