package org.dualsplit.internal.method.interior;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.dualsplit.internal.math.factor.SymbolicFactor;
import org.dualsplit.internal.method.kkt.BlockLabels;
import org.dualsplit.internal.method.kkt.FactorAnalysis;
import org.dualsplit.internal.method.kkt.FactorCost;
import org.dualsplit.internal.method.kkt.FactorResources;
import org.dualsplit.internal.method.presolve.ExpandedProblem;
import org.dualsplit.internal.method.presolve.FreeColumnBasis;
import org.dualsplit.internal.method.presolve.ScaledProblem;
import org.dualsplit.internal.method.presolve.ScaledProblemBuilder;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.runtime.WorkerValue;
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
  private static final int[] COLUMN_LENGTHS = {1, 8, 30, 100, BlockLabels.MAX_LENGTH};

  /** A node of the factor costs as much as this many edges, in ordering and in each solve. */
  private static final double EDGES_PER_NODE = 30;

  /** The normal equations are the stabler form, so keeping more variables must gain this factor. */
  private static final double MIN_GAIN = 2;

  /** Up to this many coefficients, one worker can order all that the partitions cut badly. */
  private static final double MAX_ENTRIES_ORDERED_WHOLE = 1e7;

  /**
   * What a factor may take.
   *
   * @param stateShare the part of each heap that the method needs beside its factor
   * @param cheapFlops past this, a border is first solved iteratively; infinite for never
   * @param maxFlops past this, there is no factor unless the other ways have stalled
   * @param flopsInTime past this, the time limit leaves no room for it
   */
  public record FactorLimits(
      FactorResources resources,
      double stateShare,
      double cheapFlops,
      double maxFlops,
      double flopsInTime)
      implements Serializable {
    double flops() {
      return Math.min(maxFlops, flopsInTime);
    }

    /** What a factor needs of its own part of the fullest heap, or with the state of all of it. */
    double memoryMultiple(FactorCost cost) {
      double ofItsPart = cost.heapEntries() / resources.entriesPerHeap();
      return Math.max(ofItsPart, stateShare + FactorResources.FRACTION_OF_HEAP * ofItsPart);
    }
  }

  /** What the system is prepared for. */
  public enum Goal {
    OPTIMUM,
    /** The constraints without the cost, for the point that a proof of unboundedness needs. */
    FEASIBLE_POINT,
    /** The optimum, from a point in the user's own variables. */
    ACTIVE_SET
  }

  private FactorLimits limits;

  /** Of the workers' present ordering; null where they have none. */
  private @Nullable FactorCost cost;

  private double coefficients;
  private double entities;
  private double maxColumnLength;
  private List<KeptColumns> forms = List.of();
  private double rows;
  private boolean hasKeptProblem;

  /**
   * True while the ordering is that of the prepared problem, and no system has been built from it.
   */
  private boolean isFresh;

  private double directFlops = Double.POSITIVE_INFINITY;

  public FactorPlanner(FactorLimits limits) {
    this.limits = limits;
  }

  FactorLimits limits() {
    return limits;
  }

  /** The present ordering stays. */
  public void setLimits(FactorLimits newLimits) {
    limits = newLimits;
  }

  /**
   * Presolves the loaded scenario and orders its system unless the last ordering fits it. Returns
   * false where no way to solve the system is within the limits.
   */
  public boolean prepare(WorkerGroup<InteriorState> workers, Goal goal) {
    boolean mayReuse = hasKeptProblem && goal == Goal.OPTIMUM;
    hasKeptProblem = false;
    if (mayReuse
        && !workers.job().report((state, mailbox) -> state.builder.isKept()).contains(false)) {
      return true;
    }
    isFresh = false;
    Job<InteriorState> job = workers.job().then((state, mailbox) -> state.point.clear());
    ScaledProblemBuilder.build(
        job.select(state -> state.builder),
        worker -> new ExpandedProblem(worker, goal != Goal.FEASIBLE_POINT));
    double[] counts = job.sum((state, mailbox) -> count(state));
    if (counts[counts.length - 1] > 1 && goal != Goal.ACTIVE_SET) {
      FreeColumnBasis.apply(workers.select(state -> state.builder));
    }
    if (counts[0] > 0) {
      coefficients = counts[1];
      entities = counts[2] + counts[3];
      rows = counts[3];
      forms = forms(Arrays.copyOfRange(counts, 4, counts.length));
      order(workers);
    }
    return cost != null;
  }

  /** Has the next {@link #prepare} take the problem of the last one, if that is the same. */
  public void keepProblem(WorkerGroup<InteriorState> workers) {
    workers.defer((state, mailbox) -> state.builder.keep());
    hasKeptProblem = true;
  }

  /**
   * Whether the pattern is new; the coefficients, variables and rows; then for each of the column
   * lengths the variables that it would keep, and a bound on the edges of the graph; last, the long
   * free columns.
   */
  private static double[] count(InteriorState state) {
    ScaledProblem problem = state.builder.problem();
    double[] counts = new double[5 + 2 * COLUMN_LENGTHS.length];
    counts[0] = state.ordering.isSet() && state.ordering.get().fits(problem) ? 0 : 1;
    int inPieces = problem.routes.pieces().columns().entries() - problem.routes.pieces().proxies();
    counts[1] = (double) problem.columns.entries() + problem.cross.entries() + inPieces;
    counts[2] = problem.variables;
    counts[3] = problem.ownRows;
    for (int j = 0; j < problem.variables; j++) {
      counts[counts.length - 1] += FreeColumnBasis.isCandidate(problem, j) ? 1 : 0;
    }
    for (int k = 0; k < COLUMN_LENGTHS.length; k++) {
      counts[5 + 2 * k] = inPieces;
    }
    for (int j = 0; counts[0] > 0 && j < problem.variables; j++) {
      double length = problem.columns.length(j);
      for (int k = 0; k < COLUMN_LENGTHS.length; k++) {
        boolean kept = NewtonOrdering.isKept(problem, j, COLUMN_LENGTHS[k]);
        counts[4 + 2 * k] += kept ? 1 : 0;
        counts[5 + 2 * k] += kept ? length + EDGES_PER_NODE : length * (length - 1) / 2;
      }
    }
    return counts;
  }

  private record KeptColumns(int length, double kept, double edges) implements Serializable {}

  /** The forms worth trying, with the smallest graphs first. */
  private List<KeptColumns> forms(double[] byLength) {
    List<KeptColumns> all = new ArrayList<>();
    for (int k = COLUMN_LENGTHS.length - 1; k >= 0; k--) {
      KeptColumns form = new KeptColumns(COLUMN_LENGTHS[k], byLength[2 * k], byLength[2 * k + 1]);
      // With many more variables kept than there are rows, the factor would only grow.
      if (all.isEmpty() || (form.kept > all.get(all.size() - 1).kept && form.kept < 2 * rows)) {
        all.add(form);
      }
    }
    KeptColumns normal = all.get(0);
    all.sort(
        Comparator.comparingDouble(
            form -> form.equals(normal) ? form.edges / MIN_GAIN : form.edges));
    return all;
  }

  /** Orders the first form, and then any whose ordering could repay itself. */
  private void order(WorkerGroup<InteriorState> workers) {
    cost = null;
    maxColumnLength = COLUMN_LENGTHS[COLUMN_LENGTHS.length - 1];
    for (KeptColumns form : forms) {
      if (flops() * InteriorTuning.TYPICAL_STEPS
          > MIN_GAIN
              * FactorAnalysis.ORDERING_FLOPS_PER_EDGE
              * (form.edges + EDGES_PER_NODE * rows)) {
        tryOrder(
            workers,
            form.length,
            direct(),
            Math.min(limits.flops(), form.length > maxColumnLength ? flops() : flops() / MIN_GAIN));
      }
    }
    directFlops = flops();
    double cheapFlops = limits.cheapFlops;
    if (directFlops > cheapFlops && workers.count() > 1 && (cost == null || cost.hasBorder())) {
      tryOrder(
          workers, maxColumnLength, FactorAnalysis.Elimination.ITERATIVE, cheapFlops / MIN_GAIN);
    }
  }

  private FactorAnalysis.Elimination direct() {
    return coefficients <= MAX_ENTRIES_ORDERED_WHOLE
        ? FactorAnalysis.Elimination.WELL_SEPARATED
        : FactorAnalysis.Elimination.OWN_NODES;
  }

  private record TrialOrdering(WorkerValue<NewtonOrdering> ordering, FactorCost cost) {}

  private static TrialOrdering analyse(
      WorkerGroup<InteriorState> workers,
      double columnLength,
      FactorAnalysis.Elimination elimination,
      double maxFlops,
      FactorResources resources) {
    Job<InteriorState> job = workers.job();
    WorkerValue<NewtonOrdering> ordering = NewtonOrdering.addTo(job, columnLength);
    return new TrialOrdering(
        ordering,
        FactorAnalysis.analyse(
            job.select(ordering).select(NewtonOrdering::analysis),
            elimination,
            new SymbolicFactor.FactorBudget(
                resources.entries(), maxFlops, InteriorTuning.TYPICAL_STEPS, resources.threads()),
            resources.withPartitions(workers.partitions())));
  }

  /** Keeps the ordering where it is within the flops and fits. Otherwise the one before stays. */
  private void tryOrder(
      WorkerGroup<InteriorState> workers,
      double columnLength,
      FactorAnalysis.Elimination elimination,
      double maxFlops) {
    if (cost == null) {
      workers.defer((state, mailbox) -> state.ordering.clear());
    }
    TrialOrdering trial = analyse(workers, columnLength, elimination, maxFlops, limits.resources);
    WorkerValue<NewtonOrdering> ordering = trial.ordering;
    FactorCost found = trial.cost;
    if (found.flops() <= maxFlops
        && found.fits(limits.resources)
        && limits.memoryMultiple(found) <= 1) {
      cost = found;
      isFresh = true;
      maxColumnLength = columnLength;
      workers.defer((state, mailbox) -> state.ordering.set(ordering.take(mailbox)));
    } else {
      workers.free(ordering);
    }
  }

  /**
   * Replaces the iterative solution of the complement by its factor, where that is within the
   * limits. Once the iteration has {@code stalled}, only memory and the time limit count.
   */
  public boolean switchToDirect(WorkerGroup<InteriorState> workers, boolean stalled) {
    if (stalled || Double.isFinite(directFlops)) {
      tryOrder(
          workers,
          Double.isFinite(directFlops) ? maxColumnLength : forms.get(0).length,
          direct(),
          stalled ? limits.flopsInTime : limits.flops());
    }
    directFlops = cost().isIterative() ? Double.POSITIVE_INFINITY : flops();
    if (stalled && !cost().isIterative()) {
      // A later ordering must not go back to the iteration that has failed.
      limits =
          new FactorLimits(
              limits.resources,
              limits.stateShare,
              Math.max(limits.cheapFlops, MIN_GAIN * directFlops),
              Math.max(limits.maxFlops, MIN_GAIN * directFlops),
              limits.flopsInTime);
    }
    return !cost().isIterative();
  }

  /**
   * What a factor of the prepared problem would take if each heap held so many entries, under the
   * same limit on flops. Nothing is allocated, and the present ordering stays.
   */
  FactorCost costWith(WorkerGroup<InteriorState> workers, double entriesPerHeap) {
    TrialOrdering trial =
        analyse(
            workers,
            forms.get(0).length,
            direct(),
            limits.flops(),
            limits.resources.withEntriesPerHeap(entriesPerHeap));
    workers.free(trial.ordering);
    return trial.cost;
  }

  /** Gives the workers' iterates their systems, and returns the cost of a factor. */
  FactorCost buildSystems(WorkerGroup<InteriorState> workers) {
    NewtonOrdering.buildSystems(workers, limits.resources, isFresh);
    isFresh = false;
    return cost();
  }

  private FactorCost cost() {
    return Objects.requireNonNull(cost);
  }

  /** A preconditioner may cost a step of CG to apply, and the steps that it saves to factor. */
  SymbolicFactor.FactorBudget preconditionerBudget() {
    double step = InteriorTuning.SOLVES_PER_CG_STEP * flopsPerSolve();
    return new SymbolicFactor.FactorBudget(
        Math.min(
            limits.resources.entriesPerHeap() / 2,
            step / InteriorTuning.FLOPS_PER_FACTOR_ENTRY_READ),
        InteriorTuning.TYPICAL_CG_STEPS * step,
        1,
        limits.resources.threads());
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
    PlannerChoice linking =
        cost.isIterative()
            ? new PlannerChoice(
                "linking rows",
                "conjugate gradients",
                "their Schur complement is too large or too slow to factor")
            : new PlannerChoice(
                "linking rows", "factor", "it fits in memory, and costs less than iterating");
    PlannerChoice size =
        new PlannerChoice(
            "factor entries",
            Long.toString((long) cost.entries()),
            String.format(Locale.ROOT, "a factorisation takes %.2g flops", cost.flops()));
    return cost.spans()
        ? List.of(linking, cost.complement().choice(), size)
        : List.of(linking, size);
  }

  /** The flops of a factor that includes the complement; infinite where that is over the limits. */
  double directFlops() {
    return directFlops;
  }

  /** True where a step, with its factor, a few solves and a check, takes more or has no factor. */
  public boolean isDearerThan(double stepFlops) {
    return cost == null
        || cost.isIterative()
        || flops() + InteriorTuning.SOLVES_PER_STEP * flopsPerSolve() > stepFlops;
  }

  /** The flops of factoring that take as long as one solve, which is bound by memory. */
  double flopsPerSolve() {
    return InteriorTuning.FLOPS_PER_FACTOR_ENTRY_READ * cost().entries()
        + InteriorTuning.FLOPS_PER_COEFFICIENT_READ * (coefficients + 3 * entities);
  }
}
