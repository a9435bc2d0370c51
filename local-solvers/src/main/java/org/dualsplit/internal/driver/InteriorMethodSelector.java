package org.dualsplit.internal.driver;

import java.io.Serializable;
import java.util.List;
import org.dualsplit.internal.method.ProblemStructure;
import org.dualsplit.internal.method.interior.InteriorPointMethod;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.runtime.WorkerGroup;

/** Decides when the interior method is worth its factors, and sets it up when first needed. */
final class InteriorMethodSelector implements Serializable {
  private static final long serialVersionUID = 1;

  private final ExecutionPlan plan;
  private final Settings settings;
  private final boolean runsFirst;
  private double flops = Double.NaN;
  private boolean tookOver;

  InteriorMethodSelector(
      WorkerGroup<WorkerState> workers, ExecutionPlan plan, ProblemStructure structure) {
    this.plan = plan;
    settings = plan.settings();
    boolean asked = settings.method() == Settings.Method.INTERIOR;
    if (asked && !isAffordable(workers)) {
      throw new BadInputException(
          "the interior method's factor does not fit in a worker's memory; use --method quasi-newton");
    }
    runsFirst =
        asked
            || (suits(structure)
                && !startsWarmOverSteps(workers)
                && isAffordable(workers)
                && flops < SelectionTuning.MAX_FLOPS_FOR_INTERIOR_FIRST);
  }

  /** The interior method cannot use the warm start of a receding horizon. */
  private boolean startsWarmOverSteps(WorkerGroup<WorkerState> workers) {
    return plan.control()
        && workers.job().report((state, mailbox) -> state.worker.hasStarts()).contains(true);
  }

  private boolean suits(ProblemStructure structure) {
    boolean free =
        settings.method() == Settings.Method.AUTO
            && settings.metric() == Settings.Metric.AUTO
            && settings.splitting() == Settings.Splitting.AUTO;
    boolean allocates =
        2 * structure.logs() > structure.variables()
            || structure.budgets() > structure.inequalities();
    boolean awkward =
        structure.linearVariables() + structure.withCrossTerms() > 0
            || (structure.inequalities() > 0 && !allocates);
    return free && awkward && plan.entries() <= SelectionTuning.MAX_ENTRIES_FOR_INTERIOR_FIRST;
  }

  private boolean isAffordable(WorkerGroup<WorkerState> workers) {
    double most =
        settings.method() == Settings.Method.INTERIOR
            ? Double.POSITIVE_INFINITY
            : SelectionTuning.MAX_FLOPS_FOR_FALLBACK;
    if (Double.isNaN(flops)) {
      flops =
          InteriorPointMethod.prepare(
                  workers.select(state -> state.interior), plan.maxEntries(), most)
              .flops();
    }
    return flops < most;
  }

  boolean goesFirst() {
    return runsFirst;
  }

  /** How many rounds of a dual method one factor costs, where the method goes first. */
  double roundsPerFactor() {
    return flops / (SelectionTuning.ROUND_FLOPS_PER_ENTRY * Math.max(1, plan.entries()));
  }

  /** True where it should take over a scenario that has had so many slow rounds. */
  boolean takesOver(WorkerGroup<WorkerState> workers, int rounds) {
    boolean allowed =
        settings.method() == Settings.Method.AUTO
            && (settings.metric() == Settings.Metric.AUTO
                || settings.metric() == Settings.Metric.EXACT);
    boolean due =
        plan.entries() <= SelectionTuning.MAX_ENTRIES_FOR_INTERIOR_FIRST
            || rounds >= SelectionTuning.MIN_ROUNDS_BEFORE_LARGE_FALLBACK;
    boolean rescues =
        allowed
            && due
            && isAffordable(workers)
            && SelectionTuning.FACTORS_BEFORE_FALLBACK * roundsPerFactor() * workers.count()
                <= rounds;
    tookOver |= rescues;
    return rescues;
  }

  List<PlannerChoice> choices() {
    PlannerChoice method =
        settings.method() != Settings.Method.AUTO
            ? new PlannerChoice("method", Settings.label(settings.method()), "asked for")
            : runsFirst
                ? new PlannerChoice(
                    "method",
                    "interior",
                    "the problem has linear costs, cross terms or general inequalities, and its factor is cheap")
                : new PlannerChoice(
                    "method", "quasi-newton", "one metric serves every round and scenario");
    return tookOver
        ? List.of(
            method,
            new PlannerChoice("fallback", "interior", "quasi-newton was slow on some scenario"))
        : List.of(method);
  }
}
