package org.dualsplit.internal.method.interior;

import java.io.Serializable;
import java.util.function.IntPredicate;
import org.dualsplit.internal.method.kkt.ComplementIteration;
import org.dualsplit.internal.method.kkt.DistributedFactor;
import org.dualsplit.internal.method.kkt.FactorCost;
import org.dualsplit.internal.method.kkt.PivotPolicy;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Task;
import org.dualsplit.internal.runtime.WorkerGroup;

/** The driver's steps in factoring and solving the workers' {@link NewtonSystem}. */
public final class NewtonSolver {
  private static final SolveAccuracy ANY_ACCURACY =
      new SolveAccuracy(
          Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);

  private final WorkerGroup<InteriorState> states;
  private final WorkerGroup<InteriorIterate> points;
  private final FactorPlanner planner;
  private final IntPredicate mayGoOn;
  private final ProximalWeights weights = new ProximalWeights();
  private FactorCost cost;
  private int rounds;
  private int roundsAtLastFactor;
  private boolean outOfSteps;
  private boolean diagonalIsSlow;

  /**
   * Gives the workers a new point, and its system, for the problem that the planner has prepared.
   *
   * @param mayGoOn is told of the rounds so far during a long solve, and can end it
   */
  public NewtonSolver(
      WorkerGroup<InteriorState> states, FactorPlanner planner, IntPredicate mayGoOn) {
    this.states = states;
    this.planner = planner;
    this.mayGoOn = mayGoOn;
    points = states.select(state -> state.point.get());
    states.defer(
        (state, mailbox) ->
            state.worker.setIterate(
                state.point.set(new InteriorIterate(state.builder.problem())).userPoint));
    cost = planner.buildSystems(states);
  }

  WorkerGroup<InteriorState> states() {
    return states;
  }

  WorkerGroup<InteriorIterate> points() {
    return points;
  }

  /** The exchanges of duals so far: one for each use of the factor, and for each CG step. */
  public int rounds() {
    return rounds;
  }

  /** The centrality correctors that a step should try. A dearer factor is worth more solves. */
  int correctors() {
    double solvesPerFactor = cost.flops() / planner.flopsPerSolve();
    return cost.isIterative()
        ? InteriorTuning.CORRECTORS_WITH_CG
        : Math.min(
            InteriorTuning.MAX_CORRECTORS, 1 + (int) (Math.log1p(solvesPerFactor) / Math.log(2)));
  }

  /**
   * Goes over to a factor of the complement, once the last step's CG cost more than that would.
   * Returns false where CG no longer converges, and no factor can replace it.
   */
  boolean reconsider() {
    double spent =
        (rounds - roundsAtLastFactor) * planner.flopsPerSolve() * InteriorTuning.SOLVES_PER_CG_STEP;
    if (cost.isIterative()
        && (outOfSteps || spent > planner.directFlops())
        && planner.switchToDirect(states, outOfSteps)) {
      cost = planner.buildSystems(states);
      outOfSteps = false;
    }
    diagonalIsSlow |= rounds - roundsAtLastFactor > InteriorTuning.TYPICAL_CG_STEPS;
    roundsAtLastFactor = rounds;
    return !outOfSteps;
  }

  /** Adds to a job the factor of the diagonal that it sets, under the next proximal weights. */
  Job<InteriorIterate> factor(Job<InteriorIterate> job, double priceForValue) {
    ProximalWeights.Pair added = weights.next(priceForValue);
    Job<NewtonSystem> systems = job.select(point -> point.system);
    if (cost.isIterative()) {
      systems.then(
          (system, mailbox) ->
              system.factor().factorLocalForIteration(system.regularise(added), PivotPolicy.DROP));
      ComplementIteration.addPreconditioner(
          systems.select(NewtonSystem::factor),
          cost,
          diagonalIsSlow ? planner.preconditionerBudget() : null);
    } else {
      systems.then(
          (system, mailbox) ->
              system.factor().factorLocal(system.regularise(added), PivotPolicy.DROP, mailbox));
      DistributedFactor.addComplementFactor(
          systems.select(NewtonSystem::factor), cost, PivotPolicy.DROP);
    }
    return job;
  }

  /**
   * What a solve may leave of its right side.
   *
   * @param dual the size of error in a that is just harmful, as {@code primal} is in b
   * @param iterative the largest error that conjugate gradients may leave in a shared row
   */
  record SolveAccuracy(double dual, double primal, double iterative) implements Serializable {}

