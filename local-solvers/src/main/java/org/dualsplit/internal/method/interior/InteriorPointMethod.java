package org.dualsplit.internal.method.interior;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntPredicate;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Task;
import org.dualsplit.internal.runtime.WorkerGroup;

/**
 * Mehrotra's predictor-corrector method with Gondzio's centrality correctors, on one presolved
 * scenario. Each step factors the Newton system again, where each partition eliminates its own
 * subsystems.
 */
public final class InteriorPointMethod {
  /** The typical sizes of values and prices, now and at the start. */
  record Scales(double values, double prices, double[] initial) {}

  private final WorkerGroup<InteriorState> states;
  private final WorkerGroup<InteriorIterate> workers;
  private final InteriorAttempt attempt;
  private final NewtonSolver solver;
  private double valueScale = 1;
  private double priceScale = 1;

  /** What μ and the two residuals are measured against: the scales at the first step. */
  private double[] initialScales = new double[0];

  private double mu;

  /** The root mean squares of the present values and prices. */
  private double[] typical = new double[2];

  private double complementarity;

  /** The lengths at which the direction so far meets a bound. */
  private double primalLimit;

  private double dualLimit;

  /**
   * Sets up on the problem that the planner has prepared for this attempt. A start must follow.
   *
   * @param mayGoOn is told of the rounds so far during a long solve, and can end it
   */
  public InteriorPointMethod(
      WorkerGroup<InteriorState> states,
      FactorPlanner planner,
      InteriorAttempt attempt,
      IntPredicate mayGoOn) {
    this.attempt = attempt;
    this.states = states;
    workers = states.select(state -> state.point.get());
    states.defer(
        (state, mailbox) -> {
          attempt.completeInScaledUnits(state.builder.problem());
          state.worker.setIterate(
              state.point.set(new InteriorIterate(state.builder.problem())).userPoint);
        });
    solver =
        new NewtonSolver(
            states, planner, attempt, isRefined() ? InteriorTuning.REFINEMENTS : 0, mayGoOn);
  }

  /**
   * Starts from the batch's saved point, and returns false where that does not fit this scenario.
   */
  public boolean startFrom(BatchStart batch) {
    Scales saved = batch.restore(states);
    if (saved != null) {
      valueScale = saved.values;
      priceScale = saved.prices;
      initialScales = saved.initial;
      sharePoint();
    }
    return saved != null;
  }

  /** Lets the batch keep the present point, from which so much is left to do. */
  public void offerTo(BatchStart batch, double left) {
    batch.offer(states, new Scales(valueScale, priceScale, initialScales), left);
  }

  private boolean isRefined() {
    return attempt == InteriorAttempt.ILL_CONDITIONED;
  }

  /** Mehrotra's start: the least-squares point, moved well inside its bounds. */
  public void start() {
    sharePoint();
    factor(
            (point, mailbox) -> point.setStartDiagonal(),
            new NewtonSystem.Regularisation(0, 1e-10, false))
        .run();
    for (boolean primal : new boolean[] {true, false}) {
      solver.solve(
          workers
              .job()
              .then((point, mailbox) -> point.setStartRightSide(primal))
              .select(point -> point.system),
          new NewtonSolver.SolveAccuracy(
              Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY));
      workers.defer((point, mailbox) -> point.takeStart(primal));
    }
    sharePoint();
    double[] shortfall =
        combine(workers.job().report((point, mailbox) -> point.startViolations()), Math::max);

    double[] slackSums = workers.job().sum((point, mailbox) -> point.startSlacks());
    double room =
        slackSums[0] > 0
            ? Math.min(InteriorTuning.MAX_STARTING_SLACK, Math.exp(slackSums[1] / slackSums[0]))
            : 0;
    valueScale = positive(Math.max(room, Math.max(typical[0], shortfall[0])), 1);
    priceScale =
        positive(
            Math.max(typical[1], shortfall[1]),
            attempt == InteriorAttempt.FEASIBILITY ? valueScale : 1);
    double primalShift = attempt.slackDepth * valueScale;
    double dualShift = attempt.multiplierDepth * priceScale;
    workers.defer((point, mailbox) -> point.moveInside(primalShift, dualShift));
  }

  private static double positive(double value, double otherwise) {
    return value > 0 ? value : otherwise;
  }

