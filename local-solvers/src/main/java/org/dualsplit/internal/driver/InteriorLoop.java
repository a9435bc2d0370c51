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

  /** A point larger than this has diverged, and is not worth shifting to. */
  private static final double MAX_OFFSET = 1e14;

  /**
   * The ill-conditioned attempt takes up to a hundred solves a step, which only dynamics or a small
   * size justify.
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

  /** Leaves the scenario undecided where no attempt gives it a status. */
  void run() {
    ActiveScenarios.load(criteria.workers(), List.of(scenario), control);
    if (scenario.crossedBounds > 0) {
      criteria
          .workers()
          .defer((state, mailbox) -> state.worker.setIterate(new StartingPoint(state.worker)));
      criteria.check(lane);
      criteria.certifyCrossedBounds(lane);
    }
    for (InteriorAttempt attempt :
        List.of(
            InteriorAttempt.USUAL,
            InteriorAttempt.FEASIBILITY,
            InteriorAttempt.CAUTIOUS,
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
      retryShifted(attempt);
    }
    criteria.acceptMarginalCertificate(scenario);
    boolean solved = scenario.best.error() <= criteria.target();
    if (!scenario.soughtUnboundedRay
        && !scenario.hasUnboundedRay()
        && criteria.mayBeUnbounded()
        && (!solved || scenario.best.hasSlopeToInfinity())) {
      iterate(InteriorAttempt.UNBOUNDED_RAY);
      // If a limit cut the search short, the cost may still be unbounded.
      scenario.soughtUnboundedRay = criteria.limitReached(scenario) == null;
    }
    if (scenario.hasUnboundedRay() && !soughtNearest) {
      soughtNearest = true;
      iterate(InteriorAttempt.MINIMUM_NORM);
      retryShifted(InteriorAttempt.MINIMUM_NORM);
    }
    boolean feasible = scenario.isFeasible && !scenario.best.mayHideLogInfeasibility();
    if (solved
        && criteria.limitReached(scenario) == null
        && (feasible || attempt == InteriorAttempt.CAUTIOUS)) {
      scenario.cappedErrorAllowance = Double.POSITIVE_INFINITY;
    }
    criteria.decideStatus(scenario);
  }

  /**
   * Repeats an attempt in variables shifted to the best point, where that is large and not
   * accurate. This recovers the digits lost to an offset that no bound or cost reveals.
   */
  private void retryShifted(InteriorAttempt attempt) {
    OptimalityMeasures best = scenario.best;
    boolean done =
        scenario.hasUnboundedRay()
            ? attempt != InteriorAttempt.MINIMUM_NORM || best.strictViolation() <= criteria.target()
            : criteria.isAccurate(best);
    boolean large = best.extent() > VariableShift.MIN_OFFSET && best.extent() < MAX_OFFSET;
    if (done || !large || !scenario.isUndecided() || criteria.limitReached(scenario) != null) {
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
    if (!scenario.isUndecided() || (scenario.hasPoint && criteria.limitReached(scenario) != null)) {
      return;
    }
    InteriorPointMethod method =
        new InteriorPointMethod(criteria.workers().select(state -> state.interior), attempt);
    StallDetector stall = new StallDetector(criteria.target());
    boolean hadDescent = scenario.hasUnboundedRay();
    boolean feasibility = attempt.seeksFeasiblePoint();
    boolean descent = attempt == InteriorAttempt.UNBOUNDED_RAY;
    int counted = 0;
    boolean over = false;
    for (int step = 1; !over && scenario.isUndecided(); step++) {
      double left = method.step();
      scenario.rounds += method.rounds() - counted;
      criteria.progress().addRounds(method.rounds() - counted);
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
              || criteria.limitReached(scenario) != null
              || (scenario.hasUnboundedRay() && !hadDescent && !feasibility);
      if (!over && scenario.isUndecided()) {
        criteria.report(lane, measures);
      }
    }
  }
}