  /**
   * A solve so far, on one worker or on all.
   *
   * @param error the square of what is left of the right side
   * @param gapChange see {@link InteriorIterate#readSolution}
   */
  private record Solved(double error, double gapChange, ProximalWeights.Pair leftByWeights)
      implements Serializable {
    static Solved of(InteriorIterate point, double error) {
      return new Solved(error, point.readSolution(), point.system.leftByWeights());
    }

    static Solved sum(Job<InteriorIterate> job, Task.Report<InteriorIterate, Solved> task) {
      return job.report(task).stream().reduce(Solved::plus).orElseThrow();
    }

    Solved plus(Solved other) {
      return new Solved(
          error + other.error,
          gapChange + other.gapChange,
          leftByWeights.plus(other.leftByWeights));
    }
  }

  /** Solves for the right side that the task sets, and returns the change of the gap equation. */
  double solve(Task.Stage<InteriorIterate> setRightSide, SolveAccuracy accuracy) {
    Solved solved = refine(setRightSide, accuracy);
    if (!cost.isIterative()) {
      weights.observeLeft(solved.leftByWeights);
    }
    return solved.gapChange;
  }

  /** The same for the direction of τ, whose size says nothing of the proximal weights. */
  double solveForTau(SolveAccuracy accuracy) {
    return refine((point, mailbox) -> point.setTauRightSide(), accuracy).gapChange;
  }

  /** Uses the factor once, however inexact that is. */
  void solveOnce(Task.Stage<InteriorIterate> setRightSide) {
    refine(setRightSide, ANY_ACCURACY);
  }

  /** The same, but as part of a check, so that it counts as no round. */
  void solveUncounted(Task.Stage<InteriorIterate> setRightSide) {
    int before = rounds;
    solveOnce(setRightSide);
    rounds = before;
  }

  /** Takes passes of generalised conjugate residuals, while they gain and are needed. */
  private Solved refine(Task.Stage<InteriorIterate> setRightSide, SolveAccuracy accuracy) {
    Job<InteriorIterate> job =
        points
            .job()
            .then(setRightSide)
            .then((point, mailbox) -> point.system.begin(accuracy.dual, accuracy.primal));
    Solved solved =
        Solved.sum(
            pass(job, accuracy), (point, mailbox) -> Solved.of(point, point.system.endFirstPass()));
    if (cost.isIterative()) {
      return solved;
    }
    int passes = 1;
    while (Math.sqrt(solved.error) > InteriorTuning.FORCING_TERM
        && passes < InteriorTuning.MAX_KRYLOV_PASSES) {
      double[] along = pass(points.job(), accuracy).sum((point, mailbox) -> point.system.project());
      double[] sums = points.job().sum((point, mailbox) -> point.system.orthogonalise(along));
      if (!(sums[1] * sums[1] / sums[0] > 0)) {
        break;
      }
      solved =
          Solved.sum(
              points.job(),
              (point, mailbox) ->
                  Solved.of(
                      point,
                      point.system.applyCorrection(1 / Math.sqrt(sums[0]), sums[1] / sums[0])));
      passes++;
    }
    weights.observeRounding(Math.sqrt(solved.error), passes);
    return solved;
  }

  private Job<InteriorIterate> pass(Job<InteriorIterate> first, SolveAccuracy accuracy) {
    Job<InteriorIterate> job = first.then((point, mailbox) -> point.system.forward(mailbox));
    Job.Selector<InteriorIterate, DistributedFactor> factor = point -> point.system.factor();
    rounds++;
    if (cost.isIterative()) {
      int steps =
          ComplementIteration.solve(
              points.select(factor),
              job.select(factor),
              accuracy.iterative,
              taken -> taken < InteriorTuning.MAX_CG_STEPS && mayGoOn.test(rounds + taken));
      rounds += steps;
      outOfSteps |= steps >= InteriorTuning.MAX_CG_STEPS;
      job = points.job();
      ComplementIteration.addSolution(job.select(factor));
    } else {
      DistributedFactor.addComplementSolve(job.select(factor), cost.levels());
    }
    return job.then((point, mailbox) -> point.system.backward(mailbox))
        .exchangeIf(cost.spans())
        .then((point, mailbox) -> point.system.completeImage(mailbox));
  }
}
