package org.dualsplit.internal.driver;

import java.util.function.Function;
import org.dualsplit.internal.driver.termination.CertificateKind;
import org.dualsplit.internal.driver.termination.OptimalityMeasures;
import org.dualsplit.internal.driver.termination.ProgressHistory;
import org.dualsplit.internal.method.interior.ActiveSetSolve;
import org.dualsplit.internal.method.interior.FactorPlanner;
import org.dualsplit.internal.method.interior.InteriorPointMethod;
import org.dualsplit.internal.method.interior.NewtonSolver;
import org.dualsplit.internal.runtime.WorkerGroup;

/**
 * One run of the interior method on a prepared scenario: steps until there is an optimum or a ray,
 * or progress stalls.
 */
final class InteriorLoop {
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

  /**
   * Progress shows only at a check. Dear steps are also given so many before a stall is doubted.
   */
  private static final int MAX_UNCHECKED_STEPS = 8;

  private final WorkerGroup<WorkerState> workers;
  private final ProgressTracker progress;
  private final TerminationCriteria criteria;
  private final ScenarioState scenario;
  private final FactorPlanner factors;
  private final double maxFlopsOfCheapStep;
  private final NewtonSolver solver;
  private final int roundsBefore;

  /** True where a ray is known, so that only a feasible point is sought. */
  private final boolean hadRay;

  private final ProgressHistory residuals = new ProgressHistory();
  private final ProgressHistory errors = new ProgressHistory();
  private final ProgressHistory errorsOnSets = new ProgressHistory();
  private int steps;
  private int searches;
  private int nextSearch;

  InteriorLoop(
      SolveContext context,
      ScenarioState scenario,
      FactorPlanner factors,
      double maxFlopsOfCheapStep) {
    this.scenario = scenario;
    this.factors = factors;
    this.maxFlopsOfCheapStep = maxFlopsOfCheapStep;
    workers = context.workers();
    progress = context.progress();
    criteria = context.criteria();
    roundsBefore = scenario.rounds;
    hadRay = scenario.hasUnboundedRay();
    solver = new NewtonSolver(workers.select(state -> state.interior), factors, this::countRounds);
  }

  void run(Function<NewtonSolver, InteriorPointMethod> start) {
    InteriorPointMethod method = start.apply(solver);
    double errorPerResidual = 0;
    for (int lastCheck = 0; ; progress.stepped()) {
      double residual = step(method);
      boolean mayGoOn = countRounds(solver.rounds()) && Double.isFinite(residual);
      boolean suspectsRay =
          steps >= nextSearch
              && (method.showsRay()
                  || residuals.isStalled(isCheap() ? STEPS_BEFORE_SEARCH : MAX_UNCHECKED_STEPS));
      boolean isFar = errorPerResidual * residual > UNCHECKED_TOLERANCES * criteria.target();
      if (mayGoOn && !suspectsRay && isFar && steps - lastCheck <= MAX_UNCHECKED_STEPS) {
        continue;
      }
      lastCheck = steps;
      OptimalityMeasures measure = criteria.check(scenario);
      errors.record(steps, errorOf(measure));
      errorPerResidual = Math.min(1, errorOf(measure)) / residual;
      if (suspectsRay) {
        seekRays(method);
      }
      if (ends(method, measure, !mayGoOn || isStalled())) {
        break;
      }
      progress.checked(scenario, measure);
    }
    workers.defer((state, mailbox) -> state.interior.noteScalars(null));
  }

  /** Returns the method's own measure of what is left to do. */
  private double step(InteriorPointMethod method) {
    double began = progress.seconds();
    double residual = method.step();
    residuals.record(++steps, residual);
    progress.expectStepsOf(progress.seconds() - began);
    double[] scalars = hadRay ? null : method.scalars();
    workers.defer((state, mailbox) -> state.interior.noteScalars(scalars));
    return residual;
  }

