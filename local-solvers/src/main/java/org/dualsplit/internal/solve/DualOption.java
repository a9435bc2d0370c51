package org.dualsplit.internal.solve;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.dualsplit.internal.dual.Accelerated;
import org.dualsplit.internal.dual.DualMethod;
import org.dualsplit.internal.dual.QuasiNewton;
import org.dualsplit.internal.engine.Crew;
import org.dualsplit.internal.metric.DualProblem;
import org.dualsplit.internal.metric.Recipe;
import org.dualsplit.internal.model.Choice;
import org.dualsplit.internal.model.Settings;
import org.dualsplit.internal.part.Traits;
import org.dualsplit.internal.table.BadInputException;
import org.jspecify.annotations.Nullable;

/** Sets up the splitting, the primal step and the metric of the dual methods when first needed. */
final class DualOption implements Serializable {
  private static final long serialVersionUID = 1;

  private final Plan plan;
  private final Settings settings;
  private final Traits traits;
  private final boolean keepsEqualities;
  private final ArrayList<Choice> choices = new ArrayList<>();
  private DualMethod.@Nullable Setup setup;
  private boolean onTrial;

  DualOption(Plan plan, Traits traits) {
    this.plan = plan;
    this.traits = traits;
    settings = plan.settings();
    keepsEqualities = settings.splitting() == Settings.Splitting.EQUALITIES;
  }

  List<Choice> choices() {
    return choices;
  }

  /** Sets up unless that is done. Setting up clears the workers' panels. */
  DualMethod.Setup prepare(Crew<WorkerState> crew) {
    if (setup == null) {
      setup = build(crew, Recipe.of(settings.metric()));
      explain(setup);
    }
    return setup;
  }

  private DualMethod.Setup build(Crew<WorkerState> crew, Recipe recipe) {
    boolean first = keepsEqualities;
    if (first && traits.logs() > 0) {
      throw new BadInputException(
          "splitting 1 needs a quadratic cost, but this one has log terms; use --splitting 2");
    }
    Crew<DualProblem> problems = crew.select(state -> state.dual.problem);
    Recipe.Built metric =
        DualProblem.setUp(problems, recipe, settings, traits, plan.mostEntries(), plan.served());
    double bytes =
        problems.job().sum((problem, mail) -> new double[] {problem.metric().bytes()})[0];
    boolean automatic = settings.metric() == Settings.Metric.AUTO;
    boolean adaptive =
        automatic
            && (traits.logs() > 0 || traits.equalities() == 0)
            && settings.method() != Settings.Method.PAPER;
    onTrial =
        automatic
            && metric.close()
            && plan.control()
            && bytes
                > Math.max(
                    SelectionTuning.MIN_COSTLY_FACTOR_BYTES,
                    SelectionTuning.COSTLY_FACTOR_BYTES_PER_ENTRY * plan.entries());
    return new DualMethod.Setup(metric, traits.summed() > 0 || first, adaptive);
  }

  private void explain(DualMethod.Setup built) {
    Recipe.Built metric = built.metric();
    boolean onlyZeros =
        settings.method() == Settings.Method.PAPER
            || metric.close()
            || keepsEqualities
            || traits.equalities() == 0;
    choices.clear();
    choices.add(
        new Choice(
            "splitting",
            keepsEqualities ? "1" : "2",
            settings.splitting() == Settings.Splitting.AUTO
                ? "bounds and budgets cost nothing in the primal step"
                : "asked for"));
    choices.add(
        new Choice(
            "metric",
            metric.name(),
            (settings.metric() == Settings.Metric.AUTO ? "" : "asked for; ")
                + metric.detail()
                + (built.adaptive() ? "; refreshed each round from the current point" : "")));
    choices.add(
        new Choice(
            "floor",
            onlyZeros ? "zero weights" : "zero weights and cut columns",
            "a proximal term lifts these weights, which would otherwise make L large"));
  }

  /** Splitting 1 has duals for bounds, so it is set up again where new scenarios add a bound. */
  void followScenarios(Crew<WorkerState> crew) {
    if (setup != null
        && keepsEqualities
        && crew.job()
            .report((state, mail) -> state.dual.problem.rows().missesBounds(state.part))
            .contains(true)) {
      setup = null;
      prepare(crew);
    }
  }

  /** True while the metric is an exact one whose rounds cost several of the block metric's. */
  boolean isOnTrial() {
    return onTrial;
  }

  /** With many active bounds the exact metric saves few rounds, so cheaper rounds win. */
  void giveUpExact(Crew<WorkerState> crew) {
    setup = build(crew, Recipe.cheapBlocks());
    choices.add(
        new Choice(
            "later metric",
            "block",
            "many bounds are active, so the exact metric saves too few of its dearer rounds"));
  }

  /** True where the primal step is a clip, and a slope can be moved to the duals of equalities. */
  boolean mayPolish() {
    return settings.method() != Settings.Method.PAPER
        && !keepsEqualities
        && traits.equalities() > 0
        && traits.logs() + traits.crossed() + traits.budgets() == 0;
  }

  DualMethod start(Crew<WorkerState> crew, int lanes) {
    return settings.method() == Settings.Method.PAPER
        ? new Accelerated(crew.select(state -> state.dual), prepare(crew), lanes)
        : new QuasiNewton(crew.select(state -> state.dual), prepare(crew), lanes);
  }
}
