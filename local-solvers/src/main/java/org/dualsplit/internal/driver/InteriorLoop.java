package org.dualsplit.internal.driver;

import java.util.List;
import java.util.Optional;
import org.dualsplit.internal.driver.termination.CertificateKind;
import org.dualsplit.internal.driver.termination.OptimalityMeasures;
import org.dualsplit.internal.method.interior.ActiveSetSolve;
import org.dualsplit.internal.method.interior.BatchStart;
import org.dualsplit.internal.method.interior.FactorPlanner;
import org.dualsplit.internal.method.interior.InteriorPointMethod;
import org.dualsplit.internal.method.interior.InteriorState;
import org.dualsplit.internal.method.interior.NewtonSolver;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.jspecify.annotations.Nullable;

/**
 * The interior method on the loaded scenario: steps until there is an optimum or a ray, and then,
 * where a factor is cheap, a solve on the active set.
 */
final class InteriorLoop {
  /** A step that is dearer than this, some hundredths of a second, is not spent on spare digits. */
  static final double MAX_FLOPS_OF_CHEAP_STEP = 5e8;

  /** From this error on, the active set is mostly clear. */
  private static final double ACTIVE_SET_ERROR = 1e-7;

  /** Dear steps go on to this fraction of the tolerance. */
  private static final double FINAL_FRACTION = 0.1;

  /** The steps of a stall after which a ray is sought, and after which the method has failed. */
  private static final int STEPS_BEFORE_SEARCH = 2;

  private static final int STEPS_BEFORE_FAILURE = 50;

  /** The same for cheap steps, once the tolerance is met. */
  private static final int SPARE_STEPS = 4;

  /**
   * A check costs about a solve, so steps go unchecked while the error is expected to be this many
   * tolerances.
   */
  private static final double UNCHECKED_TOLERANCES = 100;

  /** Dear steps are also given so many before a stall is doubted, as a search needs a check. */
  private static final int MAX_UNCHECKED_STEPS = 8;

  private final WorkerGroup<WorkerState> states;
  private final ProgressTracker progress;
  private final TerminationCriteria criteria;
  private final ScenarioState scenario;
  private final @Nullable ScenarioState[] lane;
  private final FactorPlanner factors;
  private final WorkerGroup<InteriorState> workers;
  private double maxFlopsOfCheapStep = MAX_FLOPS_OF_CHEAP_STEP;

  InteriorLoop(
      WorkerGroup<WorkerState> states,
      ProgressTracker progress,
      TerminationCriteria criteria,
      ScenarioState scenario,
      FactorPlanner factors) {
    this.states = states;
    this.progress = progress;
    this.criteria = criteria;
    this.scenario = scenario;
    this.factors = factors;
    workers = states.select(state -> state.interior);
    lane = new ScenarioState[] {scenario};
  }

  /** Has the solve end on its active set, however dear a factor is. */
  InteriorLoop toRounding() {
    maxFlopsOfCheapStep = Double.POSITIVE_INFINITY;
    return this;
  }

  /** Leaves the scenario undecided where it fails twice, or has no factor. */
  void run(BatchStart batch) {
    if (!scenario.hasUnboundedRay()
        && solve(FactorPlanner.Goal.OPTIMUM, batch, false)
        && mayRetry()) {
      scenario.wasRetried = true;
      solve(FactorPlanner.Goal.OPTIMUM, new BatchStart(), true);
    }
    if (scenario.isUndecided() && scenario.hasUnboundedRay()) {
      solve(FactorPlanner.Goal.FEASIBLE_POINT, new BatchStart(), false);
    }
    if (scenario.hasPoint) {
      criteria.decide(scenario, true);
      progress.checked(lane, List.of(scenario.best));
    }
  }

  /** Inexact steps can stall the method though each solve ends, so a retry needs a factor. */
  private boolean mayRetry() {
    return scenario.isUndecided()
        && !scenario.hasUnboundedRay()
        && (!factors.isIterative() || factors.switchToDirect(workers, true));
  }

  /** Returns false where a limit has been reached, or no factor is affordable. */
  private boolean solve(FactorPlanner.Goal goal, BatchStart batch, boolean isRetry) {
    if ((scenario.hasPoint && criteria.limitReached(scenario) != null)
        || !factors.prepare(workers, goal)) {
      return false;
    }
    int roundsBefore = scenario.rounds;
    NewtonSolver solver =
        new NewtonSolver(workers, factors, rounds -> countRounds(roundsBefore + rounds));
    InteriorPointMethod method =
        isRetry ? InteriorPointMethod.start(solver, true) : batch.start(solver);
    batch.record(workers, iterate(solver, method, batch, roundsBefore), hasOptimum());
    workers.defer((state, mailbox) -> state.noteScalars(null));
    // A ray waits for a point that has not run off along it.
    if (!scenario.hasUnboundedRay() || scenario.infeasibility.isProof()) {
      criteria.decide(scenario, true);
    }
    return true;
  }

  private boolean hasOptimum() {
    return criteria.evidence(scenario).provesOptimum();
  }

  private boolean isCheap() {
    return !factors.isDearerThan(maxFlopsOfCheapStep);
  }

  /** Takes the rounds so far, and returns false where a limit is then reached. */
  private boolean countRounds(int rounds) {
    progress.addRounds(rounds - scenario.rounds);
    scenario.rounds = rounds;
    return criteria.limitReached(scenario) == null;
  }

  /** Cheap steps go on to rounding, as a point within the tolerance can be far from the optimum. */
  private boolean isAccurateEnough() {
    double error =
        scenario.hasUnboundedRay() ? scenario.best.infeasibility() : scenario.best.error();
    return isCheap()
        ? scenario.isExact() && error <= criteria.target()
        : error <= (factors.isIterative() ? 1 : FINAL_FRACTION) * criteria.target();
  }

