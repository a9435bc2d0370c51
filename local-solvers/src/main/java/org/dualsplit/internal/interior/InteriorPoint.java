package org.dualsplit.internal.interior;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.engine.Task;
import org.dualsplit.internal.normal.Saddle;
import org.dualsplit.internal.part.Crew;
import org.dualsplit.internal.part.Iterate;
import org.dualsplit.internal.part.Job;
import org.dualsplit.internal.part.Part;
import org.dualsplit.internal.part.Scalar;

/**
 * Mehrotra's predictor-corrector method on one scenario, for problems that are nearly linear. It is
 * the exact metric refreshed at every step, with the barrier's curvature as the proximal weights.
 */
public final class InteriorPoint {
  private static final double TO_BOUNDARY = 0.995;
  private static final double LARGEST_ROOM = 1e6;
  private static final double ATTAINABLE = 1e-12;

  /** Each gains the four digits or so that the regularised factor has left. */
  private static final int REFINEMENTS = 3;

  private final Crew crew;
  private final Attempt attempt;
  private double valueScale = 1;
  private double priceScale = 1;
  private int solves;
  private double[] first = new double[0];

  /** Orders the Newton system, and sets it up if its flops are under {@code mostFlops}. */
  public static Saddle.Cost prepare(Crew crew, double mostEntries, double mostFlops) {
    return NewtonSystem.prepare(crew, mostEntries, mostFlops);
  }

  /** Starts on the loaded scenario. */
  public InteriorPoint(Crew crew, Attempt attempt) {
    this.attempt = attempt;
    boolean feasibility = attempt == Attempt.FEASIBILITY;
    this.crew = crew;
    crew.defer(
        (part, mail) ->
            part.put(Iterate.class, part.put(CentralPath.class, new CentralPath(part, attempt))));
    factor((part, mail) -> part.get(CentralPath.class).factorStart(mail)).run();
    for (boolean primal : new boolean[] {true, false}) {
      solves +=
          NewtonSystem.solve(
              crew,
              crew.job().then((part, mail) -> part.get(CentralPath.class).aimStart(primal)),
              Double.POSITIVE_INFINITY,
              Double.POSITIVE_INFINITY,
              0);
      crew.defer((part, mail) -> part.get(CentralPath.class).takeStart(primal));
    }
    double[] shortfall =
        largest(crew.job().report((part, mail) -> part.get(CentralPath.class).shortfall()));
    double[] typical = typical();
    double[] rooms = crew.job().sum((part, mail) -> part.get(CentralPath.class).rooms());
    double room = rooms[0] > 0 ? Math.min(LARGEST_ROOM, Math.exp(rooms[1] / rooms[0])) : 0;
    valueScale = positive(Math.max(room, Math.max(typical[0], shortfall[0])), 1);
    priceScale = positive(Math.max(typical[1], shortfall[1]), feasibility ? valueScale : 1);
    double primalShift = attempt.slackDepth * valueScale;
    double dualShift = attempt.multiplierDepth * priceScale;
    crew.defer((part, mail) -> part.get(CentralPath.class).enter(primalShift, dualShift));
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
    double[] sums = crew.job().sum((part, mail) -> part.get(CentralPath.class).magnitudes());
    return new double[] {
      Math.sqrt(sums[1] / Math.max(1, sums[0])), Math.sqrt(sums[2] / Math.max(1, sums[0]))
    };
  }

  private Job factor(Task.Stage<Part> assemble) {
    return crew.job()
        .then((part, mail) -> part.get(CentralPath.class).sendActivity(mail))
        .exchange()
        .then((part, mail) -> part.get(CentralPath.class).receiveActivity(mail))
        .then(assemble)
        .exchange()
        .then((part, mail) -> part.get(NewtonSystem.class).finishFactor(mail));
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
            factor(
                    (part, mail) ->
                        part.get(CentralPath.class)
                            .linearise(primalShift, dualShift, refined, mail))
                .report((part, mail) -> part.get(CentralPath.class).residuals()));
    Sides.Reach affine = direction(sides -> sides.aim(0, 0), residuals);
    double mu = affine.mu(0, 0);
    double reached = affine.mu(Math.min(1, affine.primal()), Math.min(1, affine.dual()));
    double target = mu > 0 ? mu * Math.pow(Scalar.clip(reached / mu, 0, 1), 3) : 0;
    // After a short affine step its second-order term is no guide.
    double correction = Math.min(1, 10 * affine.shorter());
    Sides.Reach reach = direction(sides -> sides.aim(target, correction), residuals);
    double alongPrimal =
        Math.min(1, TO_BOUNDARY * (attempt == Attempt.CAUTIOUS ? reach.shorter() : reach.primal()));
    double alongDual =
        Math.min(1, TO_BOUNDARY * (attempt == Attempt.CAUTIOUS ? reach.shorter() : reach.dual()));
    crew.defer((part, mail) -> part.get(CentralPath.class).move(alongPrimal, alongDual));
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
    Job job =
        crew.job()
            .then((part, mail) -> aim.set(part.get(CentralPath.class).sides))
            .then((part, mail) -> part.get(CentralPath.class).aim());
    solves +=
        NewtonSystem.solve(
            crew,
            job,
            residuals[1] + ATTAINABLE * priceScale,
            residuals[0]
                + ATTAINABLE
                    * (refined
                        ? Math.min(valueScale, first.length > 0 ? first[1] : valueScale)
                        : valueScale),
            refined ? REFINEMENTS : 0);
    return crew.job().report((part, mail) -> part.get(CentralPath.class).follow()).stream()
        .reduce(Sides.Reach::plus)
        .orElseThrow();
  }
}
