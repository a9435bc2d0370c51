package org.dualsplit.internal.driver;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import org.dualsplit.internal.math.ScalarFunctions;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.Progress;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.runtime.Workers;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Each worker holds the whole problem and is the driver of its own scenarios. Nothing is exchanged.
 */
final class ScenarioParallelSession extends SolverSession {
  /**
   * Coefficients times scenarios that a worker is given at once. It is the most that the loss of
   * one costs.
   */
  private static final double WORK_PER_JOB = 1e9;

  private final SolveNotes notes = new SolveNotes();

  ScenarioParallelSession(Workers<WorkerState> states, ExecutionPlan plan, double seconds) {
    super(states, plan);
    UUID factorKey = UUID.randomUUID();
    note(
        workers
            .job()
            .report(
                (state, mailbox) -> {
                  state.ownScenarios = new OwnScenarios(state, plan, factorKey, seconds);
                  return new OwnScenarios.Results(
                      List.of(),
                      0,
                      state.ownScenarios.solver.choices(),
                      state.ownScenarios.solver.warnings());
                }),
        seconds);
  }

  private void note(List<OwnScenarios.Results> all, double seconds) {
    if (Double.isFinite(seconds)) {
      // A time limit would stop a repeat of this job elsewhere.
      workers.checkpoint();
    }
    for (OwnScenarios.Results results : all) {
      notes.choices.addAll(results.choices());
      notes.warnings.addAll(results.warnings());
    }
  }

  @Override
  List<PlannerChoice> solverChoices() {
    return List.copyOf(notes.choices);
  }

  @Override
  public List<String> warnings() {
    return List.copyOf(notes.warnings);
  }

  @Override
  void expectWarmStarts() {
    workers.defer((state, mailbox) -> state.ownScenarios().solver.expectWarmStarts());
  }

  @Override
  List<ScenarioResult> run(int from, int to, ProgressTracker progress, boolean countsToReference) {
    double panels =
        ScalarFunctions.clip(WORK_PER_JOB / (plan.entries() * plan.width()), 1, 1 << 10);
    int most =
        (int) Math.min(Integer.MAX_VALUE / 2, Math.floor(panels) * plan.width() * plan.workers());
    List<ScenarioResult> outcomes = new ArrayList<>();
    for (int first = from, end; first < to; first = end) {
      end = first + PrimitiveArrays.evenChunkSize(to - first, most);
      OwnScenarios.ScenarioRange request =
          new OwnScenarios.ScenarioRange(first, end, progress.secondsLeft(), countsToReference);
      watch(request, progress);
      List<OwnScenarios.Results> all =
          workers.job().report((state, mailbox) -> state.ownScenarios().finish(request, mailbox));
      note(all, request.seconds());
      all.forEach(results -> outcomes.addAll(results.outcomes()));
      progress.addRounds(all.stream().mapToLong(OwnScenarios.Results::rounds).max().orElse(0));
      progress.finished(outcomes.subList(first - from, outcomes.size()));
    }
    return outcomes;
  }

  /** Until all are done, reports the checks of the worker that has taken most rounds. */
  private void watch(OwnScenarios.ScenarioRange request, ProgressTracker progress) {
    double began = progress.seconds();
    long shown = -1;
    int finishedBefore = 0;
    for (boolean isDone = false; !isDone; ) {
      List<OwnScenarios.Look> looks =
          read((state, mailbox) -> state.ownScenarios().look(request, mailbox));
      isDone = looks.stream().allMatch(OwnScenarios.Look::isDone);
      int finished =
          request.to()
              - request.from()
              - looks.stream().mapToInt(OwnScenarios.Look::scenariosLeft).sum();
      List<Progress> checks =
          Collections.max(
                  looks,
                  Comparator.comparingLong(
                      look -> look.checks().stream().mapToLong(Progress::round).max().orElse(-1)))
              .checks();
      for (int k = 0; k < checks.size(); k++) {
        // The last check of all is reported from the results, unless it measures a distance.
        boolean isLatest = k + 1 == checks.size();
        if (checks.get(k).round() > shown
            && (request.countsToReference() || !(isDone && isLatest))) {
          shown = checks.get(k).round();
          progress.relay(
              checks.get(k), began, isLatest ? finished : finishedBefore, isLatest && !isDone);
        }
      }
      finishedBefore = finished;
    }
  }
}