  /** Returns the steps taken. */
  private int iterate(
      NewtonSolver solver, InteriorPointMethod method, BatchStart batch, int roundsBefore) {
    boolean hadRay = scenario.hasUnboundedRay();
    ProgressHistory residuals = new ProgressHistory();
    ProgressHistory errors = new ProgressHistory();
    ProgressHistory errorsOnSets = new ProgressHistory();

    double errorPerResidual = 0;
    for (int steps = 1, searches = 0, nextSearch = 0, unchecked = 0; ; steps++) {
      double began = progress.seconds();
      double left = method.step();
      batch.offer(solver, method, left);
      residuals.record(steps, left);
      progress.expectStepsOf(progress.seconds() - began);
      boolean mayGoOn = countRounds(roundsBefore + solver.rounds()) && Double.isFinite(left);
      boolean isDoubted =
          steps >= nextSearch
              && (method.showsRay()
                  || residuals.isStalled(isCheap() ? STEPS_BEFORE_SEARCH : MAX_UNCHECKED_STEPS));
      double[] scalars = hadRay ? null : method.scalars();
      workers.defer((state, mailbox) -> state.noteScalars(scalars));
      if (mayGoOn
          && !isDoubted
          && errorPerResidual * left > UNCHECKED_TOLERANCES * criteria.target()
          && unchecked++ < MAX_UNCHECKED_STEPS) {
        progress.stepped();
        continue;
      }
      unchecked = 0;
      OptimalityMeasures measure = criteria.check(lane).get(0);
      double watchedError = hadRay ? measure.infeasibility() : measure.error();
      errors.record(steps, watchedError);
      errorPerResidual = Math.min(1, watchedError) / left;
      if (isDoubted) {
        criteria.seekCertificates(lane, new boolean[] {isCheap() || !hasOptimum()});
        if (method.showsRay() && !factors.isIterative()) {
          seekRaysOnActiveSet(solver, method.priceForValue());
        }
        // A search costs about a step, so each failure delays the next unless a ray shows.
        nextSearch = method.showsRay() ? 0 : steps + 2 * ++searches;
      }
      if (!scenario.isUndecided()
          || scenario.hasUnboundedRay() != hadRay
          || criteria.limitReached(scenario) != null) {
        return steps;
      }
      boolean isOver = !mayGoOn || isStalled(residuals, errors);
      boolean triesSets =
          isCheap()
              && !hadRay
              && !scenario.isExact()
              && (isOver || measure.error() <= ACTIVE_SET_ERROR);
      ActiveSetSolve sets = triesSets ? new ActiveSetSolve(solver, method.priceForValue()) : null;
      if (sets != null) {
        double error = solveOnActiveSet(sets);
        errorsOnSets.record(steps, error);
        // A set that beats the step's own point is right, and its error is the problem's rounding.
        isOver |= hasOptimum() && error <= measure.error() && errorsOnSets.isStalled(1);
      }
      if (isOver || isAccurateEnough()) {
        Optional.ofNullable(sets).ifPresent(ActiveSetSolve::dropPoint);
        return steps;
      }
      Optional.ofNullable(sets).ifPresent(ActiveSetSolve::restorePoint);
      progress.checked(lane, List.of(measure));
      progress.stepped();
    }
  }

  /** The search's own refinement is iterative, and stalls on a large, badly conditioned ray. */
  private void seekRaysOnActiveSet(NewtonSolver solver, double priceForValue) {
    for (CertificateKind kind : CertificateKind.values()) {
      if (criteria.mayFind(scenario, kind) && !scenario.infeasibility.isProof()) {
        ActiveSetSolve sets = new ActiveSetSolve(solver, priceForValue);
        sets.projectOnRay(kind == CertificateKind.INFEASIBILITY);
        criteria.testRay(scenario, kind);
        sets.restorePoint();
      }
    }
  }

  /** Once the tolerance is met more steps only add digits, so they get little patience. */
  private boolean isStalled(ProgressHistory residuals, ProgressHistory errors) {
    if (!hasOptimum() && !criteria.evidence(scenario).provesUnbounded()) {
      return residuals.isStalled(STEPS_BEFORE_FAILURE);
    }
    return isCheap()
        ? errors.isStalled(SPARE_STEPS) && residuals.isStalled(SPARE_STEPS)
        : errors.isStalled(1);
  }

  /** Improves an optimum that another method found. Its solves do not count as rounds. */
  void solveOnActiveSet() {
    if (factors.prepare(workers, FactorPlanner.Goal.ACTIVE_SET) && isCheap()) {
      NewtonSolver solver = new NewtonSolver(workers, factors, rounds -> true);
      int number = scenario.number;
      states.defer(
          (state, mailbox) -> state.interior.moveTo(state.termination.solutions().point(number)));
      ActiveSetSolve sets = new ActiveSetSolve(solver, ActiveSetSolve.adoptPoint(solver));
      solveOnActiveSet(sets);
      sets.dropPoint();
    }
  }

  /** Returns the error of the last guess. */
  private double solveOnActiveSet(ActiveSetSolve sets) {
    double before = Double.POSITIVE_INFINITY;
    while (true) {
      sets.next();
      OptimalityMeasures measure = criteria.check(lane).get(0);
      // A wrong guess shows as a miss, and guesses that are going to end make it smaller.
      double miss = Math.max(measure.infeasibility(), OptimalityMeasures.EXACT);
      if (scenario.isExact() || !(miss < before)) {
        return measure.error();
      }
      before = miss;
    }
  }
}
