package org.dualsplit.internal.driver;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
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
import org.dualsplit.internal.runtime.Workers;

/** A problem that is partitioned and set up, ready to solve any of its scenarios. */
public interface SolverSession extends AutoCloseable {
  /**
   * The relative distance at which {@link #countRoundsToReference} stops: the rule in section 8 of
   * the paper.
   */
  double NEAR_REFERENCE = 0.005;

  /** Plans, partitions and sets up a loaded problem, which can then only be closed. */
  static SolverSession open(Engine engine, LoadedProblem loaded, Settings settings) {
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
  interface Monitor {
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
  interface Collector<R> extends Serializable {
    R collect(int worker, LocalProblem problem, List<LocalSolution> answers);
  }

  /** Runs a task that changes nothing on the workers, and takes its results somewhere. */
  @FunctionalInterface
  interface Destination<R, T> {
    <S extends SizedState> T take(Workers<S> workers, Task.Report<S, R> task);
  }

  /** Finds warm starts, by scenario, on a worker. They take precedence over the problem's own. */
  @FunctionalInterface
  interface WarmStartSource extends Serializable {
    Map<Integer, PrimalDualPoint> starts(int worker, LocalProblem problem);
  }

  /** What the planner chose. Solving may add to it. */
  List<PlannerChoice> choices();

  /** What setting up found odd about the problem. Solving may add advice to the end. */
  List<String> warnings();

  int workers();

  /** True where each worker holds the whole problem and solves some of the scenarios. */
  boolean byScenario();

  /** The most scenarios whose answers the workers should hold at once. */
  int sliceSize();

  /** Sets the warm starts of later solves. */
  void startFrom(WarmStartSource starter);

  /** Replaces the scenarios of a problem that is held whole. Equalities must stay equalities. */
  void replaceScenarios(ScenarioOverrides overrides);

  /**
   * Solves scenarios {@code from} to {@code to}, exclusive, and drops all earlier answers.
   *
   * @param seconds the time left of the limit
   */
  List<ScenarioResult> solve(int from, int to, double seconds, Monitor monitor);

  /** Runs on every worker, with the answers so far of the last or current solve, by scenario. */
  default <R> List<R> collect(Collector<R> collector) {
    return this.<R, List<R>>collect(collector, Workers::read);
  }

  /** The same, for results that should not go to the driver as a list. */
  <R, T> T collect(Collector<R> collector, Destination<R, T> destination);

  /**
   * Solves as the paper counts: from zero duals until the primal point is within 0.5% of the warm
   * start's values, which the caller has set to an accurate solution.
   *
   * @return an outcome for each scenario, {@code OPTIMAL} where it got there
   */
  List<ScenarioResult> countRoundsToReference(int from, int to, double seconds, Monitor monitor);

  @Override
  void close();
}
