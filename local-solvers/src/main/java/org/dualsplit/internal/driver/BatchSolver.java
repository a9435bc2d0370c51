package org.dualsplit.internal.driver;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.ProblemStructure;
import org.dualsplit.internal.method.primal.ConvexityCheck;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.util.Cancellation;
import org.jspecify.annotations.Nullable;

/** What is set up once for a problem, and then serves each batch of its scenarios. */
final class BatchSolver implements Serializable {
  private static final long serialVersionUID = 1;

  private final ExecutionPlan plan;
  private final SolveNotes notes = new SolveNotes();
  private ProblemStructure structure;
  private boolean hasWarmStarts;

  /**
   * The last that were set up; null where the time limit came first. They serve while {@code
   * isSetUp}.
   */
  private @Nullable MethodSelector methods;

  private boolean isSetUp;

  /** Only the last is kept, as each scenario with its own curvature may have one. */
  private @Nullable String convexityWarning;

  /**
   * True from the start of some work until its end, so that it stays true where that is cut off.
   */
  private boolean isHalfChanged;

  /** The scenarios that change a curvature, each of which needs a set-up of its own. */
  private final BitSet curved = new BitSet();

  private int setUpFor;

  private record ScenarioFacts(boolean hasStarts, BitSet curved) implements Serializable {}

  /** {@code seconds} is the time left of the limit. */
  BatchSolver(WorkerGroup<WorkerState> workers, ExecutionPlan plan, double seconds) {
    this.plan = plan;
    for (ScenarioFacts facts :
        workers
            .job()
            .report(
                (state, mailbox) ->
                    new ScenarioFacts(
                        state.worker.hasStarts(), state.written().overrides().curvedScenarios()))) {
      hasWarmStarts |= facts.hasStarts;
      curved.or(facts.curved);
    }
    structure = CommonWorkerState.setUp(workers.select(state -> state.worker));
    inTime(seconds, () -> setUpMethods(workers));
  }

  /**
   * The loops stop at the limit by themselves. This cuts off a set-up or a step that runs well past
   * it.
   */
  private void inTime(double seconds, Runnable work) {
    isHalfChanged = true;
    try {
      isHalfChanged =
          Cancellation.within(
              Settings.hardDeadline(seconds),
              () -> {
                work.run();
                return false;
              });
    } catch (Cancellation.TimeLimitException cutOff) {
      // The points that were kept are whole. All else is made anew.
    }
  }

  private MethodSelector setUpMethods(WorkerGroup<WorkerState> workers) {
    if (structure.withCrossTerms() > 0) {
      convexityWarning =
          requireConvexity(workers, plan)
              .map(ConvexityCheck.Adjustment::warning)
              .orElse(convexityWarning);
    }
    MethodSelector made = new MethodSelector(workers, plan, structure, notes);
    if (made.first() == MethodSelector.Loop.DUAL) {
      made.dual.prepare(workers);
      workers.flush();
    }
    methods = made;
    isSetUp = true;
    return made;
  }

  private static Optional<ConvexityCheck.Adjustment> requireConvexity(
      WorkerGroup<WorkerState> workers, ExecutionPlan plan) {
    return workers
        .job()
        .report(
            (state, mailbox) ->
                ConvexityCheck.require(
                    state.worker, plan.maximises(), plan.resources().entriesPerWorker()))
        .stream()
        .filter(adjustment -> adjustment.shift() > 0)
        .max(Comparator.comparingDouble(ConvexityCheck.Adjustment::shift));
  }

  /** Solving may add to them. */
  List<String> warnings() {
    return Stream.concat(Stream.ofNullable(convexityWarning), notes.warnings.stream()).toList();
  }

  List<PlannerChoice> choices() {
    return methods == null
        ? List.of(
            new PlannerChoice("method", "none", "the time limit came before its set-up had ended"))
        : methods.choices();
  }

  void expectWarmStarts() {
    hasWarmStarts = true;
  }

