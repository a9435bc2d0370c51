package org.dualsplit.internal.driver;

import java.util.List;
import java.util.stream.Stream;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.runtime.Workers;

/** What the scenario-parallel and subsystem-parallel sessions share. */
abstract class AbstractSession implements SolverSession {
  final ExecutionPlan plan;
  final WorkerGroup<WorkerState> workers;
  private final Workers<WorkerState> engineWorkers;

  AbstractSession(Workers<WorkerState> engineWorkers, ExecutionPlan plan) {
    this.engineWorkers = engineWorkers;
    this.plan = plan;
    workers = WorkerGroup.of(engineWorkers);
  }

  abstract List<PlannerChoice> solverChoices();

  abstract List<ScenarioResult> run(
      int from, int to, ProgressTracker progress, boolean countsToReference);

  /** Says that some worker has warm starts. */
  abstract void expectWarmStarts();

  @Override
  public List<PlannerChoice> choices() {
    return Stream.concat(plan.choices().stream(), solverChoices().stream()).toList();
  }

  @Override
  public int workers() {
    return plan.workers();
  }

  @Override
  public boolean byScenario() {
    return plan.byScenario();
  }

  @Override
  public int sliceSize() {
    return plan.sliceSize();
  }

  @Override
  public void startFrom(WarmStartSource starter) {
    workers.defer(
        (state, mailbox) ->
            state.worker.startFrom(starter.starts(mailbox.self(), state.worker.problem())));
    // The files that the starts come from may be gone by the time that a worker is rebuilt.
    workers.checkpoint();
    expectWarmStarts();
  }

  @Override
  public void replaceScenarios(ScenarioOverrides overrides) {
    workers.defer((state, mailbox) -> state.worker.replaceScenarios(overrides));
  }

  @Override
  public List<ScenarioResult> solve(int from, int to, double seconds, Monitor monitor) {
    workers.defer((state, mailbox) -> state.termination.dropSolutions());
    return run(from, to, new ProgressTracker(seconds, to - from, monitor), false);
  }

  @Override
  public List<ScenarioResult> countRoundsToReference(
      int from, int to, double seconds, Monitor monitor) {
    return run(from, to, new ProgressTracker(seconds, to - from, monitor), true);
  }

  @Override
  public <R, T> T collect(Collector<R> collector, Destination<R, T> destination) {
    workers.flush();
    return destination.take(
        engineWorkers,
        (state, mailbox) ->
            collector.collect(
                mailbox.self(), state.worker.problem(), state.termination.solutions().all()));
  }

  @Override
  public void close() {
    engineWorkers.close();
  }
}
