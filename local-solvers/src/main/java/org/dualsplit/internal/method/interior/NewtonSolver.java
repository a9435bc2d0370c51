package org.dualsplit.internal.method.interior;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import org.dualsplit.internal.method.kkt.ComplementIteration;
import org.dualsplit.internal.method.kkt.DistributedFactor;
import org.dualsplit.internal.method.kkt.FactorCost;
import org.dualsplit.internal.method.kkt.KktSystem;
import org.dualsplit.internal.method.kkt.PivotPolicy;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Task;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.jspecify.annotations.Nullable;

/** The driver's steps in factoring and solving the workers' {@link NewtonSystem}. */
public final class NewtonSolver {

  /**
   * Up to so many numbers over all workers, the driver sums the residual of the complement, which
   * saves an exchange.
   */
  private static final int MAX_RESIDUAL_TERMS = 100_000;

  private final WorkerGroup<InteriorState> states;
  private final WorkerGroup<InteriorIterate> points;

  /** Null in a copy that only takes a step with a factor. */
  private final @Nullable Steering steering;

  final ProximalWeights weights = new ProximalWeights();
  private FactorCost cost;
  private int correctors;
  private int rounds;
  private int roundsAtLastFactor;
  private boolean outOfSteps;
  private boolean diagonalIsSlow;
  private boolean lastStepWasSlow;

  /**
   * True from a factorisation of the workers' own nodes until the solve that factors the
   * complement.
   */
  private boolean complementIsDue;

  /**
   * Gives the workers a new point, and its system, for the problem that the planner has prepared.
   *
   * @param mayGoOn is told of the rounds so far during a long solve, and can end it
   */
  public NewtonSolver(
      WorkerGroup<InteriorState> states, FactorPlanner planner, IntPredicate mayGoOn) {
    this.states = states;
    steering = new Steering(planner, mayGoOn);
    points = states.select(state -> state.point.get());
    states.defer(
        (state, mailbox) ->
            state.worker.setIterate(
                state.point.set(new InteriorIterate(state.builder.problem())).userPoint));
    cost = planner.buildSystems(states);
    correctors = correctors(planner);
  }

  /** What conjugate gradients need of the driver. */
  private record Steering(FactorPlanner planner, IntPredicate mayGoOn) {}

  /** All that a step with a factor needs of a solver, beside the weights. */
  record Direct(FactorCost cost, int correctors) implements Serializable {}

  Direct direct() {
    return new Direct(cost, correctors);
  }

  NewtonSolver(WorkerGroup<InteriorState> states, Direct direct) {
    this.states = states;
    steering = null;
    points = states.select(state -> state.point.get());
    cost = direct.cost;
    correctors = direct.correctors;
  }

  private Steering steering() {
    return Objects.requireNonNull(steering);
  }