  /**
   * Solves in groups that have the same coefficients, since the lanes of a panel share one matrix.
   */
  List<ScenarioResult> run(
      WorkerGroup<WorkerState> workers,
      int from,
      int to,
      ProgressTracker progress,
      boolean countsToReference) {
    BitSet ends = new BitSet();
    if (to - from > 1) {
      workers
          .job()
          .report((state, mailbox) -> state.worker.coefficientChanges(from, to))
          .forEach(ends::or);
    }
    ends.set(to - from);
    curved.get(from, to).stream().forEach(scenario -> ends.set(scenario, scenario + 2));
    List<ScenarioState> all = IntStream.range(from, to).mapToObj(ScenarioState::new).toList();
    for (int first = 0, end; first < all.size(); first = end) {
      end = ends.nextSetBit(first + 1);
      List<ScenarioState> group = all.subList(first, end);
      load(workers, from + first);
      if (isSetUp || progress.secondsLeft() > 0) {
        inTime(progress.secondsLeft(), () -> solve(workers, group, progress, countsToReference));
      }
      if (group.stream().anyMatch(ScenarioState::isUndecided)) {
        load(workers, from + first);
        endAtTimeLimit(context(workers, progress), group);
      }
    }
    List<ScenarioResult> outcomes = new ArrayList<>();
    for (ScenarioState scenario : all) {
      ScenarioResult outcome = scenario.result(plan.settings().target());
      if (methods != null && scenario.evidence(plan.settings().target()).verdict(true) == null) {
        methods.noteMissedVerdict();
      }
      outcomes.add(
          plan.repairs() && outcome.status() == SolveStatus.INFEASIBLE
              ? new RepairStage(workers, plan, progress).run(outcome, structure.logs() > 0)
              : outcome);
    }
    return outcomes;
  }

  /** Gives the workers a scenario's curvature and coefficients. */
  private void load(WorkerGroup<WorkerState> workers, int scenario) {
    if (isHalfChanged || (scenario != setUpFor && (curved.get(scenario) || curved.get(setUpFor)))) {
      isHalfChanged = true;
      isSetUp = false;
      setUpFor = scenario;
      workers.defer((state, mailbox) -> state.useCurvatureOf(scenario));
      structure = CommonWorkerState.setUp(workers.select(state -> state.worker));
      isHalfChanged = false;
    }
    workers.defer(
        (state, mailbox) -> {
          assert state.values().isEmpty() : "a task has left a value behind";
          state.worker.loadCoefficients(scenario);
        });
  }

  private void solve(
      WorkerGroup<WorkerState> workers,
      List<ScenarioState> group,
      ProgressTracker progress,
      boolean countsToReference) {
    MethodSelector current = isSetUp && methods != null ? methods : setUpMethods(workers);
    current.dual.dropIfStale(workers);
    if (current.first() == MethodSelector.Loop.DUAL) {
      current.dual.prepare(workers);
    }
    SolveContext context = context(workers, progress);
    if (countsToReference) {
      plan.panels(group).forEach(panel -> PaperRoundCount.run(context, current.dual, panel));
    } else {
      new ScenarioStages(context, current, hasWarmStarts).solve(group);
    }
  }

  private SolveContext context(WorkerGroup<WorkerState> workers, ProgressTracker progress) {
    TerminationCriteria criteria =
        new TerminationCriteria(
            workers.select(state -> state.termination),
            plan.settings(),
            progress,
            structure.mayBeUnbounded(),
            plan.settings().reducedCosts()
                || MethodSelector.crossesOver(structure, plan.settings()));
    return new SolveContext(workers, plan, progress, criteria);
  }

  /** Out of time, those with no point yet get their starting points, which cost only a check. */
  private void endAtTimeLimit(SolveContext context, List<ScenarioState> group) {
    List<ScenarioState> unseen =
        group.stream().filter(scenario -> scenario.isUndecided() && !scenario.hasPoint()).toList();
    plan.panels(unseen).forEach(panel -> context.criteria().checkAndDecide(context.start(panel)));
    for (ScenarioState scenario : group) {
      if (scenario.isUndecided()) {
        context.criteria().end(scenario, SolveStatus.TIME_LIMIT);
        context.progress().checked(scenario, scenario.best);
      }
    }
  }
}
