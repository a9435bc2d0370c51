package org.dualsplit.internal.driver;

import java.util.function.Function;
import org.dualsplit.internal.method.interior.FactorPlanner;
import org.dualsplit.internal.method.interior.InteriorPointMethod;
import org.dualsplit.internal.method.interior.InteriorStart;
import org.dualsplit.internal.method.interior.InteriorState;
import org.dualsplit.internal.method.interior.NewtonSolver;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.runtime.WorkerGroup;

/**
 * Takes the loaded scenario through the interior method: to an optimum or a ray, with one retry at
 * most.
 */
final class InteriorStage {
  private final SolveContext context;
  private final TerminationCriteria criteria;
  private final ScenarioState scenario;
  private final FactorPlanner factors;
  private final double maxFlopsOfCheapStep;

  /** Steps of up to so many flops go on to rounding, and end on the active set. */
  InteriorStage(
      SolveContext context,
      ScenarioState scenario,
      FactorPlanner factors,
      double maxFlopsOfCheapStep) {
    this.context = context;
    this.scenario = scenario;
    this.factors = factors;
    this.maxFlopsOfCheapStep = maxFlopsOfCheapStep;
    criteria = context.criteria();
  }

  /**
   * Leaves the scenario undecided where it fails twice, or has no factor. Returns true where it
   * retried.
   */
  boolean run(boolean mayStartWarm) {
    boolean retries =
        !scenario.hasUnboundedRay()
            && solve(
                FactorPlanner.Goal.OPTIMUM,
                mayStartWarm ? InteriorStart::warm : solver -> InteriorStart.cold(solver, false))
            && mayRetry();
    if (retries) {
      solve(FactorPlanner.Goal.OPTIMUM, solver -> InteriorStart.cold(solver, true));
    }
    if (scenario.isUndecided() && scenario.hasUnboundedRay()) {
      solve(FactorPlanner.Goal.FEASIBLE_POINT, solver -> InteriorStart.cold(solver, false));
    }
    if (scenario.hasPoint()) {
      criteria.decide(scenario, true);
      context.progress().checked(scenario, scenario.best);
    }
    return retries;
  }

  /** Inexact steps can stall the method though each solve ends, so a retry needs a factor. */
  private boolean mayRetry() {
    return scenario.isUndecided()
        && !scenario.hasUnboundedRay()
        && (!factors.isIterative() || factors.switchToDirect(workers(), true));
  }

  /** Returns false where a limit has been reached, or no factor is affordable. */
  private boolean solve(
      FactorPlanner.Goal goal, Function<NewtonSolver, InteriorPointMethod> start) {
    if ((scenario.hasPoint() && criteria.limitReached(scenario) != null)
        || !factors.prepare(workers(), goal)) {
      return false;
    }
    new InteriorLoop(context, scenario, factors, maxFlopsOfCheapStep).run(start);
    // A ray waits for a point that has not run off along it.
    if (!scenario.hasUnboundedRay()) {
      criteria.decide(scenario, true);
    }
    return true;
  }

  /**
   * Takes another method's point to rounding: by its active set, and where that is not yet clear by
   * steps. Returns true where it retried.
   */
  boolean refine() {
    if (scenario.status == SolveStatus.OPTIMAL
        && factors.prepare(workers(), FactorPlanner.Goal.ACTIVE_SET)
        && !factors.isDearerThan(maxFlopsOfCheapStep)) {
      new InteriorLoop(context, scenario, factors, maxFlopsOfCheapStep).refineKeptPoint();
    }
    if (scenario.isExact()) {
      return false;
    }
    criteria.reopen(scenario);
    return run(false);
  }

  private WorkerGroup<InteriorState> workers() {
    return context.workers().select(state -> state.interior);
  }
}
