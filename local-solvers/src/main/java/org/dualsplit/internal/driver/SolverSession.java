package org.dualsplit.internal.driver;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.problem.Progress;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.Task;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.runtime.Workers;

/** A problem that is partitioned and set up, ready to solve any of its scenarios. */
public abstract class SolverSession implements AutoCloseable {
  /**
   * The relative distance at which {@link #countRoundsToReference} stops: the rule in section 8 of
   * the paper.
   */
  public static final double NEAR_REFERENCE = 0.005;

  final ExecutionPlan plan;
  final WorkerGroup<WorkerState> workers;
  private final Workers<WorkerState> engineWorkers;

  SolverSession(Workers<WorkerState> engineWorkers, ExecutionPlan plan) {
    this.engineWorkers = engineWorkers;
    this.plan = plan;
    workers = WorkerGroup.of(engineWorkers);
  }

  /** Plans, partitions and sets up a loaded problem, which can then only be closed. */
  public static SolverSession open(Engine engine, LoadedProblem loaded, Settings settings) {
    ExecutionPlan plan = Planner.plan(loaded.summary(), settings, engine.capacity());
    double work = plan.work();
    Workers<WorkerState> workers;
    try (Workers<LocalProblem> parts =
        loaded.partition(
            plan.byScenario() ? 1 : plan.workers(), MethodSelector.replicasFor(settings))) {
      int count = plan.workers();
      workers =
          plan.byScenario()
              ? parts.regroup(
                  count,
                  (problem, mailbox) ->
                      IntStream.range(0, count).forEach(to -> mailbox.send(to, problem)),
                  mailbox -> new WorkerState(mailbox.received(LocalProblem.class).get(0), work))
              : parts.convert((problem, mailbox) -> new WorkerState(problem, work));
    }
    try {
      return plan.byScenario()
          ? new ScenarioParallelSession(workers, plan)
          : new SubsystemParallelSession(workers, plan);
    } catch (RuntimeException | Error e) {
      workers.close();
      throw e;
    }
  }

  /** Sees each check on the driver, between two jobs. It may call {@link #collect}, or throw. */
  @FunctionalInterface
  public interface Monitor {
    void checked(Progress progress);

    /**
     * Sees a check that a worker made during a job that is now over, when acting on it is futile.
     */
    default void recalled(Progress progress) {
      checked(progress);
    }
  }

  /** Reads a worker's answers where they are. */
  @FunctionalInterface
  public interface Collector<R> extends Serializable {
    R collect(int worker, LocalProblem problem, List<LocalSolution> answers);
  }

  /** Runs a task that changes nothing on the workers, and takes its results somewhere. */
  @FunctionalInterface
  public interface Destination<R, T> {
    <S extends SizedState> T take(Workers<S> workers, Task.Report<S, R> task);
  }

  /** Finds warm starts, by scenario, on a worker. They take precedence over the problem's own. */
  @FunctionalInterface
  public interface WarmStartSource extends Serializable {
    Map<Integer, PrimalDualPoint> starts(int worker, LocalProblem problem);
  }

  /** What the planner chose. Solving may add to it. */
  public List<PlannerChoice> choices() {
    return Stream.concat(plan.choices().stream(), solverChoices().stream()).toList();
  }

  /** What setting up found odd about the problem. Solving may add advice to the end. */
  public abstract List<String> warnings();

  abstract List<PlannerChoice> solverChoices();

  abstract List<ScenarioResult> run(
      int from, int to, ProgressTracker progress, boolean countsToReference);

  /** Says that some worker has warm starts. */
  abstract void expectWarmStarts();

  public int workers() {
    return plan.workers();
  }

  /** True where each worker holds the whole problem and solves some of the scenarios. */
  public boolean byScenario() {
    return plan.byScenario();
  }

  /** The most scenarios whose answers the workers should hold at once. */
  public int sliceSize() {
    return plan.sliceSize();
  }

  /** Sets the warm starts of later solves. */
  public void startFrom(WarmStartSource starter) {
    workers.defer(
        (state, mailbox) ->
            state.worker.startFrom(starter.starts(mailbox.self(), state.worker.problem())));
    // The files that the starts come from may be gone by the time that a worker is rebuilt.
    workers.checkpoint();
    expectWarmStarts();
  }

  /** Replaces the scenarios of a problem that is held whole. Equalities must stay equalities. */
  public void replaceScenarios(ScenarioOverrides overrides) {
    workers.defer((state, mailbox) -> state.worker.replaceScenarios(overrides));
  }

  /**
   * Solves scenarios {@code from} to {@code to}, exclusive, and drops all earlier answers.
   *
   * @param seconds the time left of the limit
   */
  public List<ScenarioResult> solve(int from, int to, double seconds, Monitor monitor) {
    workers.defer((state, mailbox) -> state.termination.dropSolutions());
    return run(from, to, new ProgressTracker(seconds, to - from, monitor), false);
  }

  /** Runs on every worker, with the answers so far of the last or current solve, by scenario. */
  public <R> List<R> collect(Collector<R> collector) {
    return this.<R, List<R>>collect(collector, Workers::read);
  }

  /** The same, for results that should not go to the driver as a list. */
  public <R, T> T collect(Collector<R> collector, Destination<R, T> destination) {
    workers.flush();
    return destination.take(
        engineWorkers,
        (state, mailbox) ->
            collector.collect(
                mailbox.self(), state.worker.problem(), state.termination.solutions().all()));
  }

  /**
   * Solves as the paper counts: from zero duals until the primal point is within 0.5% of the warm
   * start's values, which the caller has set to an accurate solution.
   *
   * @return an outcome for each scenario, {@code OPTIMAL} where it got there
   */
  public List<ScenarioResult> countRoundsToReference(
      int from, int to, double seconds, Monitor monitor) {
    return run(from, to, new ProgressTracker(seconds, to - from, monitor), true);
  }

  @Override
  public void close() {
    engineWorkers.close();
  }
}
