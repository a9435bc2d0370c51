package org.dualsplit.internal.driver;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.problem.PlannerChoice;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.problem.Progress;
import org.dualsplit.internal.problem.ResultStore;
import org.dualsplit.internal.problem.ScenarioOverrides;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.Persisted;
import org.dualsplit.internal.runtime.Task;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.runtime.Workers;
import org.dualsplit.internal.util.Cancellation;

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
    return open(
        loaded,
        Planner.plan(
            loaded.summary(),
            loaded.isMostlyLinear(),
            settings,
            engine.capacity(),
            PlanningContext.NONE),
        Double.POSITIVE_INFINITY);
  }

  /**
   * The same for a run, which is refused where the workers lack the memory.
   *
   * @param seconds the time left of the limit. A method whose set-up takes longer is not set up.
   */
  public static SolverSession open(
      Engine engine,
      LoadedProblem loaded,
      Settings settings,
      PlanningContext context,
      double seconds) {
    ExecutionPlan plan =
        Planner.plan(
            loaded.summary(), loaded.isMostlyLinear(), settings, engine.capacity(), context);
    Planner.requireRoom(loaded, plan, engine.capacity());
    return open(loaded, plan, seconds);
  }

  private static SolverSession open(LoadedProblem loaded, ExecutionPlan plan, double seconds) {
    Cancellation.Deadline limit = Cancellation.Deadline.after(seconds);
    double work = plan.work();
    int count = plan.workers();
    Workers<WorkerState> workers;
    try (Workers<LocalProblem> parts =
        loaded.partition(
            plan.byScenario() ? 1 : count, MethodSelector.replicasFor(plan.settings()))) {
      // A worker with scenarios of its own solves between two tasks too, and so keeps hold of its
      // problem.
      workers =
          plan.byScenario()
              ? parts
                  .regroup(
                      count,
                      (problem, mailbox) ->
                          IntStream.range(0, count).forEach(to -> mailbox.send(to, problem)),
                      mailbox -> mailbox.received(LocalProblem.class).get(0))
                  .persist(problem -> new WorkerState(Persisted.of(problem.get()), work))
              : parts.persist(problem -> new WorkerState(problem, work));
    }
    try {
      return plan.byScenario()
          ? new ScenarioParallelSession(workers, plan, limit.secondsLeft())
          : new SubsystemParallelSession(workers, plan, limit.secondsLeft());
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
     * Follows each step of the interior method, checked or not. It may act as {@link #checked} may.
     */
    default void stepped() {}

    /** Sees a check that a worker has long gone on from, when acting on it is futile. */
    default void recalled(Progress progress) {
      checked(progress);
    }
  }

  /** Reads a worker's answers where they are. */
  @FunctionalInterface
  public interface Collector<R> extends Serializable {
    R collect(int worker, LocalProblem problem, List<LocalSolution> answers);
  }

  /** Makes rows of results from a worker's answers, and a small report for the driver. */
  @FunctionalInterface
  public interface AnswerTask<R> extends Serializable {
    R run(LocalProblem problem, List<LocalSolution> answers, Consumer<RowBatch> out);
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
            state.worker.startFrom(starter.starts(mailbox.self(), state.written())));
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

  /** Sees a batch being solved. */
  public interface SliceMonitor extends Monitor {
    /** Comes before scenarios {@code from} to {@code to}, exclusive, are solved. */
    default void starting(int from, int to) {}

    /** The workers hold these scenarios' answers until it returns. */
    void finished(List<ScenarioResult> outcomes);
  }

  /** Solves scenarios {@code from} to {@code to}, exclusive, as many at a time as fit. */
  public void solveInSlices(int from, int to, double seconds, SliceMonitor monitor) {
    long began = System.nanoTime();
    for (int first = from, end; first < to; first = end) {
      end = first + Math.min(sliceSize(), to - first);
      monitor.starting(first, end);
      monitor.finished(
          solve(first, end, Math.max(0, seconds - (System.nanoTime() - began) / 1e9), monitor));
    }
  }

  /** Runs on every worker, with the answers so far of the last or current solve, by scenario. */
  public <R> List<R> collect(Collector<R> collector) {
    return read(
        (state, mailbox) ->
            collector.collect(
                mailbox.self(), state.written(), state.termination.solutions().all()));
  }

  /** The same, for a task whose rows are stored where they are made. */
  public <R> List<R> store(ResultStore store, AnswerTask<R> task) {
    workers.flush();
    return store.store(
        engineWorkers,
        (state, worker, out) ->
            task.run(state.written(), state.termination.solutions().all(), out));
  }

  /**
   * The workers, for a caller that keeps a state of its own on them and changes the scenarios
   * between solves.
   */
  public WorkerGroup<SessionWorker> group() {
    expectWarmStarts();
    return workers.select(SessionWorker::new);
  }

  <R> List<R> read(Task.Report<WorkerState, R> task) {
    workers.flush();
    return engineWorkers.read(task);
  }

  /** Reads such a state, and changes nothing. */
  public <R> List<R> readGroup(Task.Report<SessionWorker, R> task) {
    return read((state, mailbox) -> task.run(new SessionWorker(state), mailbox));
  }

  /** Stores rows that are made from such a state. */
  public void storeFromGroup(ResultStore store, ResultStore.RowTask<SessionWorker, Boolean> task) {
    workers.flush();
    store.store(
        engineWorkers, (state, worker, out) -> task.run(new SessionWorker(state), worker, out));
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
