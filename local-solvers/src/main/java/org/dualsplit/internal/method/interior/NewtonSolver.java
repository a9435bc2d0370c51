package org.dualsplit.internal.method.interior;

import java.io.Serializable;
import java.util.function.IntPredicate;
import org.dualsplit.internal.method.kkt.ComplementIteration;
import org.dualsplit.internal.method.kkt.DistributedFactor;
import org.dualsplit.internal.method.kkt.FactorCost;
import org.dualsplit.internal.method.kkt.PivotPolicy;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.WorkerGroup;

/** The driver's steps in factoring and solving the workers' {@link NewtonSystem}. */
final class NewtonSolver {
  private final WorkerGroup<InteriorState> states;
  private final WorkerGroup<NewtonSystem> workers;
  private final FactorPlanner planner;
  private final PivotPolicy pivots;
  private final IntPredicate mayGoOn;
  private final AdaptiveRegularisation regularisation;

  /** How often each use of the factor is refined against the regularised system. */
  private final int refinements;

  private FactorCost cost;
  private int rounds;
  private int roundsAtLastFactor;
  private boolean outOfSteps;
  private boolean hasFailed;
  private boolean diagonalIsSlow;

  /** {@code mayGoOn} is told of the rounds so far during a long solve, and can end it. */
  NewtonSolver(
      WorkerGroup<InteriorState> states,
      FactorPlanner planner,
      InteriorAttempt attempt,
      int refinements,
      IntPredicate mayGoOn) {
    this.states = states;
    this.planner = planner;
    pivots = attempt.pivots();
    regularisation = new AdaptiveRegularisation(attempt.roundingWeight());
    this.refinements = refinements;
    this.mayGoOn = mayGoOn;
    workers = states.select(state -> state.point.get().system);
    cost = planner.buildSystems(states);
  }

  /** The exchanges of duals so far: one for each use of the factor, and for each CG step. */
  int rounds() {
    return rounds;
  }

  /** True where conjugate gradients no longer converge, and no factor can replace them. */
  boolean hasFailed() {
    return hasFailed;
  }

  /** The centrality correctors that a step should try. A dearer factor is worth more solves. */
  int correctors() {
    double solvesPerFactor = cost.flops() / planner.flopsPerSolve();
    return cost.isIterative()
        ? InteriorTuning.CORRECTORS_WITH_CG
        : Math.min(
            InteriorTuning.MAX_CORRECTORS, 1 + (int) (Math.log1p(solvesPerFactor) / Math.log(2)));
  }

  /** Goes over to a factor of the complement, once the last step's CG cost more than that would. */
  void reconsider() {
    double spent =
        (rounds - roundsAtLastFactor) * planner.flopsPerSolve() * InteriorTuning.SOLVES_PER_CG_STEP;
    if (cost.isIterative()
        && (outOfSteps || spent > planner.directFlops())
        && planner.switchToDirect(states, outOfSteps)) {
      cost = planner.buildSystems(states);
      outOfSteps = false;
    }
    hasFailed = outOfSteps;
    diagonalIsSlow |= rounds - roundsAtLastFactor > InteriorTuning.TYPICAL_CG_STEPS;
    roundsAtLastFactor = rounds;
  }

  /** Adds to a job the factor of the diagonal that it sets. */
  void addFactor(Job<NewtonSystem> job, NewtonSystem.Regularisation usual) {
    NewtonSystem.Regularisation added = regularisation.adapt(usual);
    PivotPolicy policy = pivots;
    if (cost.isIterative()) {
      job.then(
          (system, mailbox) ->
              system.factor().factorLocalForIteration(system.regularise(added), policy));
      ComplementIteration.addPreconditioner(
          job.select(NewtonSystem::factor),
          cost,
          diagonalIsSlow ? planner.preconditionerBudget() : null);
    } else {
      job.then(
          (system, mailbox) ->
              system.factor().factorLocal(system.regularise(added), policy, mailbox));
      DistributedFactor.addComplementFactor(job.select(NewtonSystem::factor), cost, pivots);
    }
  }

  /**
   * What a solve may leave of its right side.
   *
   * @param dual the size of error in a that is just harmful, as {@code primal} is in b
   * @param iterative the largest error that conjugate gradients may leave in a shared row
   */
  record SolveAccuracy(double dual, double primal, double iterative) implements Serializable {}

  /** Solves for the right side that the job sets. */
  void solve(Job<NewtonSystem> job, SolveAccuracy accuracy) {
    job.then((system, mailbox) -> system.begin(accuracy.dual, accuracy.primal));
    NewtonSystem.SolveError first =
        refinedPass(job, accuracy).report((system, mailbox) -> system.endFirstPass()).stream()
            .reduce(NewtonSystem.SolveError::plus)
            .orElseThrow();
    if (!cost.isIterative()) {
      regularisation.observe(first);
    }
    double error = first.total();
    int maxPasses = cost.isIterative() ? 1 : InteriorTuning.MAX_KRYLOV_PASSES * (1 + refinements);
    for (int passes = 1;
        error > InteriorTuning.FORCING_TERM * InteriorTuning.FORCING_TERM && passes < maxPasses;
        passes++) {
      double[] along =
          refinedPass(workers.job(), accuracy).sum((system, mailbox) -> system.project());
      double[] sums = workers.job().sum((system, mailbox) -> system.orthogonalise(along));
      double gain = sums[1] * sums[1] / sums[0];
      // A nearly singular direction shows only once the passes have cleared the others.
      if (!(gain > (refinements > 0 ? 0 : 0.1 * error))) {
        break;
      }
      error =
          workers.job()
              .sum(
                  (system, mailbox) ->
                      system.applyCorrection(1 / Math.sqrt(sums[0]), sums[1] / sums[0]))[0];
    }
  }

  private Job<NewtonSystem> refinedPass(Job<NewtonSystem> first, SolveAccuracy accuracy) {
    Job<NewtonSystem> job = pass(first, accuracy);
    for (int r = 0; r < refinements; r++) {
      job =
          pass(job.then((system, mailbox) -> system.beginRefinement()), accuracy)
              .then((system, mailbox) -> system.endRefinement());
    }
    return job;
  }

  private Job<NewtonSystem> pass(Job<NewtonSystem> first, SolveAccuracy accuracy) {
    Job<NewtonSystem> job = first.then(NewtonSystem::forward);
    rounds++;
    if (cost.isIterative()) {
      int steps =
          ComplementIteration.solve(
              workers.select(NewtonSystem::factor),
              job.select(NewtonSystem::factor),
              accuracy.iterative,
              taken -> taken < InteriorTuning.MAX_CG_STEPS && mayGoOn.test(rounds + taken));
      rounds += steps;
      outOfSteps |= steps >= InteriorTuning.MAX_CG_STEPS;
      job = workers.job();
      ComplementIteration.addSolution(job.select(NewtonSystem::factor));
    } else {
      DistributedFactor.addComplementSolve(job.select(NewtonSystem::factor), cost.levels());
    }
    return job.then(NewtonSystem::backward)
        .exchangeIf(cost.spans())
        .then(NewtonSystem::completeImage);
  }
}
