package org.dualsplit.internal.solve;

import java.util.List;
import org.dualsplit.internal.interior.Attempt;
import org.dualsplit.internal.interior.InteriorPoint;
import org.dualsplit.internal.part.Iterate;
import org.dualsplit.internal.part.Shift;
import org.dualsplit.internal.part.Start;
import org.dualsplit.internal.verdict.Answers;
import org.dualsplit.internal.verdict.Measure;
import org.jspecify.annotations.Nullable;

/**
 * The interior-point method on the loaded scenario. It goes on well past the tolerance: that takes
 * a few steps, and an ill-conditioned problem can meet the tolerance far from its optimum.
 */
final class InteriorRun {
  private static final int MOST_STEPS = 200;
  private static final double POLISHED = 1e-10;
  private static final double ROUNDING = 1e-14;

  /** Further out than this, a point has run away, and a double has few digits left for it. */
  private static final double MAX_OFFSET = 1e14;

  /**
   * That attempt takes up to a hundred solves a step, which only dynamics or a small size justify.
   */
  private static final double MAX_ENTRIES_IF_ILL_CONDITIONED = 1e4;

  private final Referee referee;
  private final Standing standing;
  private final @Nullable Standing[] lane;
  private final boolean control;
  private final boolean mayBeDear;
  private boolean soughtNearest;

  InteriorRun(Referee referee, Standing standing, Plan plan) {
    this.referee = referee;
    this.standing = standing;
    control = plan.control();
    mayBeDear = !control && plan.entries() > MAX_ENTRIES_IF_ILL_CONDITIONED;
    lane = new Standing[] {standing};
  }

  /** Leaves the scenario open where no attempt settles it. */
  void run() {
    Lanes.load(referee.crew(), List.of(standing), control);
    if (standing.crossedBounds > 0) {
      referee.crew().defer((part, mail) -> part.put(Iterate.class, new Start(part)));
      referee.check(lane);
      referee.endCrossed(lane);
    }
    for (Attempt attempt :
        List.of(
            Attempt.USUAL,
            Attempt.FEASIBILITY,
            Attempt.CAUTIOUS,
            Attempt.REGULARISED,
            Attempt.ILL_CONDITIONED)) {
      if (standing.isOpen() && !(attempt == Attempt.ILL_CONDITIONED && mayBeDear)) {
        attempt(attempt);
      }
    }
    referee.report(lane, List.of(standing.best));
  }

  private void attempt(Attempt attempt) {
    follow(attempt);
    if (attempt != Attempt.FEASIBILITY || !standing.isFeasible) {
      refine(attempt);
    }
    referee.acceptNarrowProof(standing);
    boolean solved = standing.best.error() <= referee.target();
    if (!standing.soughtDescent
        && !standing.hasDescent()
        && referee.mayBeUnbounded()
        && (!solved || standing.best.leaks())) {
      follow(Attempt.DESCENT);
      // A search that a limit cut short cannot vouch for the point.
      standing.soughtDescent = referee.limit(standing) == null;
    }
    if (standing.hasDescent() && !soughtNearest) {
      soughtNearest = true;
      follow(Attempt.NEAREST);
      refine(Attempt.NEAREST);
    }
    boolean feasible = standing.isFeasible && !standing.best.mayLackRoom();
    if (solved && referee.limit(standing) == null && (feasible || attempt == Attempt.REGULARISED)) {
      standing.leniency = Double.POSITIVE_INFINITY;
    }
    referee.judge(standing);
  }

  /**
   * Repeats an attempt in variables shifted to the best point, where that is large and not
   * accurate. This recovers the digits lost to an offset that no bound or cost reveals.
   */
  private void refine(Attempt attempt) {
    Measure best = standing.best;
    boolean done =
        standing.hasDescent()
            ? attempt != Attempt.NEAREST || best.strictViolation() <= referee.target()
            : referee.isAccurate(best);
    boolean large = best.extent() > Shift.MIN_OFFSET && best.extent() < MAX_OFFSET;
    if (done || !large || !standing.isOpen() || referee.limit(standing) != null) {
      return;
    }
    int scenario = standing.scenario;
    Lanes.loadUnshifted(referee.crew(), List.of(standing), control);
    Shift.apply(referee.crew(), (part, cell, k) -> part.get(Answers.class).value(scenario, cell));
    follow(attempt);
    Lanes.load(referee.crew(), List.of(standing), control);
  }

  private void follow(Attempt attempt) {
    if (!standing.isOpen() || (standing.hasPoint && referee.limit(standing) != null)) {
      return;
    }
    InteriorPoint method = new InteriorPoint(referee.crew(), attempt);
    Headway headway = new Headway(referee.target());
    boolean hadDescent = standing.hasDescent();
    boolean feasibility = attempt.seeksFeasiblePoint();
    boolean descent = attempt == Attempt.DESCENT;
    int counted = 0;
    boolean over = false;
    for (int step = 1; !over && standing.isOpen(); step++) {
      double left = method.step();
      standing.rounds += method.rounds() - counted;
      referee.watch().count(method.rounds() - counted);
      counted = method.rounds();
      List<Measure> measures = referee.check(lane);
      Measure measure = measures.get(0);
      double error = feasibility ? measure.strictViolation() : descent ? 1 : measure.cappedError();
      boolean gained = headway.note(error, left);
      boolean stalled = headway.isStalled() || (feasibility && !gained);
      if (descent || (stalled && !referee.isAccurate(standing.best))) {
        referee.seekProofs(lane, new boolean[] {true});
      }
      over =
          error <= Math.min(POLISHED, referee.target())
              || headway.isSpent(
                  attempt == Attempt.ILL_CONDITIONED ? MOST_STEPS / 2 : Headway.PATIENCE)
              || step >= MOST_STEPS
              || (descent && left < ROUNDING)
              || !Double.isFinite(left)
              || referee.limit(standing) != null
              || (standing.hasDescent() && !hadDescent && !feasibility);
      if (!over && standing.isOpen()) {
        referee.report(lane, measures);
      }
    }
  }
}
