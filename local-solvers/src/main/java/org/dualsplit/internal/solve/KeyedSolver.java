package org.dualsplit.internal.solve;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.dualsplit.internal.driver.PlanningContext;
import org.dualsplit.internal.driver.SolverSession;
import org.dualsplit.internal.prepare.keyed.KeyColumns;
import org.dualsplit.internal.prepare.keyed.KeyedProblems;
import org.dualsplit.internal.prepare.keyed.KeyedRows;
import org.dualsplit.internal.prepare.load.DistributedTables;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.KeyedSummary;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.ResultRows;
import org.dualsplit.internal.problem.ResultStore;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.ScenarioTree;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.dualsplit.internal.runtime.Workers;

/**
 * Solves one problem for each key. A task solves many small ones whole; a large one is spread over
 * all workers.
 */
public final class KeyedSolver {
  private static final int MAX_MESSAGE_CHARS = 1000;

  private final Engine engine;
  private final KeyedProblems problems;
  private final KeyJob job;

  /** What is the same for every key. */
  private record KeyJob(KeyColumns columns, Formulation formulation, Settings settings)
      implements Serializable {
    /** Stores a key's rows of every table but the results, and returns those. */
    List<RowBatch> solve(Engine engine, DistributedTables tables, Settings own, ResultStore store) {
      long began = System.nanoTime();
      try (LoadedProblem loaded = ProblemLoader.load(engine, tables, formulation);
          SolverSession session =
              SolverSession.open(
                  engine, loaded, own, PlanningContext.ONE_OF_MANY, own.timeLimit())) {
        ProblemSummary summary = loaded.summary();
        List<ScenarioResult> outcomes =
            Answers.solveAll(
                session,
                summary,
                own.timeLimit() - (System.nanoTime() - began) / 1e9,
                store,
                check -> {});
        List<String> notes = summary.withMoreWarnings(session.warnings()).warnings();
        return ResultRows.results(summary, outcomes).stream()
            .map(batch -> notes.isEmpty() ? batch : withNotes(batch, notes))
            .toList();
      } catch (BadInputException e) {
        List<RowBatch> results = new ArrayList<>();
        ResultRows.builder(Table.RESULTS, results::add)
            .row(1)
            .set(Column.SCENARIO, formulation.isTwoStage() ? ScenarioTree.ALL : "base")
            .set(Column.STATUS, SolveStatus.INVALID.label())
            .set(Column.MESSAGE, message(String.valueOf(e.getMessage()).lines()))
            .flush();
        return results;
      }
    }

    private static RowBatch withNotes(RowBatch results, List<String> notes) {
      return results.with(
          Column.MESSAGE,
          RowBatch.TextColumn.of(
              results.size(),
              row ->
                  message(
                      Stream.concat(
                          Stream.of(results.text(Column.MESSAGE, row)), notes.stream()))));
    }

    private static String message(Stream<String> parts) {
      String all = parts.filter(part -> !part.isEmpty()).collect(Collectors.joining("; "));
      return all.length() <= MAX_MESSAGE_CHARS ? all : all.substring(0, MAX_MESSAGE_CHARS) + "...";
    }

    Settings within(double seconds) {
      return settings.withLimits(settings.tolerance(), settings.maxRounds(), Math.max(0, seconds));
    }

    KeyedSummary solveSmall(
        KeyedRows rows, int slice, long bytes, double seconds, Consumer<RowBatch> out) {
      long began = System.nanoTime();
      Engine inline = new ThreadEngine(1, bytes);
      AtomicReference<KeyedSummary> summary = new AtomicReference<>(KeyedSummary.NONE);
      rows.forEachKey(
          slice,
          (key, tables, isOfProblem) -> {
            if (isOfProblem) {
              Consumer<RowBatch> labelled = columns.labelling(key, out);
              Settings own =
                  within(seconds - (System.nanoTime() - began) / 1e9)
                      .withLayout(Settings.Spread.SUBSYSTEM, 1);
              List<RowBatch> results = solve(inline, tables, own, ResultStore.into(labelled));
              results.forEach(labelled);
              summary.accumulateAndGet(
                  KeyedSummary.of(columns.describe(key), false, results), KeyedSummary::plus);
            }
          });
      return Objects.requireNonNull(summary.get());
    }
  }

  public KeyedSolver(
      Engine engine, KeyedProblems problems, Formulation formulation, Settings settings) {
    this.engine = engine;
    this.problems = problems;
    job = new KeyJob(problems.columns(), formulation.forOneKey(), settings);
  }

  /** Solves the tables of one key on this thread, and emits its rows of every table. */
  public static void solveOne(
      DistributedTables tables,
      Formulation formulation,
      Settings settings,
      Consumer<RowBatch> out) {
    Engine inline =
        new ThreadEngine(
            1, Runtime.getRuntime().maxMemory() / Runtime.getRuntime().availableProcessors());
    new KeyJob(new KeyColumns(formulation.keys()), formulation.forOneKey(), settings)
        .solve(
            inline,
            tables,
            settings.withLayout(Settings.Spread.SUBSYSTEM, 1),
            ResultStore.into(out))
        .forEach(out);
  }

  /** The workers that the keys are dealt out to. */
  public static int workers(Engine engine, Settings settings) {
    return settings.partitions() > 0 ? settings.partitions() : engine.capacity().cores();
  }

  /** Solves a slice of the keys within so many seconds, and stores its rows of every table. */
  public KeyedSummary solve(int slice, double seconds, ResultStore store) {
    long began = System.nanoTime();
    KeyJob same = job;
    long bytes = engine.capacity().bytesPerCore();
    KeyedSummary summary =
        store
            .store(
                problems.workers(),
                (rows, worker, out) -> same.solveSmall(rows, slice, bytes, seconds, out))
            .stream()
            .reduce(KeyedSummary.NONE, KeyedSummary::plus);
    for (String key : problems.largeKeys(slice)) {
      ResultStore labelled = labelling(same.columns, key, store);
      List<RowBatch> results =
          job.solve(
              engine,
              problems.tablesOf(key),
              job.within(seconds - (System.nanoTime() - began) / 1e9),
              labelled);
      labelled.store(results);
      summary = summary.plus(KeyedSummary.of(same.columns.describe(key), true, results));
    }
    return summary;
  }

  private static ResultStore labelling(KeyColumns columns, String key, ResultStore store) {
    return new ResultStore() {
      @Override
      public <S extends SizedState, R> List<R> store(Workers<S> workers, RowTask<S, R> task) {
        return store.store(workers, labelling(columns, key, task));
      }

      @Override
      public void store(List<RowBatch> batches) {
        List<RowBatch> labelled = new ArrayList<>();
        batches.forEach(columns.labelling(key, labelled::add));
        store.store(labelled);
      }
    };
  }

  private static <S, R> ResultStore.RowTask<S, R> labelling(
      KeyColumns columns, String key, ResultStore.RowTask<S, R> task) {
    return (state, worker, out) -> task.run(state, worker, columns.labelling(key, out));
  }
}
