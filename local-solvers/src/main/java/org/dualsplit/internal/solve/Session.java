package org.dualsplit.internal.solve;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.dualsplit.internal.engine.Resident;
import org.dualsplit.internal.engine.Task;
import org.dualsplit.internal.engine.Workers;
import org.dualsplit.internal.model.Answer;
import org.dualsplit.internal.model.Choice;
import org.dualsplit.internal.model.Outcome;
import org.dualsplit.internal.model.Overrides;
import org.dualsplit.internal.model.Point;
import org.dualsplit.internal.model.Progress;
import org.dualsplit.internal.model.Share;

/** A problem that is partitioned and set up, ready to solve any of its scenarios. */
public interface Session extends AutoCloseable {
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
    R collect(int worker, Share share, List<Answer> answers);
  }

  /** Runs a task that changes nothing on the workers, and takes its results somewhere. */
  @FunctionalInterface
  interface Destination<R, T> {
    <S extends Resident> T take(Workers<S> workers, Task.Report<S, R> task);
  }

  /** Finds warm starts, by scenario, on a worker. They take precedence over the share's own. */
  @FunctionalInterface
  interface Starter extends Serializable {
    Map<Integer, Point> starts(int worker, Share share);
  }

  /** What the planner chose. Solving may add to it. */
  List<Choice> choices();

  /** What setting up found odd about the problem. */
  List<String> warnings();

  int workers();

  /** True where each worker holds the whole problem and solves some of the scenarios. */
  boolean byScenario();

  /** The most scenarios whose answers the workers should hold at once. */
  int sliceSize();

  /** Sets the warm starts of later solves. */
  void startFrom(Starter starter);

  /** Replaces the scenarios of a problem that is held whole. Equalities must stay equalities. */
  void replaceScenarios(Overrides overrides);

  /**
   * Solves scenarios {@code from} to {@code to}, exclusive, and drops all earlier answers.
   *
   * @param seconds the time left of the limit
   */
  List<Outcome> solve(int from, int to, double seconds, Monitor monitor);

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
  List<Outcome> approach(int from, int to, double seconds, Monitor monitor);

  @Override
  void close();
}
