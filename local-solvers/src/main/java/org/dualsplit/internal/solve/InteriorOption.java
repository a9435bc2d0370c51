package org.dualsplit.internal.solve;

import java.io.Serializable;
import java.util.List;
import org.dualsplit.internal.engine.Crew;
import org.dualsplit.internal.interior.InteriorPoint;
import org.dualsplit.internal.model.Choice;
import org.dualsplit.internal.model.Settings;
import org.dualsplit.internal.part.Traits;
import org.dualsplit.internal.table.BadInputException;

/** Decides when the interior method is worth its factors, and sets it up when first needed. */
final class InteriorOption implements Serializable {
  private static final long serialVersionUID = 1;

  private final Plan plan;
  private final Settings settings;
  private final boolean first;
  private double flops = Double.NaN;
  private boolean rescued;

  InteriorOption(Crew<WorkerState> crew, Plan plan, Traits traits) {
    this.plan = plan;
    settings = plan.settings();
    boolean asked = settings.method() == Settings.Method.INTERIOR;
    if (asked && !isAffordable(crew)) {
      throw new BadInputException(
          "the interior method's factor does not fit in a worker's memory; use --method quasi-newton");
    }
    first =
        asked
            || (suits(traits)
                && isAffordable(crew)
                && flops < SelectionTuning.MAX_FLOPS_FOR_INTERIOR_FIRST);
  }

  private boolean suits(Traits traits) {
    boolean free =
        settings.method() == Settings.Method.AUTO
            && settings.metric() == Settings.Metric.AUTO
            && settings.splitting() == Settings.Splitting.AUTO;
    boolean allocates =
        2 * traits.logs() > traits.variables() || traits.budgets() > traits.inequalities();
    boolean awkward =
        traits.flat() + traits.crossed() > 0 || (traits.inequalities() > 0 && !allocates);
    return free && awkward && plan.entries() <= SelectionTuning.MAX_ENTRIES_FOR_INTERIOR_FIRST;
  }

  private boolean isAffordable(Crew<WorkerState> crew) {
    double most =
        settings.method() == Settings.Method.INTERIOR
            ? Double.POSITIVE_INFINITY
            : SelectionTuning.MAX_FLOPS_FOR_FALLBACK;
    if (Double.isNaN(flops)) {
      flops =
          InteriorPoint.prepare(crew.select(state -> state.interior), plan.mostEntries(), most)
              .flops();
    }
    return flops < most;
  }

  boolean goesFirst() {
    return first;
  }

  /** How many rounds of a dual method one factor costs, where the method goes first. */
  double roundsAFactor() {
    return flops / (SelectionTuning.ROUND_FLOPS_PER_ENTRY * Math.max(1, plan.entries()));
  }

  /** True where it should take over a scenario that has had so many slow rounds. */
  boolean rescues(Crew<WorkerState> crew, int rounds) {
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
            && isAffordable(crew)
            && SelectionTuning.FACTORS_BEFORE_FALLBACK * roundsAFactor() * crew.count() <= rounds;
    rescued |= rescues;
    return rescues;
  }

  List<Choice> choices() {
    Choice method =
        settings.method() != Settings.Method.AUTO
            ? new Choice("method", Settings.label(settings.method()), "asked for")
            : first
                ? new Choice(
                    "method",
                    "interior",
                    "the problem has linear costs, cross terms or general inequalities, and its factor is cheap")
                : new Choice(
                    "method", "quasi-newton", "one metric serves every round and scenario");
    return rescued
        ? List.of(
            method, new Choice("fallback", "interior", "quasi-newton was slow on some scenario"))
        : List.of(method);
  }
}
