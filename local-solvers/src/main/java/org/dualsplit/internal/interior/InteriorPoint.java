package org.dualsplit.internal.interior;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.engine.Crew;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.engine.Task;
import org.dualsplit.internal.normal.Saddle;
import org.dualsplit.internal.part.Scalar;

/**
 * Mehrotra's predictor-corrector method on one scenario, for problems that are nearly linear. It is
 * the exact metric refreshed at every step, with the barrier's curvature as the proximal weights.
 */
public final class InteriorPoint {

  private final Crew<CentralPath> crew;
  private final Attempt attempt;
  private double valueScale = 1;
  private double priceScale = 1;
  private int solves;
  private double[] first = new double[0];

  /** Orders the Newton system, and sets it up if its flops are under {@code mostFlops}. */
  public static Saddle.Cost prepare(
      Crew<InteriorState> crew, double mostEntries, double mostFlops) {
    return NewtonSystem.prepare(crew, mostEntries, mostFlops);
  }

  /** Starts on the loaded scenario. */
  public InteriorPoint(Crew<InteriorState> states, Attempt attempt) {
    this.attempt = attempt;
    boolean feasibility = attempt == Attempt.FEASIBILITY;
    crew = states.select(state -> state.point.get());
    states.defer(
        (state, mail) ->
            state.part.setIterate(
                state.point.set(new CentralPath(state.part, state.system.get(), attempt))));
    factor((point, mail) -> point.factorStart(mail)).run();
    for (boolean primal : new boolean[] {true, false}) {
      solves +=
          NewtonSystem.solve(
              crew.select(point -> point.system),
              crew.job()
                  .then((point, mail) -> point.aimStart(primal))
                  .select(point -> point.system),
              Double.POSITIVE_INFINITY,
              Double.POSITIVE_INFINITY,
              0);
      crew.defer((point, mail) -> point.takeStart(primal));
    }
    double[] shortfall = largest(crew.job().report((point, mail) -> point.shortfall()));
    double[] typical = typical();
    double[] rooms = crew.job().sum((point, mail) -> point.rooms());
    double room =
        rooms[0] > 0
            ? Math.min(InteriorTuning.MAX_STARTING_SLACK, Math.exp(rooms[1] / rooms[0]))
            : 0;
    valueScale = positive(Math.max(room, Math.max(typical[0], shortfall[0])), 1);
    priceScale = positive(Math.max(typical[1], shortfall[1]), feasibility ? valueScale : 1);
    double primalShift = attempt.slackDepth * valueScale;
    double dualShift = attempt.multiplierDepth * priceScale;
    crew.defer((point, mail) -> point.enter(primalShift, dualShift));
  }

  private static double positive(double value, double otherwise) {
    return value > 0 ? value : otherwise;
  }

  private static double[] largest(List<double[]> reports) {
    return IntStream.range(0, 2)
        .mapToDouble(i -> reports.stream().mapToDouble(report -> report[i]).max().orElse(0))
        .toArray();
  }

  private double[] typical() {
    double[] sums = crew.job().sum((point, mail) -> point.magnitudes());
    return new double[] {
      Math.sqrt(sums[1] / Math.max(1, sums[0])), Math.sqrt(sums[2] / Math.max(1, sums[0]))
    };
  }

  private Job<CentralPath> factor(Task.Stage<CentralPath> assemble) {
    return crew.job()
        .then((point, mail) -> point.sendActivity(mail))
        .exchange()
        .then((point, mail) -> point.receiveActivity(mail))
        .then(assemble)
        .exchange()
        .then((point, mail) -> point.system.finishFactor(mail));
  }

  /** The solves so far. Each exchanges duals, and counts as a round. */
  public int rounds() {
    return solves;
  }

  /**
   * Takes one step, and returns the most that is left of μ or a residual, relative to the start.
   */
  public double step() {
    if (first.length > 0) {
      double[] typical = typical();
      valueScale = Math.max(typical[0], 0.5 * valueScale);
      priceScale = Math.max(typical[1], 0.5 * priceScale);
    }
    boolean refined = attempt == Attempt.ILL_CONDITIONED;
    double primalShift =
        refined && first.length > 0
            ? attempt.primalShift * first[2] / first[1]
            : attempt.primalShift * priceScale / valueScale;
    double dualShift = refined ? attempt.dualShift : attempt.dualShift * valueScale / priceScale;
    double[] residuals =
        largest(
            factor((point, mail) -> point.linearise(primalShift, dualShift, refined, mail))
                .report((point, mail) -> point.residuals()));
    Sides.Reach affine = direction(sides -> sides.aim(0, 0), residuals);
    double mu = affine.mu(0, 0);
    double reached = affine.mu(Math.min(1, affine.primal()), Math.min(1, affine.dual()));
    double target = mu > 0 ? mu * Math.pow(Scalar.clip(reached / mu, 0, 1), 3) : 0;
    // After a short affine step its second-order term is no guide.
    double correction = Math.min(1, 10 * affine.shorter());
    Sides.Reach reach = direction(sides -> sides.aim(target, correction), residuals);
    double alongPrimal =
        Math.min(
            1,
            InteriorTuning.FRACTION_TO_BOUNDARY
                * (attempt == Attempt.CAUTIOUS ? reach.shorter() : reach.primal()));
    double alongDual =
        Math.min(
            1,
            InteriorTuning.FRACTION_TO_BOUNDARY
                * (attempt == Attempt.CAUTIOUS ? reach.shorter() : reach.dual()));
    crew.defer((point, mail) -> point.move(alongPrimal, alongDual));
    double[] left = {mu, residuals[0], residuals[1]};
    first =
        first.length > 0 ? first : new double[] {valueScale * priceScale, valueScale, priceScale};
    return IntStream.range(0, left.length).mapToDouble(i -> left[i] / first[i]).max().orElseThrow();
  }

  private interface Aim extends Serializable {
    void set(Sides sides);
  }

  private Sides.Reach direction(Aim aim, double[] residuals) {
    boolean refined = attempt == Attempt.ILL_CONDITIONED;
    Job<CentralPath> job =
        crew.job().then((point, mail) -> aim.set(point.sides)).then((point, mail) -> point.aim());
    solves +=
        NewtonSystem.solve(
            crew.select(point -> point.system),
            job.select(point -> point.system),
            residuals[1] + InteriorTuning.MIN_RELATIVE_RESIDUAL * priceScale,
            residuals[0]
                + InteriorTuning.MIN_RELATIVE_RESIDUAL
                    * (refined
                        ? Math.min(valueScale, first.length > 0 ? first[1] : valueScale)
                        : valueScale),
            refined ? InteriorTuning.REFINEMENTS : 0);
    return crew.job().report((point, mail) -> point.follow()).stream()
        .reduce(Sides.Reach::plus)
        .orElseThrow();
  }
}
