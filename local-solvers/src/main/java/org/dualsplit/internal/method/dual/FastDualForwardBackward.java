package org.dualsplit.internal.method.dual;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.metric.FactoredMetric;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.WorkerGroup;

/**
 * Fast dual forward–backward splitting as Giselsson and Boyd print it, with no restart and no line
 * search: (23) to (25) under splitting 1, and (26) to (28) under splitting 2. A problem with both
 * kinds of dual row takes (25) on its inequalities and (28) on its equalities.
 *
 * <p>Where the cost is not strongly convex, the method runs inside a proximal-point loop, and its
 * momentum starts afresh at each new centre.
 */
public final class FastDualForwardBackward implements DualMethod {
  private static final long serialVersionUID = 1;

  private final DualSetup setup;

  /** The sequence t of Beck and Teboulle, by lane; 0 before the first round. */
  private double[] momentumSequence;

  private boolean[] recentre;
  private List<ProximalCentreRule> centreRules;

  public FastDualForwardBackward(WorkerGroup<DualState> workers, DualSetup setup, int lanes) {

    this.setup = setup;
    momentumSequence = new double[lanes];
    centreRules = Stream.generate(ProximalCentreRule::new).limit(lanes).toList();
    recentre = new boolean[lanes];
    workers.defer((state, mailbox) -> state.forwardBackward.set(new DualIterates(state)));
  }

  @Override
  public double[] round(WorkerGroup<DualState> workers, boolean[] live) {
    double[] alpha = nextMomentumFactors();
    boolean[] newCentre = recentre;
    Job<DualIterates> round = workers.job().select(state -> state.forwardBackward.get());

    // (23), (26): νᵏ = μᵏ + αₖ (μᵏ − μᵏ⁻¹)
    round.then((iterates, mailbox) -> iterates.extrapolate(alpha, newCentre));

    // (24), (27): neighbours exchange νᵏ, and xᵏ = argmin f(x) + νᵏᵀ A x
    DualPoint.primalStep(round.select(iterates -> iterates.point), setup.summed());

    if (setup.dualisesEqualities()) {
      // (28), on equalities: the new μ = νᵏ + L⁻¹ (A xᵏ − b)
      round.then((iterates, mailbox) -> iterates.findGradient());
      FactoredMetric.applyInverse(
          round.select(DualIterates::metricOperands), setup.metric().complementLevels());
      round.then((iterates, mailbox) -> iterates.stepEqualities());
    }

    // (25), on inequalities: the new μ = min(νᵏ + L⁻¹ (A xᵏ − lower), max(νᵏ + L⁻¹ (A xᵏ − upper),
    // 0))
    return residuals(round.sum((iterates, mailbox) -> iterates.stepInequalitiesAndMeasure()));
  }

  /** αₖ = (tₖ − 1) / tₖ₊₁ by lane, with tₖ₊₁ = (1 + √(1 + 4 tₖ²)) / 2. */
  private double[] nextMomentumFactors() {
    double[] alpha = new double[momentumSequence.length];
    for (int k = 0; k < alpha.length; k++) {
      double last = recentre[k] ? 0 : momentumSequence[k];
      momentumSequence[k] = (1 + Math.sqrt(1 + 4 * last * last)) / 2;
      alpha[k] = Math.max(0, last - 1) / momentumSequence[k];
    }
    return alpha;
  }

  /** Also decides which lanes move their proximal centre in the next round. */
  private double[] residuals(double[] sums) {
    int lanes = momentumSequence.length;
    recentre = new boolean[lanes];
    double[] residuals = new double[lanes];
    for (int k = 0; k < lanes; k++) {
      recentre[k] = centreRules.get(k).isDue(sums[k], sums[lanes + k]);
      residuals[k] = Math.sqrt(sums[k] + sums[lanes + k]);
    }
    return residuals;
  }

