package org.dualsplit.internal.driver;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.dualsplit.internal.method.ProblemStructure;
import org.dualsplit.internal.method.interior.FactorPlanner;
import org.dualsplit.internal.method.interior.FactorShortage;
import org.dualsplit.internal.method.kkt.FactorResources;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.runtime.WorkerGroup;

/**
 * Decides which method goes first, whether the simplex method has a try before that, and when the
 * interior method takes over from a first-order one. It does once the rounds have cost a fair part
 * of what it would, so a wrong first choice costs only a small multiple of the right one.
 */
final class MethodSelector implements Serializable {
  private static final long serialVersionUID = 1;

  /** The kinds of main loop. */
  enum Loop {
    DUAL,
    INTERIOR,
    PDHG,
    SIMPLEX
  }

  final DualMethodFactory dual;
  final SolveNotes notes;
  private final ExecutionPlan plan;
  private final Settings settings;
  private final ProblemStructure structure;
  private final SimplexBudget simplex;

  /** It is {@code SIMPLEX} while that has left no scenario, so that no factor has been ordered. */
  private Loop first;

  private final FactorPlanner factors;

  /** Of one step's factor, for the scenario that was ordered first; NaN until then. */
  private double flops = Double.NaN;

  /** What the factor is known to exceed, so that ordering it can wait. */
  private double minFlops;

  /**
   * True once the interior method is to have some scenario, so that its factor is worth recording.
   */
  private boolean usesInterior;

  /** Why the interior method has no factor; empty until it is known to have none. */
  private String shortage = "";

  MethodSelector(
      WorkerGroup<WorkerState> workers,
      ExecutionPlan plan,
      ProblemStructure structure,
      SolveNotes notes) {
    this.notes = notes;
    dual = new DualMethodFactory(plan, structure);
    this.plan = plan;
    this.structure = structure;
    settings = plan.settings();
    simplex = new SimplexBudget(plan, structure);
    factors = new FactorPlanner(limits(SelectionTuning.MAX_FLOPS_FOR_FALLBACK, true));
    first =
        switch (settings.method()) {
          case PAPER, QUASI_NEWTON -> Loop.DUAL;
          case PDHG -> Loop.PDHG;
          case INTERIOR -> requireInterior(workers);
          case AUTO -> choose(workers);
        };
    keepOrderedProblem(workers);
    usesInterior = first == Loop.INTERIOR && !simplex.wasGranted();
    if (structure.isLinear() && !crossesOver()) {
      notes.add("crossover", "off", "asked for");
    } else if (!structure.isLinear() && settings.crossover() == Settings.Crossover.ON) {
      notes.add("crossover", "skipped", "the problem is not linear");
      notes.warnings.add(
          "crossover: the problem is not linear. The optimum stands, but may be no vertex");
    }
  }

  private FactorPlanner.FactorLimits limits(double maxFlops, boolean mayIterate) {
    FactorResources resources = plan.resources();
    double inTime =
        settings.method() == Settings.Method.AUTO
            ? settings.flopsWithinTimeLimit(
                SelectionTuning.TIME_SHARE_OF_A_FACTOR * resources.threads() * resources.heaps())
            : Double.POSITIVE_INFINITY;
    double withoutCg =
        (plan.shuffles() ? SelectionTuning.CG_COST_WITH_SHUFFLES : 1)
            * Math.max(
                SelectionTuning.MAX_FLOPS_WITHOUT_CG,
                SelectionTuning.MAX_FLOPS_PER_ENTRY_WITHOUT_CG * plan.entries());
    double cheap =
        mayIterate ? Math.min(withoutCg, Math.min(maxFlops, inTime)) : Double.POSITIVE_INFINITY;
    return new FactorPlanner.FactorLimits(
        resources, plan.interiorMemoryMultiple(), cheap, maxFlops, inTime);
  }

  private Loop requireInterior(WorkerGroup<WorkerState> workers) {
    factors.setLimits(limits(Double.POSITIVE_INFINITY, true));
    if (!orderFirstScenario(workers)) {
      throw new BadInputException(explainShortage(workers) + "; or use --method auto");
    }
    return Loop.INTERIOR;
  }

  /** Only a dual method needs replicas, and this is known before the problem is partitioned. */
  static LoadedProblem.Replicas replicasFor(Settings settings) {
    if (settings.method() == Settings.Method.INTERIOR
        || settings.method() == Settings.Method.PDHG) {
      return LoadedProblem.Replicas.NEVER;
    }
    return isLeftToAuto(settings)
        ? LoadedProblem.Replicas.UNLESS_MOSTLY_LINEAR
        : LoadedProblem.Replicas.ALWAYS;
  }

  static boolean isLeftToAuto(Settings settings) {
    return settings.method() == Settings.Method.AUTO
        && settings.metric() == Settings.Metric.AUTO
        && settings.splitting() == Settings.Splitting.AUTO;
  }

