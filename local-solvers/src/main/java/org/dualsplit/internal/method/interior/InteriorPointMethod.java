package org.dualsplit.internal.method.interior;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.method.kkt.KktSystem;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Task;
import org.dualsplit.internal.runtime.WorkerGroup;

/**
 * Mehrotra's predictor-corrector method on one scenario, for problems that are nearly linear. Each
 * step factors the Newton system again, with the sparse code that the exact metric uses.
 */
public final class InteriorPointMethod {

  private final WorkerGroup<InteriorIterate> workers;
  private final InteriorAttempt attempt;
  private double valueScale = 1;
  private double priceScale = 1;
  private int solves;
  private double[] initialScales = new double[0];

  /** Orders the Newton system, and sets it up if its flops are under {@code maxFlops}. */
  public static KktSystem.FactorCost prepare(
      WorkerGroup<InteriorState> workers, double maxEntries, double maxFlops) {
    return NewtonSystem.prepare(workers, maxEntries, maxFlops);
  }

  /** Starts on the loaded scenario. */
  public InteriorPointMethod(WorkerGroup<InteriorState> states, InteriorAttempt attempt) {
    this.attempt = attempt;
    boolean feasibility = attempt == InteriorAttempt.FEASIBILITY;
    workers = states.select(state -> state.point.get());
    states.defer(
        (state, mailbox) ->
            state.worker.setIterate(
                state.point.set(new InteriorIterate(state.worker, state.system.get(), attempt))));
    factor((point, mailbox) -> point.factorStart(mailbox)).run();
    for (boolean primal : new boolean[] {true, false}) {
      solves +=
          NewtonSystem.solve(
              workers.select(point -> point.system),
              workers
                  .job()
                  .then((point, mailbox) -> point.setStartRightSide(primal))
                  .select(point -> point.system),
              Double.POSITIVE_INFINITY,
              Double.POSITIVE_INFINITY,
              0);
      workers.defer((point, mailbox) -> point.takeStart(primal));
    }
    double[] shortfall = largest(workers.job().report((point, mailbox) -> point.startViolations()));
    double[] typical = rmsValueAndPrice();
    double[] slackSums = workers.job().sum((point, mailbox) -> point.startSlacks());
    double room =
        slackSums[0] > 0
            ? Math.min(InteriorTuning.MAX_STARTING_SLACK, Math.exp(slackSums[1] / slackSums[0]))
            : 0;
    valueScale = positive(Math.max(room, Math.max(typical[0], shortfall[0])), 1);
    priceScale = positive(Math.max(typical[1], shortfall[1]), feasibility ? valueScale : 1);
    double primalShift = attempt.slackDepth * valueScale;
    double dualShift = attempt.multiplierDepth * priceScale;
    workers.defer((point, mailbox) -> point.moveInside(primalShift, dualShift));
  }

  private static double positive(double value, double otherwise) {
    return value > 0 ? value : otherwise;
  }

  private static double[] largest(List<double[]> reports) {
    return IntStream.range(0, 2)
        .mapToDouble(i -> reports.stream().mapToDouble(report -> report[i]).max().orElse(0))
        .toArray();
  }

  private double[] rmsValueAndPrice() {
    double[] sums = workers.job().sum((point, mailbox) -> point.magnitudes());
    return new double[] {
      Math.sqrt(sums[1] / Math.max(1, sums[0])), Math.sqrt(sums[2] / Math.max(1, sums[0]))
    };
  }

  private Job<InteriorIterate> factor(Task.Stage<InteriorIterate> assemble) {
    return workers
        .job()
        .then((point, mailbox) -> point.sendActivity(mailbox))
        .exchange()
        .then((point, mailbox) -> point.receiveActivity(mailbox))
        .then(assemble)
        .exchange()
        .then((point, mailbox) -> point.system.finishFactor(mailbox));
  }

  /** The solves so far. Each exchanges duals, and counts as a round. */
  public int rounds() {
    return solves;
  }

  /**
   * Takes one step, and returns the most that is left of μ or a residual, relative to the start.
   */
  public double step() {
    if (initialScales.length > 0) {
      double[] typical = rmsValueAndPrice();
      valueScale = Math.max(typical[0], 0.5 * valueScale);
      priceScale = Math.max(typical[1], 0.5 * priceScale);
    }
    boolean refined = attempt == InteriorAttempt.ILL_CONDITIONED;
    double primalShift =
        refined && initialScales.length > 0
            ? InteriorTuning.PRIMAL_REGULARISATION * initialScales[2] / initialScales[1]
            : InteriorTuning.PRIMAL_REGULARISATION * priceScale / valueScale;
    double dualShift =
        refined
            ? InteriorTuning.DUAL_REGULARISATION
            : InteriorTuning.DUAL_REGULARISATION * valueScale / priceScale;
    double[] residuals =
        largest(
            factor((point, mailbox) -> point.linearise(primalShift, dualShift, refined, mailbox))
                .report((point, mailbox) -> point.residuals()));
    BoundSlacks.StepLimits affine = direction(slacks -> slacks.setTarget(0, 0), residuals);
    double mu = affine.mu(0, 0);
    double reached = affine.mu(Math.min(1, affine.primal()), Math.min(1, affine.dual()));
    double target = mu > 0 ? mu * Math.pow(ScalarFunctions.clip(reached / mu, 0, 1), 3) : 0;
    // After a short affine step its second-order term is no guide.
    double correction = Math.min(1, 10 * affine.shorter());
    BoundSlacks.StepLimits limits =
        direction(slacks -> slacks.setTarget(target, correction), residuals);
    double alongPrimal =
        Math.min(
            1,
            InteriorTuning.FRACTION_TO_BOUNDARY
                * (attempt == InteriorAttempt.CAUTIOUS ? limits.shorter() : limits.primal()));
    double alongDual =
        Math.min(
            1,
            InteriorTuning.FRACTION_TO_BOUNDARY
                * (attempt == InteriorAttempt.CAUTIOUS ? limits.shorter() : limits.dual()));
    workers.defer((point, mailbox) -> point.move(alongPrimal, alongDual));
    double[] left = {mu, residuals[0], residuals[1]};
    initialScales =
        initialScales.length > 0
            ? initialScales
            : new double[] {valueScale * priceScale, valueScale, priceScale};
    return IntStream.range(0, left.length)
        .mapToDouble(i -> left[i] / initialScales[i])
        .max()
        .orElseThrow();
  }

  private interface ComplementarityTarget extends Serializable {
    void set(BoundSlacks slacks);
  }

  private BoundSlacks.StepLimits direction(ComplementarityTarget aim, double[] residuals) {
    boolean refined = attempt == InteriorAttempt.ILL_CONDITIONED;
    Job<InteriorIterate> job =
        workers
            .job()
            .then((point, mailbox) -> aim.set(point.slacks))
            .then((point, mailbox) -> point.setRightSide());
    solves +=
        NewtonSystem.solve(
            workers.select(point -> point.system),
            job.select(point -> point.system),
            residuals[1] + InteriorTuning.MIN_RELATIVE_RESIDUAL * priceScale,
            residuals[0]
                + InteriorTuning.MIN_RELATIVE_RESIDUAL
                    * (refined
                        ? Math.min(
                            valueScale, initialScales.length > 0 ? initialScales[1] : valueScale)
                        : valueScale),
            refined ? InteriorTuning.REFINEMENTS : 0);
    return workers.job().report((point, mailbox) -> point.completeStep()).stream()
        .reduce(BoundSlacks.StepLimits::plus)
        .orElseThrow();
  }
}