  void addRounds(int more) {
    rounds += more;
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

  boolean isIterative() {
    return cost.isIterative();
  }

  /** The centrality correctors that a step should try. */
  int correctors() {
    return correctors;
  }

  /** A dearer factor is worth more solves. */
  private int correctors(FactorPlanner planner) {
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
    FactorPlanner planner = steering().planner;
    double spent =
        (rounds - roundsAtLastFactor) * planner.flopsPerSolve() * InteriorTuning.SOLVES_PER_CG_STEP;
    if (cost.isIterative()
        && (outOfSteps || spent > planner.directFlops())
        && planner.switchToDirect(states, outOfSteps)) {
      cost = planner.buildSystems(states);
      outOfSteps = false;
      correctors = correctors(planner);
    }
    lastStepWasSlow = rounds - roundsAtLastFactor > InteriorTuning.TYPICAL_CG_STEPS;
    diagonalIsSlow |= lastStepWasSlow;
    roundsAtLastFactor = rounds;
    return !outOfSteps;
  }

  /**
   * Factors the diagonal that a job sets, under the next proximal weights, as the next job begins.
   */
  void factor(Job<InteriorIterate> job, double priceForValue) {
    factor(job, weights.next(priceForValue));
  }

  /** The same under the given weights. */
  void factor(Job<InteriorIterate> job, ProximalWeights.Pair added) {
    Job<NewtonSystem> systems = job.select(point -> point.system);
    if (cost.isIterative()) {
      systems.then(
          (system, mailbox) ->
              system.factor().factorLocalForIteration(system.regularise(added), PivotPolicy.DROP));
      ComplementIteration.addPreconditioner(
          systems.select(NewtonSystem::factor),
          cost,
          diagonalIsSlow ? steering().planner.preconditionerBudget() : null,
          lastStepWasSlow);
    } else {
      systems.then(
          (system, mailbox) ->
              system.factor().factorLocal(system.regularise(added), PivotPolicy.DROP, mailbox));
      complementIsDue = true;
    }
    points.defer(job);
  }

  /**
   * What a solve may leave of its right side.
   *
   * @param dual the size of error in a that is just harmful, as {@code primal} is in b
   * @param iterative the largest error that conjugate gradients may leave in a shared row
   */
  record SolveAccuracy(double dual, double primal, double iterative) implements Serializable {
    ProximalWeights.Pair weigh(ProximalWeights.Pair squares) {
      return squares.times(1 / dual, 1 / primal);
    }
  }

  /**
   * A solve so far, on one worker or on all.
   *
   * @param error the squares of what is left of the right side
   * @param gapChange see {@link InteriorIterate#readSolution}
   */
  record Solved(ProximalWeights.Pair error, double gapChange, ProximalWeights.Pair leftByWeights)
      implements Serializable {
    static Solved of(InteriorIterate point) {
      return new Solved(point.system.error(), point.readSolution(), point.system.leftByWeights());
    }

    Solved plus(Solved other) {
      return new Solved(
          error.plus(other.error),
          gapChange + other.gapChange,
          leftByWeights.plus(other.leftByWeights));
    }

    double size(SolveAccuracy accuracy) {
      return Math.sqrt(accuracy.weigh(error).primal() + accuracy.weigh(error).dual());
    }
  }

  /**
   * One use of the factor.
   *
   * @param reports what each worker made of the solution
   * @param held the residual of the complement, where the workers lack it
   */
  record Pass<R>(Solved solved, List<R> reports, KktSystem.@Nullable HeldResidual held)
      implements Serializable {}

  /**
   * Solves for the right side that a task sets. Most solves need no {@link #refine}ment, so {@code
   * report} sees the solution in the same job. It must bear being run again.
   */
  <R> Pass<R> solve(
      Task.Stage<InteriorIterate> setRightSide,
      double iterativeError,
      Task.Report<InteriorIterate, R> report) {
    boolean sumsHeld = cost.spans() && (long) cost.nodes() * points.count() <= MAX_RESIDUAL_TERMS;
    List<Pass<R>> parts =
        pass(setRightSide, iterativeError, !sumsHeld)
            .report(
                (point, mailbox) -> {
                  KktSystem.HeldResidual held =
                      sumsHeld ? point.system.kkt.get().takeHeld(point.system.rightSide) : null;
                  return new Pass<>(Solved.of(point), List.of(report.run(point, mailbox)), held);
                });
    Solved solved = parts.stream().map(Pass::solved).reduce(Solved::plus).orElseThrow();
    KktSystem.HeldResidual held =
        sumsHeld
            ? KktSystem.HeldResidual.sum(
                parts.stream().map(part -> Objects.requireNonNull(part.held)).toList(),
                cost.nodes())
            : null;
    if (held != null) {
      solved =
          solved.plus(
              new Solved(
                  new ProximalWeights.Pair(squares(held.ofVariables()), squares(held.ofRows())),
                  0,
                  new ProximalWeights.Pair(0, 0)));
    }
    return new Pass<>(solved, parts.stream().map(part -> part.reports.get(0)).toList(), held);
  }

  private static double squares(double[] vector) {
    return Arrays.stream(vector).map(entry -> entry * entry).sum();
  }

  /** Uses the factor once, however inexact that is, as the next job begins. */
  void solveOnce(Task.Stage<InteriorIterate> setRightSide) {
    points.defer(
        pass(setRightSide, Double.POSITIVE_INFINITY, false)
            .then((point, mailbox) -> point.readSolution()));
  }

  /** The same, but as part of a check, so that it counts as no round. */
  void solveUncounted(Task.Stage<InteriorIterate> setRightSide) {
    int before = rounds;
    solveOnce(setRightSide);
    rounds = before;
  }

  /**
   * Takes passes of generalised conjugate residuals, while they gain and are needed. Where it takes
   * any, {@code report} is run again.
   */
  <R> Pass<R> refine(
      Pass<R> first, SolveAccuracy accuracy, Task.Report<InteriorIterate, R> report) {
    if (cost.isIterative()) {
      return first;
    }
    Solved solved = first.solved;
    int passes = 1;
    while (solved.size(accuracy) > InteriorTuning.FORCING_TERM
        && passes < InteriorTuning.MAX_KRYLOV_PASSES) {
      KktSystem.HeldResidual held = passes == 1 ? first.held : null;
      points.defer(
          (point, mailbox) -> {
            point.system.weighErrors(accuracy.dual, accuracy.primal);
            if (held != null) {
              point.system.kkt.get().restoreHeld(held, point.system.rightSide);
            }
          });
      double[] along =
          pass(null, accuracy.iterative, true).sum((point, mailbox) -> point.system.project());
      double[] sums = points.job().sum((point, mailbox) -> point.system.orthogonalise(along));
      if (!(sums[1] * sums[1] / sums[0] > 0)) {
        break;
      }
      solved =
          points
              .job()
              .then(
                  (point, mailbox) ->
                      point.system.applyCorrection(1 / Math.sqrt(sums[0]), sums[1] / sums[0]))
              .report((point, mailbox) -> Solved.of(point))
              .stream()
              .reduce(Solved::plus)
              .orElseThrow();
      passes++;
    }
    weights.observeRounding(solved.size(accuracy), passes);
    return passes == 1 ? first : new Pass<>(solved, points.job().report(report), null);
  }

  /** Hears what the proximal weights left of a solve. The direction of τ says nothing of that. */
  void observe(Solved solved, SolveAccuracy accuracy) {
    if (!cost.isIterative()) {
      weights.observeLeft(accuracy.weigh(solved.leftByWeights));
    }
  }

  /**
   * A job that finds a correction and its image.
   *
   * @param setRightSide null for what is left of the last one
   * @param exchangesImage false where the image may lack other workers' terms
   */
  private Job<InteriorIterate> pass(
      Task.@Nullable Stage<InteriorIterate> setRightSide,
      double iterativeError,
      boolean exchangesImage) {
    Job<InteriorIterate> job = points.job();
    Job<InteriorIterate> first = job;
    Runnable forward =
        () ->
            first.then(
                (point, mailbox) -> {
                  if (setRightSide != null) {
                    setRightSide.run(point, mailbox);
                    point.system.begin();
                  }
                  point.system.forward(mailbox);
                });
    Job.Selector<InteriorIterate, DistributedFactor> factor = point -> point.system.factor();
    rounds++;
    if (cost.isIterative()) {
      forward.run();
      int steps =
          ComplementIteration.solve(
              points.select(factor),
              job.select(factor),
              cost,
              iterativeError,
              taken ->
                  taken < InteriorTuning.MAX_CG_STEPS && steering().mayGoOn.test(rounds + taken));
      rounds += steps;
      outOfSteps |= steps >= InteriorTuning.MAX_CG_STEPS;
      job = points.job();
      ComplementIteration.addSolution(job.select(factor), cost);
    } else {
      DistributedFactor.addSolve(
          job.select(factor), cost, complementIsDue ? PivotPolicy.DROP : null, forward);
      complementIsDue = false;
    }
    boolean exchanges = exchangesImage && cost.spans();
    return job.then((point, mailbox) -> point.system.backward(mailbox, exchanges))
        .exchangeIf(exchanges)
        .then((point, mailbox) -> point.system.completeImage(mailbox, exchanges));
  }
}
