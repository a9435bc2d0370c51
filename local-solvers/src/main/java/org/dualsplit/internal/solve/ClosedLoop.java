package org.dualsplit.internal.solve;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.dualsplit.internal.driver.SessionWorker;
import org.dualsplit.internal.driver.SolverSession;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LoopSummary;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.Progress;
import org.dualsplit.internal.problem.ResultRows;
import org.dualsplit.internal.problem.ResultStore;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.runtime.WorkerGroup;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Steers a control problem's own dynamics with one set-up: solve, apply the first inputs, move the
 * states. The driver sees only each solve's outcome.
 */
public final class ClosedLoop {
  private final SolverSession session;
  private final ProblemSummary summary;
  private final WorkerGroup<SessionWorker> workers;
  private final List<RowBatch> unstored = new ArrayList<>();
  private final Map<SolveStatus, Long> counts = new EnumMap<>(SolveStatus.class);
  private final List<List<LoopSummary.PathPoint>> shown;
  private final int[] ages;
  private long rounds;

  /** Takes a worker's states and plans for a checkpoint. */
  @FunctionalInterface
  public interface PointSaver<R> extends Serializable {
    R save(int worker, LocalProblem problem, Map<Integer, PrimalDualPoint> points);
  }

  /**
   * Goes on from {@code done}, whose points {@code saved} gives, numbered up to twice the
   * scenarios.
   */
  public ClosedLoop(
      SolverSession session,
      ProblemSummary summary,
      LoopSummary done,
      SolverSession.WarmStartSource saved) {
    this.session = session;
    this.summary = summary;
    workers = session.group();
    counts.putAll(done.counts());
    shown = new ArrayList<>(done.shown());
    ages = done.ages().clone();
    rounds = done.rounds();
    List<String> scenarios = summary.scenarios();
    workers.defer(
        (worker, mailbox) -> {
          Plant plant = new Plant(worker.problem(), scenarios);
          plant.restore(saved.starts(mailbox.self(), worker.problem()));
          worker.attach(plant);
        });
    if (done.steps() > 0) {
      // The files of those points may be gone by the time that a worker is rebuilt.
      workers.checkpoint();
    }
  }

  /** Every worker must have its part of every scenario's plan. */
  public static Settings fitting(Settings settings) {
    return settings.withLayout(Settings.Spread.SUBSYSTEM, settings.partitions());
  }

  private static Plant plant(SessionWorker worker) {
    return worker.attached(Plant.class);
  }

  public int steps() {
    return shown.size();
  }

  public LoopSummary summary() {
    return new LoopSummary(
        steps(), ages.clone(), new TreeMap<>(counts), rounds, List.copyOf(shown));
  }

  /** Takes one step of every scenario, with so many seconds left to solve. */
  public void step(double seconds) {
    int step = steps();
    int[] before = ages.clone();
    workers
        .job()
        .then((worker, mailbox) -> plant(worker).sendStates(mailbox))
        .exchange()
        .then(
            (worker, mailbox) -> {
              plant(worker).receiveStates(mailbox);
              plant(worker).prepare(worker, step, before);
            })
        .run();
    session.solveInSlices(
        0,
        ages.length,
        seconds,
        new SolverSession.SliceMonitor() {
          @Override
          public void checked(Progress check) {}

          @Override
          public void finished(List<ScenarioResult> outcomes) {
            keep(step, outcomes);
          }
        });
    int[] after = ages.clone();
    List<LoopSummary.PathPoint> points =
        workers
            .job()
            .then((worker, mailbox) -> plant(worker).applyInputs(after, mailbox))
            .exchange()
            .then((worker, mailbox) -> plant(worker).moveStates(step, mailbox))
            .exchange()
            .report((worker, mailbox) -> plant(worker).record(step, mailbox))
            .stream()
            .flatMap(List::stream)
            .sorted(LoopSummary.PathPoint.ORDER)
            .toList();
    shown.add(
        Stream.of(VariableRole.OUTPUT, VariableRole.STATE, VariableRole.INPUT)
            .flatMap(
                role ->
                    points.stream()
                        .filter(point -> point.role() == role)
                        .limit(LoopSummary.PATHS_PER_ROLE))
            .toList());
    Arrays.setAll(ages, scenario -> ages[scenario] + 1);
  }

  /** An infeasible scenario has an objective only with a repaired plan. */
  private void keep(int step, List<ScenarioResult> outcomes) {
    BitSet usable = new BitSet();
    for (ScenarioResult outcome : outcomes) {
      counts.merge(outcome.status(), 1L, Long::sum);
      rounds += outcome.rounds();
      if (outcome.status() == SolveStatus.OPTIMAL
          || (outcome.status() == SolveStatus.INFEASIBLE && Double.isFinite(outcome.objective()))) {
        usable.set(outcome.scenario());
        ages[outcome.scenario()] = 0;
      }
    }
    workers.defer((worker, mailbox) -> plant(worker).keepPlans(worker.answers(), usable));
    ResultRows.results(summary, outcomes)
        .forEach(
            batch ->
                unstored.add(
                    batch.with(Column.STEP, PrimitiveArrays.filledDoubles(batch.size(), step))));
  }

  /** True once the rows that wait to be stored take some tens of megabytes. */
  public boolean shouldStore() {
    return unstored.size() * (double) ages.length * summary.variables() > 1e6;
  }

  /** Stores the trajectory and the results since the last call. */
  public void store(ResultStore store) {
    session.storeFromGroup(
        store,
        (worker, number, out) -> {
          plant(worker).unstored().forEach(out);
          return true;
        });
    workers.defer((worker, mailbox) -> plant(worker).unstored().clear());
    store.store(List.copyOf(unstored));
    unstored.clear();
  }

  public <R> List<R> save(PointSaver<R> saver) {
    return session.readGroup(
        (worker, mailbox) -> saver.save(mailbox.self(), worker.problem(), plant(worker).points()));
  }
}