  /** A warm start changes nothing here, unless it shows that this choice was slow. */
  private Loop choose(WorkerGroup<WorkerState> workers) {
    if (!isLeftToAuto(settings)) {
      return Loop.DUAL;
    }

    // In a batch, that may have been for one scenario that had no optimum.
    if (plan.context() == PlanningContext.INTERIOR_SOLVED_START
        && !simplex.suitsBatch()
        && orderFirstScenario(workers)) {
      return Loop.INTERIOR;
    }
    if (simplex.grantBeforeOrdering()) {
      return Loop.SIMPLEX;
    }
    if (structure.isMostlyLinear()) {
      orderFirstScenario(workers);
      return chooseByFactor(workers);
    }
    boolean allocates =
        2 * structure.logs() > structure.variables()
            || structure.budgets() > structure.inequalities();
    boolean awkward =
        structure.linearVariables() + structure.withCrossTerms() > 0
            || (structure.inequalities() > 0 && !allocates);
    if (awkward && plan.entries() <= SelectionTuning.MAX_ENTRIES_FOR_INTERIOR_FIRST) {
      factors.setLimits(limits(SelectionTuning.MAX_FLOPS_FOR_INTERIOR_FIRST, false));
      boolean fits = orderFirstScenario(workers);
      // Later scenarios and the fallback may order a dearer factor.
      factors.setLimits(limits(SelectionTuning.MAX_FLOPS_FOR_FALLBACK, true));
      if (fits) {
        return Loop.INTERIOR;
      }
      flops = Double.NaN;
      minFlops = SelectionTuning.MAX_FLOPS_FOR_INTERIOR_FIRST;
    }
    return Loop.DUAL;
  }

  private Loop chooseByFactor(WorkerGroup<WorkerState> workers) {
    simplex.grantAfterOrdering(flops);
    if (Double.isInfinite(flops)) {
      shortage = explainShortage(workers);
    }
    // PDHG is worth trying only where it would have a fair number of rounds before it hands on.
    boolean cheap =
        flops <= SelectionTuning.MAX_FLOPS_FOR_INTERIOR_FIRST
            || roundsBeforeTakeover(flops, 1) < SelectionTuning.TYPICAL_PDHG_ROUNDS;
    return cheap ? Loop.INTERIOR : Loop.PDHG;
  }

  SimplexBudget simplexBudget() {
    return simplex;
  }

  /**
   * Chooses the method for the loaded scenario, which the simplex method has left. That may get
   * more work.
   */
  void chooseAfterSimplex(WorkerGroup<WorkerState> workers) {
    if (first == Loop.SIMPLEX) {
      orderLoadedScenario(workers);
      first = chooseByFactor(workers);
      keepOrderedProblem(workers);
    }
  }

  private void keepOrderedProblem(WorkerGroup<WorkerState> workers) {
    if (first == Loop.INTERIOR) {
      factors.keepProblem(workers.select(state -> state.interior));
    }
  }

  private boolean orderFirstScenario(WorkerGroup<WorkerState> workers) {
    ActiveScenarios.load(workers, List.of(new ScenarioState(0)), plan.control());
    return orderLoadedScenario(workers);
  }

  /**
   * The interior method's vectors, or its copies of the matrix, as a multiple of the memory that
   * they may have.
   */
  private double matrixMemoryMultiple() {
    return Math.max(
        plan.interiorMemoryMultiple(),
        plan.entries()
            / (SelectionTuning.MAX_EXPANDED_ENTRIES_PER_FACTOR_ENTRY * plan.resources().entries()));
  }

  private String explainShortage(WorkerGroup<WorkerState> workers) {
    return matrixMemoryMultiple() > 1
        ? FactorShortage.ofMemory("at least", matrixMemoryMultiple(), plan.resources())
        : FactorShortage.explain(
            workers.select(state -> state.interior), factors, plan.resources());
  }

  private boolean orderLoadedScenario(WorkerGroup<WorkerState> workers) {
    boolean fits =
        matrixMemoryMultiple() <= 1
            && factors.prepare(workers.select(state -> state.interior), FactorPlanner.Goal.OPTIMUM);
    flops = fits ? factors.flops() : Double.POSITIVE_INFINITY;
    return fits;
  }

  Loop first() {
    return first;
  }

  FactorPlanner factors() {
    return factors;
  }

  boolean crossesOver() {
    return crossesOver(structure, settings);
  }

  static boolean crossesOver(ProblemStructure structure, Settings settings) {
    return structure.isLinear() && settings.crossover() != Settings.Crossover.OFF;
  }

  /**
   * Crossover needs a factor. Unless it was asked for, that may be little dearer than the solve's
   * own.
   */
  FactorPlanner crossoverFactors() {
    double affordable =
        Math.max(
            SelectionTuning.MAX_FLOPS_FOR_INTERIOR_FIRST,
            Double.isFinite(factors.flops()) ? 2 * factors.flops() : 0);
    return new FactorPlanner(
        limits(
            settings.crossover() == Settings.Crossover.ON ? Double.POSITIVE_INFINITY : affordable,
            false));
  }

