package org.dualsplit.internal.driver;

import java.util.List;
import java.util.function.DoubleConsumer;
import org.dualsplit.internal.driver.termination.OptimalityMeasures;
import org.dualsplit.internal.method.StartingPoint;
import org.dualsplit.internal.method.VariableShift;
import org.dualsplit.internal.method.interior.BatchStart;
import org.dualsplit.internal.method.interior.FactorPlanner;
import org.dualsplit.internal.method.interior.InteriorAttempt;
import org.dualsplit.internal.method.interior.InteriorPointMethod;
import org.dualsplit.internal.method.interior.InteriorState;
import org.dualsplit.internal.method.interior.InteriorTuning;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.jspecify.annotations.Nullable;

/**
 * The interior-point method on the loaded scenario. It goes on past the tolerance: that takes a few
 * steps, and an ill-conditioned problem can meet the tolerance far from its optimum.
 */
final class InteriorLoop {

  /** A point larger than this has diverged, and is not worth shifting to. */
  private static final double MAX_OFFSET = 1e14;

  /**
   * The ill-conditioned attempt takes up to a hundred solves a step, which only dynamics or a small
   * size justify.
   */
  private static final double MAX_ENTRIES_IF_ILL_CONDITIONED = 1e4;

  /** Where a check costs a fair part of a step, only one step in so many has one, until the end. */
  private static final int STEPS_PER_EARLY_CHECK = 5;

  /** The end is near once the method's own duality gap is within this multiple of the tolerance. */
  private static final double NEAR_GAP = 10;

  private final TerminationCriteria criteria;
  private final ScenarioState scenario;
  private final @Nullable ScenarioState[] lane;
  private final FactorPlanner factors;
  private final BatchStart batch;
  private final boolean control;
  private final boolean isLarge;
  private boolean soughtNearest;

  /** True once conjugate gradients have stalled, as they would in any other attempt. */
  private boolean lacksFactor;

  private int roundsBeforeAttempt;