  private static double[] combine(List<double[]> reports, DoubleBinaryOperator operator) {
    double[] all = reports.get(0).clone();
    reports.forEach(report -> Arrays.setAll(all, i -> operator.applyAsDouble(all[i], report[i])));
    return all;
  }

  /** Completes a change of the point on all workers, and measures its size. */
  private void sharePoint() {
    double[] sums =
        workers
            .job()
            .then(InteriorIterate::sendPoint)
            .exchange()
            .then(InteriorIterate::receivePoint)
            .sum((point, mailbox) -> point.magnitudes());
    complementarity = sums[3];
    typical =
        new double[] {
          Math.sqrt(sums[1] / Math.max(1, sums[0])), Math.sqrt(sums[2] / Math.max(1, sums[0]))
        };
  }

  private Job<InteriorIterate> factor(
      Task.Stage<InteriorIterate> setDiagonal, NewtonSystem.Regularisation added) {
    Job<InteriorIterate> job = workers.job().then(setDiagonal);

    solver.addFactor(job.select(point -> point.system), added);
    return job;
  }

  /** Σ t z over the bounds, which is the duality gap once the residuals are 0. */
  public double complementarity() {
    return complementarity;
  }

  /** True where conjugate gradients have stalled, and no factor can replace them. */
  public boolean lacksFactor() {
    return solver.hasFailed();
  }

  /** The exchanges of duals so far. */
  public int rounds() {
    return solver.rounds();
  }

  /**
   * Takes one step, and returns the most that is left of μ or a residual, relative to the start.
   */
  public double step() {
    if (initialScales.length > 0) {

      valueScale = Math.max(typical[0], 0.5 * valueScale);
      priceScale = Math.max(typical[1], 0.5 * priceScale);
      solver.reconsider();
      if (solver.hasFailed()) {
        return Double.NaN;
      }
    } else {
      initialScales = new double[] {valueScale * priceScale, valueScale, priceScale};
    }
    mu = mu > 0 ? mu : valueScale * priceScale;
    double[] residuals =
        combine(
            factor((point, mailbox) -> point.linearise(), regularisation())
                .report((point, mailbox) -> point.residuals()),
            Math::max);
    NewtonSolver.SolveAccuracy accuracy = accuracy(residuals);
    solver.solve(
        workers
            .job()
            .then((point, mailbox) -> point.setPredictorRightSide())
            .select(point -> point.system),
        accuracy);
    BoundSlacks.StepLimits affine =
        workers.job().report((point, mailbox) -> point.takePredictor()).stream()
            .reduce(BoundSlacks.StepLimits::plus)
            .orElseThrow();
    mu = affine.mu(0, 0);
    double reached = affine.mu(Math.min(1, affine.primal()), Math.min(1, affine.dual()));
    double maxCentring = attempt.isFast() ? InteriorTuning.MAX_CENTRING : 1;
    double target =
        mu > 0
            ? mu * Math.min(maxCentring, Math.pow(ScalarFunctions.clip(reached / mu, 0, 1), 3))
            : 0;
    // After a short affine step its second-order term is no guide.
    double correction = Math.min(1, 10 * Math.min(affine.primal(), affine.dual()));
    double price =
        attempt == InteriorAttempt.USUAL
            ? target / (InteriorTuning.FAR_SLACK * initialScales[1])
            : 0;
    double[] limits =
        tryCorrector(
            (slacks, side) -> slacks.aimAtCentre(target, correction, price, side), accuracy);
    accept(limits, 0, 0);
    int correctors = solver.correctors();
    while (correctors > 0 && improveCentrality(target, accuracy)) {
      correctors--;
    }
    boolean equalSteps = attempt == InteriorAttempt.CAUTIOUS;
    double shorter = Math.min(primalLimit, dualLimit);
    double alongPrimal = stepLength(equalSteps ? shorter : primalLimit);
    double alongDual = stepLength(equalSteps ? shorter : dualLimit);
    workers.defer((point, mailbox) -> point.move(alongPrimal, alongDual));
    sharePoint();
    return mu > 0 && mu < InteriorTuning.MIN_RELATIVE_MU * initialScales[0] && attempt.isFast()
        ? Double.NaN
        : Math.max(
            mu / initialScales[0],
            Math.max(residuals[0] / initialScales[1], residuals[1] / initialScales[2]));
  }