  /** True where PDHG, and not a dual method, is the last resort. */
  boolean fallsBackOnPdhg() {
    return settings.method() == Settings.Method.PDHG
        || (isLeftToAuto(settings) && structure.isMostlyLinear());
  }

  private double roundsBeforeTakeover(double factorFlops, int lanes) {
    double perEntry =
        lanes > 1
            ? SelectionTuning.PANEL_ROUND_FLOPS_PER_ENTRY
            : SelectionTuning.ROUND_FLOPS_PER_ENTRY;
    return SelectionTuning.FACTORS_BEFORE_FALLBACK
        * factorFlops
        / (perEntry * Math.max(1, plan.entries()));
  }

  /**
   * True where the interior method should take over a loaded scenario that has had so many slow
   * rounds.
   */
  boolean interiorTakesOver(WorkerGroup<WorkerState> workers, int rounds) {
    boolean allowed = mayChangeMethod();
    int lanes = first == Loop.DUAL ? plan.scenariosPerPanel() : 1;
    boolean due =
        (plan.entries() <= SelectionTuning.MAX_ENTRIES_FOR_INTERIOR_FIRST
                || rounds >= SelectionTuning.MIN_ROUNDS_BEFORE_LARGE_FALLBACK)
            && roundsBeforeTakeover(minFlops, lanes) <= rounds;
    if (allowed && due && Double.isNaN(flops) && !orderLoadedScenario(workers)) {
      shortage = explainShortage(workers);
    }
    boolean rescues = allowed && due && roundsBeforeTakeover(flops, lanes) <= rounds;
    if (rescues) {
      noteTakeover();
    }
    return rescues;
  }

  boolean mayChangeMethod() {
    return settings.method() == Settings.Method.AUTO
        && (settings.metric() == Settings.Metric.AUTO
            || settings.metric() == Settings.Metric.EXACT);
  }

  /** Once the first method has stalled, only memory and the time limit keep the factor out. */
  boolean takesOverAtAnyCost(WorkerGroup<WorkerState> workers) {
    factors.setLimits(limits(Double.POSITIVE_INFINITY, true));
    if (!Double.isFinite(flops) && !orderLoadedScenario(workers)) {
      shortage = explainShortage(workers);
      return false;
    }
    shortage = "";
    noteTakeover();
    return true;
  }

  /** Hears that conjugate gradients gave no verdict, and that no factor could replace them. */
  void noteStalledIteration(WorkerGroup<WorkerState> workers) {
    shortage = shortage.isEmpty() ? explainShortage(workers) : shortage;
  }

  private void noteTakeover() {
    usesInterior = true;
    notes.add("fallback", "interior", nameOf(first) + " was slow on some scenario");
  }

  void noteLeftBySimplex() {
    usesInterior |= first == Loop.INTERIOR;
    notes.add("fallback", nameOf(first), "simplex left some scenario");
  }

  /** Hears that a scenario has ended without a verdict, which makes a shortage worth a warning. */
  void noteMissedVerdict() {
    if (!shortage.isEmpty()) {
      notes.warnings.add("there was no room for a factor: " + shortage);
    }
  }

  private String nameOf(Loop loop) {
    return switch (loop) {
      case DUAL -> settings.method() == Settings.Method.PAPER ? "paper" : "quasi-newton";
      case INTERIOR -> "interior";
      case PDHG -> "pdhg";
      case SIMPLEX -> "simplex";
    };
  }

  List<PlannerChoice> choices() {
    Loop shown = simplex.wasGranted() ? Loop.SIMPLEX : first;
    String reason =
        switch (shown) {
          case DUAL -> "one metric serves every round and scenario";
          case INTERIOR ->
              "the problem has linear costs, cross terms or general inequalities, and its factor is"
                  + " cheap";
          case PDHG -> "the problem is mostly linear, and its factor is too large or too slow";
          case SIMPLEX -> "the problem is linear, and a try costs less than another method";
        };
    List<PlannerChoice> choices = new ArrayList<>();
    choices.add(
        new PlannerChoice(
            "method",
            nameOf(shown),
            settings.method() != Settings.Method.AUTO
                ? "asked for"
                : plan.context() == PlanningContext.INTERIOR_SOLVED_START && first == Loop.INTERIOR
                    ? "it solved the problem of the warm start"
                    : reason));
    choices.addAll(notes.choices);
    if (usesInterior) {
      choices.addAll(factors.choices());
    }
    if (!shortage.isEmpty()) {
      choices.add(new PlannerChoice("factor", "none", shortage));
    }
    choices.addAll(dual.choices());
    return choices;
  }
}