  @Override
  public void narrow(int[] kept) {
    centreRules = Arrays.stream(kept).mapToObj(centreRules::get).toList();
    boolean[] old = recentre;
    recentre = new boolean[kept.length];
    for (int k = 0; k < kept.length; k++) {
      recentre[k] = old[kept[k]];
    }
    momentumSequence = Arrays.stream(kept).mapToDouble(lane -> momentumSequence[lane]).toArray();
  }

  /** A worker's μᵏ and μᵏ⁻¹. The point's duals are νᵏ. */
  static final class DualIterates implements Serializable {
    private static final long serialVersionUID = 1;

    private final CommonWorkerState worker;
    private final DualPoint point;
    private final int[] inequalities;

    /** μᵏ, then μᵏ⁻¹. */
    private final double[][] latest;

    /** A x − b on the equalities and 0 on other rows, and L⁻¹ times that. */
    private final double[] gradient;

    private final double[] step;

    DualIterates(DualState state) {
      point = DualPoint.start(state, false);
      worker = point.worker;
      inequalities = point.inequalityRows();
      int own = point.rows.own();
      latest = new double[][] {worker.panels().allocate(own), worker.panels().allocate(own)};
      gradient = worker.panels().allocate(own);
      step = worker.panels().allocate(own);
      System.arraycopy(point.duals, 0, latest[0], 0, own * worker.lanes());
    }

    void extrapolate(double[] alpha, boolean[] recentre) {
      int lanes = worker.lanes();
      double[] weights = new double[2 * lanes];
      Arrays.setAll(weights, i -> i < lanes ? 1 + alpha[i] : -alpha[i - lanes]);
      point.primal.recentre(recentre);
      worker
          .kernels()
          .linearCombination(
              latest, 2, weights, point.rows.own() * lanes, lanes, point.duals, new double[0]);
      // The next μ overwrites μᵏ⁻¹.
      double[] next = latest[1];
      latest[1] = latest[0];
      latest[0] = next;
    }

    void findGradient() {
      int lanes = worker.lanes();
      for (int i = 0; i < point.rows.own() * lanes; i++) {
        gradient[i] = point.activity[i] - point.lower[i];
      }
      for (int cell : inequalities) {
        Arrays.fill(gradient, cell * lanes, (cell + 1) * lanes, 0);
      }
    }

    FactoredMetric.Operands metricOperands() {
      return new FactoredMetric.Operands(point.metric, gradient, step, worker.lanes());
    }

    void stepEqualities() {
      double[] next = latest[0];
      for (int i = 0, length = point.rows.own() * worker.lanes(); i < length; i++) {
        next[i] = point.duals[i] + step[i];
      }
    }

    /** Returns by lane the whole step's squared length in L, then the drift from the centre. */
    double[] stepInequalitiesAndMeasure() {
      int lanes = worker.lanes();
      double[] sums = new double[2 * lanes];
      if (inequalities.length < point.rows.own()) {
        worker
            .kernels()
            .innerProducts(
                new double[][] {gradient}, 1, step, point.rows.own() * lanes, lanes, sums);
      }
      System.arraycopy(point.primal.drift(lanes), 0, sums, lanes, lanes);
      double[] next = latest[0];
      for (int cell : inequalities) {
        double inverse = point.metric.inverse(cell);
        // The prox of a soft row's quadratic penalty shrinks the dual; it is 1 for a hard row.
        double shrink = 1 / (1 + inverse * point.softness(cell));
        for (int k = 0, i = cell * lanes; k < lanes; k++, i++) {
          double above = point.duals[i] + inverse * (point.activity[i] - point.upper[i]);
          double below = point.duals[i] + inverse * (point.activity[i] - point.lower[i]);
          next[i] = shrink * Math.min(below, Math.max(above, 0));
          sums[k] += (next[i] - point.duals[i]) * (next[i] - point.duals[i]) / inverse;
        }
      }
      return sums;
    }
  }
}