  InteriorLoop(
      TerminationCriteria criteria,
      ScenarioState scenario,
      ExecutionPlan plan,
      FactorPlanner factors,
      BatchStart batch) {
    this.factors = factors;
    this.batch = batch;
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
            InteriorAttempt.UNDAMPED,
            InteriorAttempt.CAUTIOUS,
            InteriorAttempt.ILL_CONDITIONED)) {
      if (scenario.isUndecided() && !(attempt == InteriorAttempt.ILL_CONDITIONED && isLarge)) {
        attempt(attempt);
      }
    }
    if (scenario.hasPoint) {
      criteria.report(lane, List.of(scenario.best));
    }
  }

  private void attempt(InteriorAttempt attempt) {
    if (attempt == InteriorAttempt.USUAL) {
      iterateInBatch();
      if (factors.isIterative()
          && !lacksFactor
          && scenario.isUndecided()
          && !criteria.isAccurate(scenario.best)
          && criteria.limitReached(scenario) == null) {
        // Inexact steps can stall the method though each solve ends within its own limit.
        factors.switchToDirect(criteria.workers().select(state -> state.interior), true);
      }
    } else {
      iterate(attempt);
    }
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
    scenario.hasRefinedPoint |= scenario.best.strictViolation() <= criteria.target();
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

  /** Takes the rounds of the present attempt, and returns false where a limit is then reached. */
  private boolean countRounds(int rounds) {
    criteria.progress().addRounds(roundsBeforeAttempt + rounds - scenario.rounds);
    scenario.rounds = roundsBeforeAttempt + rounds;
    return criteria.limitReached(scenario) == null;
  }

  /** The usual attempt, first from the batch's saved point where that has been saving steps. */
  private void iterateInBatch() {
    InteriorPointMethod warm = batch.pays() ? setUp(InteriorAttempt.USUAL) : null;
    if (warm != null && warm.startFrom(batch)) {
      int steps = iterate(warm, InteriorAttempt.USUAL, batch.maxSteps(), left -> {});
      boolean settled = !scenario.isUndecided() || criteria.isAccurate(scenario.best);
      batch.record(true, steps, settled);
      if (settled) {
        return;
      }
      warm = null;
    }
    InteriorPointMethod cold = warm != null ? warm : setUp(InteriorAttempt.USUAL);
    if (cold != null) {
      cold.start();
      int steps =
          iterate(
              cold,
              InteriorAttempt.USUAL,
              InteriorTuning.MAX_STEPS,
              left -> cold.offerTo(batch, left));
      batch.record(false, steps, criteria.isAccurate(scenario.best));
    }
  }

  private void iterate(InteriorAttempt attempt) {
    InteriorPointMethod method = setUp(attempt);
    if (method != null) {
      method.start();
      iterate(method, attempt, InteriorTuning.MAX_STEPS, left -> {});
    }
  }

  /** Returns null where the scenario is over, or the attempt's factor is not affordable. */
  private @Nullable InteriorPointMethod setUp(InteriorAttempt attempt) {
    WorkerGroup<InteriorState> workers = criteria.workers().select(state -> state.interior);
    if (!scenario.isUndecided()
        || lacksFactor
        || (scenario.hasPoint && criteria.limitReached(scenario) != null)
        || !factors.prepare(workers, attempt)) {
      return null;
    }
    roundsBeforeAttempt = scenario.rounds;
    return new InteriorPointMethod(workers, factors, attempt, this::countRounds);
  }

  /** Returns the steps taken. {@code afterStep} is told how much is left to do after each. */
  private int iterate(
      InteriorPointMethod method, InteriorAttempt attempt, int maxSteps, DoubleConsumer afterStep) {
    boolean costly = factors.flopsPerStep() > InteriorTuning.MAX_FLOPS_FOR_SPARE_STEPS;
    double finalError =
        factors.isIterative()
            ? criteria.target()
            : costly
                ? InteriorTuning.COSTLY_FINAL_ERROR_FRACTION * criteria.target()
                : Math.min(InteriorTuning.FINAL_ERROR, criteria.target());
    StallDetector stall =
        new StallDetector(
            criteria.target(), costly ? 1 : InteriorTuning.MAX_IDLE_STEPS_WITHIN_TOLERANCE);
    boolean hadDescent = scenario.hasUnboundedRay();
    boolean feasibility = attempt.seeksFeasiblePoint();
    boolean descent = attempt == InteriorAttempt.UNBOUNDED_RAY;

    boolean sparesChecks = costly && !feasibility && !descent && factors.isBoundByMemory();
    double nearGap = 0;
    boolean over = false;
    int steps = 0;
    int searches = 0;
    int nextSearch = 0;
    while (!over && scenario.isUndecided()) {
      double began = criteria.progress().seconds();
      double left = method.step();
      steps++;
      lacksFactor = method.lacksFactor();
      afterStep.accept(left);
      boolean inTime = countRounds(method.rounds());
      criteria.progress().expectStepsOf(criteria.progress().seconds() - began);
      boolean mustCheck = !inTime || !Double.isFinite(left) || steps >= maxSteps;
      if (sparesChecks
          && !mustCheck
          && steps % STEPS_PER_EARLY_CHECK != 1
          && method.complementarity() > nearGap) {
        stall.record(Double.POSITIVE_INFINITY, left);
        continue;
      }
      List<OptimalityMeasures> measures = criteria.check(lane);
      nearGap = NEAR_GAP * criteria.target() * (1 + Math.abs(measures.get(0).objective()));
      OptimalityMeasures measure = measures.get(0);
      double error = feasibility ? measure.strictViolation() : descent ? 1 : measure.cappedError();
      boolean gained = stall.record(error, left);
      boolean stalled = stall.isStalled() || (feasibility && !gained);
      if (descent || (stalled && steps >= nextSearch && !criteria.isAccurate(scenario.best))) {
        criteria.seekCertificates(lane, new boolean[] {true});
        // A search costs about a step of a large problem, so each failure delays the next.
        nextSearch = costly && !feasibility ? steps + ++searches : 0;
      }
      over =
          error <= finalError
              || stall.hasGivenUp(
                  attempt == InteriorAttempt.ILL_CONDITIONED
                      ? InteriorTuning.MAX_STEPS / 2
                      : InteriorTuning.MAX_IDLE_STEPS)
              || steps >= maxSteps
              || (descent && left < InteriorTuning.CONVERGED_RESIDUAL)
              || !Double.isFinite(left)
              || criteria.limitReached(scenario) != null
              || (scenario.hasUnboundedRay() && !hadDescent && !feasibility);
      if (!over && scenario.isUndecided()) {
        criteria.report(lane, measures);
      }
    }
    return steps;
  }
}
