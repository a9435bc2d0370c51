package org.dualsplit.internal.driver;

import java.util.List;
import org.dualsplit.internal.driver.termination.OptimalityMeasures;
import org.dualsplit.internal.method.StartingPoint;
import org.dualsplit.internal.method.VariableShift;
import org.dualsplit.internal.method.interior.InteriorAttempt;
import org.dualsplit.internal.method.interior.InteriorPointMethod;
import org.dualsplit.internal.method.interior.InteriorTuning;
import org.jspecify.annotations.Nullable;

/**
 * The interior-point method on the loaded scenario. It goes on well past the tolerance: that takes
 * a few steps, and an ill-conditioned problem can meet the tolerance far from its optimum.
 */
final class InteriorLoop {

  /** Further out than this, a point has run away, and a double has few digits left for it. */
  private static final double MAX_OFFSET = 1e14;

  /**
   * That attempt takes up to a hundred solves a step, which only dynamics or a small size justify.
   */
  private static final double MAX_ENTRIES_IF_ILL_CONDITIONED = 1e4;

  private final TerminationCriteria criteria;
  private final ScenarioState scenario;
  private final @Nullable ScenarioState[] lane;
  private final boolean control;
  private final boolean isLarge;
  private boolean soughtNearest;

  InteriorLoop(TerminationCriteria criteria, ScenarioState scenario, ExecutionPlan plan) {
    this.criteria = criteria;
    this.scenario = scenario;
    control = plan.control();
    isLarge = !control && plan.entries() > MAX_ENTRIES_IF_ILL_CONDITIONED;
    lane = new ScenarioState[] {scenario};
  }

  /** Leaves the scenario open where no attempt settles it. */
  void run() {
    ActiveScenarios.load(criteria.workers(), List.of(scenario), control);
    if (scenario.crossedBounds > 0) {
      criteria
          .workers()
          .defer((state, mailbox) -> state.worker.setIterate(new StartingPoint(state.worker)));
      criteria.check(lane);
      criteria.endCrossed(lane);
    }
    for (InteriorAttempt attempt :
        List.of(
            InteriorAttempt.USUAL,
            InteriorAttempt.FEASIBILITY,
            InteriorAttempt.CAUTIOUS,
            InteriorAttempt.REGULARISED,
            InteriorAttempt.ILL_CONDITIONED)) {
      if (scenario.isUndecided() && !(attempt == InteriorAttempt.ILL_CONDITIONED && isLarge)) {
        attempt(attempt);
      }
    }
    criteria.report(lane, List.of(scenario.best));
  }

  private void attempt(InteriorAttempt attempt) {
    iterate(attempt);
    if (attempt != InteriorAttempt.FEASIBILITY || !scenario.isFeasible) {
      refine(attempt);
    }
    criteria.acceptNarrowProof(scenario);
    boolean solved = scenario.best.error() <= criteria.target();
    if (!scenario.soughtDescent
        && !scenario.hasDescent()
        && criteria.mayBeUnbounded()
        && (!solved || scenario.best.hasSlopeToInfinity())) {
      iterate(InteriorAttempt.DESCENT);
      // If a limit cut the search short, the cost may still be unbounded.
      scenario.soughtDescent = criteria.limit(scenario) == null;
    }
    if (scenario.hasDescent() && !soughtNearest) {
      soughtNearest = true;
      iterate(InteriorAttempt.NEAREST);
      refine(InteriorAttempt.NEAREST);
    }
    boolean feasible = scenario.isFeasible && !scenario.best.mayHideLogInfeasibility();
    if (solved
        && criteria.limit(scenario) == null
        && (feasible || attempt == InteriorAttempt.REGULARISED)) {
      scenario.cappedErrorAllowance = Double.POSITIVE_INFINITY;
    }
    criteria.decideStatus(scenario);
  }

  /**
   * Repeats an attempt in variables shifted to the best point, where that is large and not
   * accurate. This recovers the digits lost to an offset that no bound or cost reveals.
   */
  private void refine(InteriorAttempt attempt) {
    OptimalityMeasures best = scenario.best;
    boolean done =
        scenario.hasDescent()
            ? attempt != InteriorAttempt.NEAREST || best.strictViolation() <= criteria.target()
            : criteria.isAccurate(best);
    boolean large = best.extent() > VariableShift.MIN_OFFSET && best.extent() < MAX_OFFSET;
    if (done || !large || !scenario.isUndecided() || criteria.limit(scenario) != null) {
      return;
    }
    int number = scenario.number;
    ActiveScenarios.loadUnshifted(criteria.workers(), List.of(scenario), control);
    VariableShift.apply(
        criteria.workers(),
        state -> state.worker,
        (state, cell, k) -> state.termination.solutions().value(number, cell));
    iterate(attempt);
    ActiveScenarios.load(criteria.workers(), List.of(scenario), control);
  }

  private void iterate(InteriorAttempt attempt) {
    if (!scenario.isUndecided() || (scenario.hasPoint && criteria.limit(scenario) != null)) {
      return;
    }
    InteriorPointMethod method =
        new InteriorPointMethod(criteria.workers().select(state -> state.interior), attempt);
    StallDetector stall = new StallDetector(criteria.target());
    boolean hadDescent = scenario.hasDescent();
    boolean feasibility = attempt.seeksFeasiblePoint();
    boolean descent = attempt == InteriorAttempt.DESCENT;
    int counted = 0;
    boolean over = false;
    for (int step = 1; !over && scenario.isUndecided(); step++) {
      double left = method.step();
      scenario.rounds += method.rounds() - counted;
      criteria.progress().count(method.rounds() - counted);
      counted = method.rounds();
      List<OptimalityMeasures> measures = criteria.check(lane);
      OptimalityMeasures measure = measures.get(0);
      double error = feasibility ? measure.strictViolation() : descent ? 1 : measure.cappedError();
      boolean gained = stall.record(error, left);
      boolean stalled = stall.isStalled() || (feasibility && !gained);
      if (descent || (stalled && !criteria.isAccurate(scenario.best))) {
        criteria.seekCertificates(lane, new boolean[] {true});
      }
      over =
          error <= Math.min(InteriorTuning.FINAL_ERROR, criteria.target())
              || stall.hasGivenUp(
                  attempt == InteriorAttempt.ILL_CONDITIONED
                      ? InteriorTuning.MAX_STEPS / 2
                      : InteriorTuning.MAX_IDLE_STEPS)
              || step >= InteriorTuning.MAX_STEPS
              || (descent && left < InteriorTuning.CONVERGED_RESIDUAL)
              || !Double.isFinite(left)
              || criteria.limit(scenario) != null
              || (scenario.hasDescent() && !hadDescent && !feasibility);
      if (!over && scenario.isUndecided()) {
        criteria.report(lane, measures);
      }
    }
  }
}
