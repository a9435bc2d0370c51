package org.dualsplit.internal.method.interior;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.method.kkt.FactorAnalysis;
import org.dualsplit.internal.method.presolve.ScaledProblem;
import org.dualsplit.internal.method.presolve.ScaledProblemBuilder;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.jspecify.annotations.Nullable;

/**
 * Chooses how the workers' Newton system is solved: which variables stay in it, how partitions
 * divide its elimination, and whether the Schur complement is factored or solved iteratively.
 */
public final class FactorPlanner implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * The columns that are longer than one of these are kept as nodes. One that is eliminated joins
   * all its rows.
   */
  private static final int[] COLUMN_LENGTHS = {1, 8, 30, 100, 300};

  /**
   * Ordering takes as long as this many flops of factoring, for each edge of the matrix's graph.
   */
  private static final double ORDERING_FLOPS_PER_EDGE = 1e4;

  /** A node of the factor costs as much as this many edges, in ordering and in each solve. */
  private static final double EDGES_PER_NODE = 30;

  /** The normal equations are the stabler form, so keeping more variables must gain this factor. */
  private static final double MIN_GAIN = 2;

  /** Up to this many coefficients, one worker can order all but the small subsystems. */
  private static final double MAX_ENTRIES_ORDERED_WHOLE = 1e7;

  /**
   * What a factor may take.
   *
   * @param maxEntries on one worker
   * @param cheapFlops past this, the complement is first solved iteratively where that is possible
   * @param threads those that a worker may use while the others are idle
   */
  public record FactorLimits(double maxEntries, double cheapFlops, double maxFlops, int threads)
      implements Serializable {}

  private FactorLimits limits;

  /** Of the workers' present ordering; null where they have none. */
  private FactorAnalysis.@Nullable FactorCost cost;

  private boolean allocated;
  private double coefficients;
  private double entities;
  private double maxColumnLength;
  private double directFlops = Double.POSITIVE_INFINITY;

  public FactorPlanner(FactorLimits limits) {
    this.limits = limits;
  }

  public double maxFlops() {
    return limits.maxFlops;
  }

  public void setMaxFlops(double maxFlops) {
    limits = new FactorLimits(limits.maxEntries, limits.cheapFlops, maxFlops, limits.threads);
  }

  /**
   * Presolves the loaded scenario for an attempt, and orders its system unless the last ordering
   * fits it. Returns false where no way to solve the system is within the limits.
   */
  public boolean prepare(WorkerGroup<InteriorState> workers, InteriorAttempt attempt) {
    Job<InteriorState> job = workers.job().then((state, mailbox) -> state.point.clear());
    ScaledProblemBuilder.build(
        job.select(state -> state.builder), attempt::problem, attempt.isFast());
    double[] counts = job.sum((state, mailbox) -> count(state));
    if (counts[0] > 0) {
      coefficients = counts[1];
      entities = counts[2] + counts[3];
      order(workers, counts[3], Arrays.copyOfRange(counts, 4, counts.length));
    }
    return cost != null;
  }

  /**
   * Whether the pattern is new; the coefficients, variables and rows; then for each of the column
   * lengths the variables that it would keep, and a bound on the edges of the graph.
   */
  private static double[] count(InteriorState state) {
    ScaledProblem problem = state.builder.problem();
    double[] counts = new double[4 + 2 * COLUMN_LENGTHS.length];
    counts[0] = state.ordering.isSet() && state.ordering.get().fits(problem) ? 0 : 1;
    counts[1] = problem.columns.entries() + problem.cross.entries();
    counts[2] = problem.variables;
    counts[3] = problem.ownRows;
    for (int j = 0; counts[0] > 0 && j < problem.variables; j++) {
      double length = problem.columns.length(j);
      for (int k = 0; k < COLUMN_LENGTHS.length; k++) {
        boolean kept = length > COLUMN_LENGTHS[k] || problem.cross.length(j) > 0;
        counts[4 + 2 * k] += kept ? 1 : 0;
        counts[5 + 2 * k] += kept ? length + EDGES_PER_NODE : length * (length - 1) / 2;
      }
    }
    return counts;
  }

  private record KeptColumns(int length, double kept, double edges) {}

  /**
   * Tries the forms with the smallest graphs first, and then any whose ordering could repay itself.
   */
  private void order(WorkerGroup<InteriorState> workers, double rows, double[] byLength) {
    List<KeptColumns> forms = new ArrayList<>();
    for (int k = COLUMN_LENGTHS.length - 1; k >= 0; k--) {
      KeptColumns form = new KeptColumns(COLUMN_LENGTHS[k], byLength[2 * k], byLength[2 * k + 1]);
      // With many more variables kept than there are rows, the factor would only grow.
      if (forms.isEmpty()
          || (form.kept > forms.get(forms.size() - 1).kept && form.kept < 2 * rows)) {
        forms.add(form);
      }
    }
    KeptColumns normal = forms.get(0);
    forms.sort(
        Comparator.comparingDouble(
            form -> form.equals(normal) ? form.edges / MIN_GAIN : form.edges));
    cost = null;
    maxColumnLength = normal.length;
    for (KeptColumns form : forms) {
      if (flops() * InteriorTuning.TYPICAL_STEPS
          > MIN_GAIN * ORDERING_FLOPS_PER_EDGE * (form.edges + EDGES_PER_NODE * rows)) {
        orderDirect(
            workers,
            form.length,
            Math.min(
                limits.maxFlops, form.length > maxColumnLength ? flops() : flops() / MIN_GAIN));
      }
    }
    directFlops = flops();
    if (directFlops > limits.cheapFlops && workers.count() > 1) {
      tryOrder(
          workers,
          maxColumnLength,
          FactorAnalysis.Elimination.ITERATIVE,
          limits.cheapFlops / InteriorTuning.TYPICAL_CG_STEPS);
    }
  }

  private void orderDirect(
      WorkerGroup<InteriorState> workers, double columnLength, double maxFlops) {
    boolean whole = coefficients <= MAX_ENTRIES_ORDERED_WHOLE;
    tryOrder(
        workers,
        columnLength,
        whole
            ? FactorAnalysis.Elimination.SMALL_COMPONENTS
            : FactorAnalysis.Elimination.LOCAL_NODES,
        maxFlops);
  }

  /** Keeps the ordering where it is within the flops. Otherwise the one before stays. */
  private void tryOrder(
      WorkerGroup<InteriorState> workers,
      double columnLength,
      FactorAnalysis.Elimination elimination,
      double maxFlops) {
    boolean first = cost == null;
    Job<InteriorState> job =
        workers
            .job()
            .then(
                (state, mailbox) -> {
                  if (first) {
                    state.ordering.clear();
                  }
                  state.trial.set(
                      new NewtonOrdering(
                          state.builder.problem(), columnLength, state.worker.kernels()));
                });
    FactorAnalysis.FactorCost found =
        FactorAnalysis.analyse(
            job.select(state -> state.trial.get().analysis.get()),
            elimination,
            new SymbolicFactor.FactorBudget(
                limits.maxEntries, maxFlops, InteriorTuning.TYPICAL_STEPS, limits.threads));

    if (found.flops() <= maxFlops && Double.isFinite(found.flops())) {
      cost = found;
      allocated = false;
      maxColumnLength = columnLength;
      workers.defer((state, mailbox) -> state.ordering.set(state.trial.take()));
    } else {
      workers.defer((state, mailbox) -> state.trial.clear());
    }
  }

  /**
   * Replaces the iterative solution of the complement by its factor, where that is within the
   * limits.
   */
  boolean switchToDirect(WorkerGroup<InteriorState> workers) {
    if (Double.isFinite(directFlops)) {
      orderDirect(workers, maxColumnLength, limits.maxFlops);
    }
    return !cost().isIterative();
  }

  /** Allocates the factor unless that is done, and returns its cost. */
  FactorAnalysis.FactorCost allocate(WorkerGroup<InteriorState> workers) {
    FactorAnalysis.FactorCost chosen = cost();
    if (!allocated) {
      workers
          .job()
          .select(state -> state.ordering.get())
          .then((ordering, mailbox) -> ordering.allocate(chosen, mailbox))
          .exchangeIf(chosen.spans())
          .then((ordering, mailbox) -> ordering.factor.get().connect(mailbox))
          .run();
      allocated = true;
    }
    return chosen;
  }

  private FactorAnalysis.FactorCost cost() {
    return Objects.requireNonNull(cost);
  }

  /** A preconditioner may cost a step of CG to apply, and the steps that it saves to factor. */
  SymbolicFactor.FactorBudget preconditionerBudget() {
    double step = InteriorTuning.SOLVES_PER_CG_STEP * flopsPerSolve();
    return new SymbolicFactor.FactorBudget(
        Math.min(limits.maxEntries / 2, step / InteriorTuning.FLOPS_PER_FACTOR_ENTRY_READ),
        InteriorTuning.TYPICAL_CG_STEPS * step,
        1,
        limits.threads);
  }

  int threads() {
    return limits.threads;
  }

  /** The flops of one factorisation; infinite where there is none within the limits. */
  public double flops() {
    return cost == null ? Double.POSITIVE_INFINITY : cost.flops();
  }

  public boolean isIterative() {
    return cost != null && cost.isIterative();
  }

  /** The present way of solving the system, for the record of the run. */
  public List<PlannerChoice> choices() {
    if (cost == null) {
      return List.of();
    }
    return List.of(
        cost.isIterative()
            ? new PlannerChoice(
                "linking rows",
                "conjugate gradients",
                "their Schur complement is too large or too slow to factor")
            : new PlannerChoice(
                "linking rows", "factor", "it fits in memory, and costs less than iterating"));
  }

  /** The flops of a factor that includes the complement; infinite where that is over the limits. */
  double directFlops() {
    return directFlops;
  }

  /** The same for a step: a factor, a few solves, and a check. */
  public double flopsPerStep() {
    return flops() + InteriorTuning.SOLVES_PER_STEP * flopsPerSolve();
  }

  /** The flops of factoring that take as long as one solve, which is bound by memory. */
  double flopsPerSolve() {
    return InteriorTuning.FLOPS_PER_FACTOR_ENTRY_READ * cost().entries()
        + InteriorTuning.FLOPS_PER_COEFFICIENT_READ * (coefficients + 3 * entities);
  }
}
