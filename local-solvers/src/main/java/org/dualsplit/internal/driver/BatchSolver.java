package org.dualsplit.internal.driver;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.method.CommonWorkerState;
import org.dualsplit.internal.method.ProblemStructure;
import org.dualsplit.internal.method.interior.InteriorTuning;
import org.dualsplit.internal.method.primal.ConvexityCheck;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.runtime.WorkerGroup;

/** What is set up once for a problem, and then serves each batch of its scenarios. */
final class BatchSolver implements Serializable {
  private static final long serialVersionUID = 1;

  final ExecutionPlan plan;
  ProblemStructure structure;
  MethodSelector methods;
  DualMethodFactory dual;
  boolean hasWarmStarts;
  final List<String> lateWarnings = new ArrayList<>();
  private List<String> warnings;

  /** The scenarios that change a curvature, each of which needs a set-up of its own. */
  private final BitSet curved = new BitSet();

  private int setUpFor;

  private record ScenarioFacts(boolean hasStarts, BitSet curved) implements Serializable {}

  BatchSolver(WorkerGroup<WorkerState> workers, ExecutionPlan plan) {
    this.plan = plan;
    for (ScenarioFacts facts :
        workers
            .job()
            .report(
                (state, mailbox) ->
                    new ScenarioFacts(
                        state.worker.hasStarts(), state.written.overrides().curvedScenarios()))) {
      hasWarmStarts |= facts.hasStarts;
      curved.or(facts.curved);
    }
    setUp(workers);
  }

  private void setUp(WorkerGroup<WorkerState> workers) {
    structure = CommonWorkerState.setUp(workers.select(state -> state.worker));
    warnings = structure.withCrossTerms() == 0 ? List.of() : requireConvexity(workers, plan);
    methods = new MethodSelector(workers, plan, structure);
    dual = new DualMethodFactory(plan, structure);
    if (methods.first() == MethodSelector.Loop.DUAL) {
      dual.prepare(workers);
    }
    workers.flush();
  }

  private static List<String> requireConvexity(
      WorkerGroup<WorkerState> workers, ExecutionPlan plan) {
    return workers
        .job()
        .report(
            (state, mailbox) ->
                ConvexityCheck.require(
                    state.worker, plan.maximises(), plan.resources().entriesPerWorker()))
        .stream()
        .filter(adjustment -> adjustment.shift() > 0)
        .max(Comparator.comparingDouble(ConvexityCheck.Adjustment::shift))
        .map(largest -> List.of(largest.warning()))
        .orElse(List.of());
  }

  /** Solving may add to them. */
  List<String> warnings() {
    return Stream.of(warnings, methods.advice(), lateWarnings).flatMap(Collection::stream).toList();
  }

  List<PlannerChoice> choices() {
    return Stream.concat(methods.choices().stream(), dual.choices().stream()).toList();
  }

  /**
   * About how many scenarios can be solved with {@code work}, in coefficients times rounds; at
   * least a panel.
   */
  int scenariosForWork(double work) {
    double rounds =
        switch (methods.first()) {
          case DUAL -> SelectionTuning.TYPICAL_ROUNDS;
          case PDHG -> SelectionTuning.TYPICAL_PDHG_ROUNDS;
          case INTERIOR ->
              InteriorTuning.TYPICAL_STEPS
                  * (SelectionTuning.ROUNDS_PER_INTERIOR_STEP + methods.roundsPerFactor());
        };
    int panel = methods.first() == MethodSelector.Loop.DUAL ? plan.width() : 1;
    return panel
        * (int)
            ScalarFunctions.clip(work / (rounds * Math.max(1, plan.entries()) * panel), 1, 1 << 16);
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
      int scenario = from + first;
      if (scenario != setUpFor && (curved.get(scenario) || curved.get(setUpFor))) {
        workers.defer((state, mailbox) -> state.useCurvatureOf(scenario));
        setUpFor = scenario;
        setUp(workers);
      }
      ScenarioStages stages = new ScenarioStages(this, workers, progress);
      workers.defer((state, mailbox) -> state.worker.loadCoefficients(scenario));
      dual.dropIfStale(workers);
      if (methods.first() == MethodSelector.Loop.DUAL) {
        dual.prepare(workers);
      }
      if (countsToReference) {
        stages.countRoundsToReference(all.subList(first, end));
      } else {
        stages.solve(all.subList(first, end));
      }
    }
    all.forEach(methods::noteOutcome);
    List<ScenarioResult> outcomes = new ArrayList<>();
    for (ScenarioState scenario : all) {
      ScenarioResult outcome = scenario.result(plan.settings());
      outcomes.add(
          plan.repairs() && outcome.status() == SolveStatus.INFEASIBLE
              ? new RepairStage(workers, plan, progress).run(outcome, structure.logs() > 0)
              : outcome);
    }
    return outcomes;
  }
}