  /**
   * How far a step goes, given the length at which it meets a bound. The slack that ends a short
   * step would end the next one too if it came close to zero, so a shorter step keeps further away.
   */
  private double stepLength(double limit) {
    double most = InteriorTuning.FRACTION_TO_BOUNDARY;
    double least = attempt.isFast() ? InteriorTuning.MIN_FRACTION_TO_BOUNDARY : most;
    return Math.min(1, limit * (least + (most - least) * Math.min(1, limit)));
  }

  private NewtonSystem.Regularisation regularisation() {
    return isRefined()
        ? new NewtonSystem.Regularisation(
            InteriorTuning.PRIMAL_REGULARISATION * initialScales[2] / initialScales[1],
            InteriorTuning.DUAL_REGULARISATION,
            true)
        : new NewtonSystem.Regularisation(
            InteriorTuning.PRIMAL_REGULARISATION * priceScale / valueScale,
            InteriorTuning.DUAL_REGULARISATION * valueScale / priceScale,
            false);
  }

  private NewtonSolver.SolveAccuracy accuracy(double[] residuals) {
    double values = isRefined() ? Math.min(valueScale, initialScales[1]) : valueScale;
    // Residuals need fall no faster than μ does.
    double spare = attempt.isFast() ? InteriorTuning.RESIDUAL_PER_MU * mu : 0;
    return new NewtonSolver.SolveAccuracy(
        residuals[1] + InteriorTuning.MIN_RELATIVE_RESIDUAL * priceScale + spare / valueScale,
        residuals[0] + InteriorTuning.MIN_RELATIVE_RESIDUAL * values + spare / priceScale,
        InteriorTuning.CG_FORCING_TERM * mu / priceScale);
  }

  private double[] tryCorrector(
      InteriorIterate.CorrectorAim aim, NewtonSolver.SolveAccuracy accuracy) {
    solver.solve(
        workers
            .job()
            .then((point, mailbox) -> point.setCorrectorRightSide(aim))
            .select(point -> point.system),
        accuracy);
    return combine(workers.job().report((point, mailbox) -> point.tryCorrector()), Math::min);
  }

  /**
   * Adds the last corrector's primal and dual parts, with the weights of these indices; −1 for
   * none.
   */
  private void accept(double[] limits, int primal, int dual) {
    double primalWeight = primal < 0 ? 0 : BoundSlacks.WEIGHTS[primal];
    double dualWeight = dual < 0 ? 0 : BoundSlacks.WEIGHTS[dual];
    primalLimit = primal < 0 ? primalLimit : limits[primal];
    dualLimit = dual < 0 ? dualLimit : limits[BoundSlacks.WEIGHTS.length + dual];
    workers.defer((point, mailbox) -> point.addCorrection(primalWeight, dualWeight));
  }

  /**
   * Tries one centrality corrector, and returns true where it lengthened a step enough to try
   * another.
   */
  private boolean improveCentrality(double target, NewtonSolver.SolveAccuracy accuracy) {
    double primal = Math.min(1, primalLimit);
    double dual = Math.min(1, dualLimit);
    if (Math.min(primal, dual) >= InteriorTuning.LONG_ENOUGH_STEP || !attempt.isFast()) {
      return false;
    }
    double hopedPrimal =
        Math.min(1, InteriorTuning.STEP_GROWTH * primal + InteriorTuning.STEP_INCREMENT);
    double hopedDual =
        Math.min(1, InteriorTuning.STEP_GROWTH * dual + InteriorTuning.STEP_INCREMENT);
    double[] limits =
        tryCorrector(
            (slacks, side) -> slacks.aimAtOutliers(target, hopedPrimal, hopedDual, side), accuracy);
    int weights = BoundSlacks.WEIGHTS.length;
    int bestPrimal = longest(limits, 0, primal);
    int bestDual = longest(limits, weights, dual);
    accept(limits, bestPrimal, bestDual);
    return Math.min(1, primalLimit) + Math.min(1, dualLimit)
        > InteriorTuning.MIN_STEP_GAIN * (primal + dual);
  }

  /** The weight that gives the longest step, or −1 where none beats the present one. */
  private static int longest(double[] limits, int at, double present) {
    int best = -1;
    double length = present;
    for (int w = 0; w < BoundSlacks.WEIGHTS.length; w++) {
      double reached = Math.min(1, limits[at + w]);
      if (reached > length || (best < 0 && reached == length)) {
        best = w;
        length = reached;
      }
    }
    return best;
  }
}