  /** Takes the rounds of this run so far, and returns false where a limit is then reached. */
  private boolean countRounds(int rounds) {
    progress.addRounds(roundsBefore + rounds - scenario.rounds);
    scenario.rounds = roundsBefore + rounds;
    return criteria.limitReached(scenario) == null;
  }

  private void seekRays(InteriorPointMethod method) {
    criteria.seekCertificates(
        new ScenarioState[] {scenario}, new boolean[] {isCheap() || !hasOptimum()});
    // The search's own refinement is iterative, and stalls on a large, badly conditioned ray.
    for (CertificateKind kind : CertificateKind.values()) {
      if (method.showsRay()
          && !factors.isIterative()
          && criteria.mayFind(scenario, kind)
          && !scenario.infeasibility.isProof()) {
        ActiveSetSolve sets = new ActiveSetSolve(solver, method.priceForValue());
        sets.projectOnRay(kind == CertificateKind.INFEASIBILITY);
        criteria.testRay(scenario, kind);
        sets.restorePoint();
      }
    }
    // A search costs about a step, so each failure delays the next unless a ray shows.
    nextSearch = method.showsRay() ? 0 : steps + 2 * ++searches;
  }

  /** Cheap steps go on to rounding, as a point within the tolerance can be far from the optimum. */
  private boolean ends(InteriorPointMethod method, OptimalityMeasures measure, boolean isLastStep) {
    if (!scenario.isUndecided()
        || scenario.hasUnboundedRay() != hadRay
        || criteria.limitReached(scenario) != null) {
      return true;
    }
    if (!isCheap()) {
      return isLastStep
          || errorOf(scenario.best)
              <= (factors.isIterative() ? 1 : FINAL_FRACTION) * criteria.target();
    }
    boolean hasSet = false;
    if (!hadRay && !scenario.isExact() && (isLastStep || measure.error() <= ACTIVE_SET_ERROR)) {
      OptimalityMeasures onSet = solveOnActiveSet(method.priceForValue());
      errorsOnSets.record(steps, onSet.error());
      // A set that again beats the step's own point is right, and its error is the problem's
      // rounding.
      hasSet = hasOptimum() && onSet.isAsGoodAs(measure) && errorsOnSets.isStalled(1);
    }
    return isLastStep
        || hasSet
        || (scenario.isExact() && errorOf(scenario.best) <= criteria.target());
  }

  /** Once the tolerance is met more steps only add digits, so they get little patience. */
  private boolean isStalled() {
    if (errorOf(scenario.best) > criteria.target()) {
      return residuals.isStalled(STEPS_BEFORE_FAILURE);
    }
    return isCheap()
        ? errors.isStalled(SPARE_STEPS) && residuals.isStalled(SPARE_STEPS)
        : errors.isStalled(1);
  }

  private double errorOf(OptimalityMeasures measure) {
    return hadRay ? measure.infeasibility() : measure.error();
  }

  private boolean hasOptimum() {
    return criteria.evidence(scenario).provesOptimum();
  }

  private boolean isCheap() {
    return !factors.isDearerThan(maxFlopsOfCheapStep);
  }

  /** In place of {@link #run}, solves on the active set of the point that another method found. */
  void refineKeptPoint() {
    int number = scenario.number;
    workers.defer(
        (state, mailbox) -> state.interior.moveTo(state.termination.solutions().point(number)));
    solveOnActiveSet(ActiveSetSolve.adoptPoint(solver));
  }

  /** Measures the last guess. A wrong one shows as a miss, which the next must make smaller. */
  private OptimalityMeasures solveOnActiveSet(double priceForValue) {
    ActiveSetSolve sets = new ActiveSetSolve(solver, priceForValue);
    double before;
    double miss = Double.POSITIVE_INFINITY;
    OptimalityMeasures measure;
    do {
      sets.next();
      measure = criteria.check(scenario);
      before = miss;
      miss = Math.max(measure.infeasibility(), OptimalityMeasures.EXACT);
    } while (!scenario.isExact() && miss < before);
    sets.restorePoint();
    return measure;
  }
}
