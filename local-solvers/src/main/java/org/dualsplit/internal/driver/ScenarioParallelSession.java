package org.dualsplit.internal.driver;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.Progress;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.runtime.SingleWorker;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.runtime.Workers;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Each worker holds the whole problem and is the driver of its own scenarios. Nothing is exchanged.
 */
final class ScenarioParallelSession extends SolverSession {
  /** Coefficients times rounds in one worker's task. More would delay progress and checkpoints. */
  private static final double WORK_PER_JOB = 1e11;

  /** The most checks that a worker keeps for the history, so that its report stays small. */
  private static final int MAX_CHECKS = 1000;

  private final Set<PlannerChoice> choices = new LinkedHashSet<>();
  private final int scenariosPerJob;
  private final Set<String> warnings = new LinkedHashSet<>();

  private record WorkerResults(
      List<ScenarioResult> outcomes,
      long rounds,
      List<Progress> checks,
      List<PlannerChoice> choices,
      List<String> warnings)
      implements Serializable {}

  ScenarioParallelSession(Workers<WorkerState> states, ExecutionPlan plan) {
    super(states, plan);
    UUID factorKey = UUID.randomUUID();
    SetUpReport first =
        workers.job().report((state, mailbox) -> setUp(state, plan, factorKey)).get(0);
    choices.addAll(first.choices);
    warnings.addAll(first.warnings);
    long each =
        workers
            .job()
            .report((state, mailbox) -> state.ownSolver.get().scenariosForWork(WORK_PER_JOB))
            .get(0);
    scenariosPerJob = (int) Math.min(Integer.MAX_VALUE / 2, each * plan.workers());
  }

  private record SetUpReport(List<PlannerChoice> choices, List<String> warnings)
      implements Serializable {}

  private static SetUpReport setUp(WorkerState state, ExecutionPlan plan, UUID factorKey) {
    state.dual.problem.sharedFactorKey.set(factorKey);
    BatchSolver solver =
        state.ownSolver.set(new BatchSolver(WorkerGroup.of(new SingleWorker<>(state)), plan));
    // Only the first factor is shared: a later one may be needed by one worker alone.
    state.dual.problem.sharedFactorKey.clear();
    return new SetUpReport(solver.choices(), solver.warnings());
  }

  @Override
  List<PlannerChoice> solverChoices() {
    return List.copyOf(choices);
  }

  @Override
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  @Override
  void expectWarmStarts() {
    workers.defer((state, mailbox) -> state.ownSolver.get().expectWarmStarts());
  }

  @Override
  List<ScenarioResult> run(int from, int to, ProgressTracker progress, boolean countsToReference) {

    List<ScenarioResult> outcomes = new ArrayList<>();
    while (outcomes.size() < to - from) {
      int first = from + outcomes.size();
      int count = PrimitiveArrays.evenChunkSize(to - first, scenariosPerJob);
      double began = progress.seconds();
      double seconds = progress.secondsLeft();
      List<WorkerResults> workerResults =
          workers
              .job()
              .report(
                  (state, mailbox) ->
                      solveOwnScenarios(state, mailbox, first, count, seconds, countsToReference));
      if (Double.isFinite(seconds)) {
        // A time limit would stop a repeat of this job at another round.
        workers.checkpoint();
      }
      for (WorkerResults results : workerResults) {
        outcomes.addAll(results.outcomes());
        choices.addAll(results.choices());
        warnings.addAll(results.warnings());
      }
      WorkerResults longest =
          Collections.max(workerResults, Comparator.comparingLong(WorkerResults::rounds));
      for (Progress check : longest.checks()) {
        // A worker's last check is reported from its results, unless it measures a distance.
        if (countsToReference || check.round() < longest.rounds()) {
          progress.relay(check, began, longest.outcomes().size());
        }
      }
      progress.addRounds(longest.rounds());
      progress.finished(outcomes.subList(first - from, outcomes.size()));
    }
    return outcomes;
  }

  private static WorkerResults solveOwnScenarios(
      WorkerState state,
      Mailbox mailbox,
      int first,
      int count,
      double seconds,
      boolean countsToReference) {
    int from = first + (int) ((long) count * mailbox.self() / mailbox.workers());
    int to = first + (int) ((long) count * (mailbox.self() + 1) / mailbox.workers());
    WorkerGroup<WorkerState> alone = WorkerGroup.of(new SingleWorker<>(state));
    List<Progress> checks = new ArrayList<>();
    ProgressTracker progress =
        new ProgressTracker(
            seconds,
            to - from,
            check -> {
              if (checks.size() < MAX_CHECKS) {
                checks.add(check);
              }
            });
    BatchSolver solver = state.ownSolver.get();
    List<ScenarioResult> outcomes = solver.run(alone, from, to, progress, countsToReference);
    alone.flush();
    return new WorkerResults(
        outcomes, progress.rounds(), checks, solver.choices(), solver.warnings());
  }
}
