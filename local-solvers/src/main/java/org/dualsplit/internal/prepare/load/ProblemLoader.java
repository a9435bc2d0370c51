package org.dualsplit.internal.prepare.load;

import java.io.Serializable;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.dualsplit.internal.prepare.partition.PartitionerState;
import org.dualsplit.internal.prepare.partition.ProblemCounts;
import org.dualsplit.internal.prepare.partition.ProblemPartitioner;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.InputError;
import org.dualsplit.internal.problem.table.NaturalOrder;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.problem.table.TableSource;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Workers;
import org.jspecify.annotations.Nullable;

/**
 * Reads and validates a problem on an engine's workers. The driver sees only counts and errors.
 *
 * <p>Each worker reads any part of the tables. The driver makes a {@link LoadPlan} from samples of
 * the names, {@link NameResolver} sorts the rows into one {@link ProblemShard} a worker, and {@link
 * ProblemPartitioner} takes over from there.
 */
public final class ProblemLoader {
  /** The longest horizon of a control problem. */
  public static final int MAX_STEPS = 10_000;

  private ProblemLoader() {}

  private record ValidationReport(
      List<InputError> errors,
      List<InputError> warnings,
      List<ShardBuilder.DuplicateEntry> duplicates,
      ProblemCounts counts)
      implements Serializable {}

  /**
   * Reads a problem, and the solution and prices of {@code warmStart}, with one reader a core.
   *
   * @param horizon the steps of a control problem; a general problem ignores it
   * @throws BadInputException with the first input errors
   */
  public static LoadedProblem load(
      Engine engine, TableSource problem, @Nullable TableSource warmStart, int horizon) {
    return load(engine, problem, warmStart, horizon, 0);
  }

  /** The same, where {@code shift} steps have passed since the warm start. */
  public static LoadedProblem load(
      Engine engine, TableSource problem, @Nullable TableSource warmStart, int horizon, int shift) {
    Set<Table> tables = problem.tables();
    ProblemKind kind = ProblemKind.of(tables);
    checkHorizon(kind, horizon);
    List<Table> own = kind.among(tables);
    List<Table> warm = warmStart == null ? List.of() : warmTables(warmStart);
    Workers<LoaderState> workers =
        engine.start(
            engine.capacity().cores(),
            mailbox -> {
              LoaderState state = new LoaderState();
              own.forEach(table -> problem.read(table, mailbox.self(), mailbox.workers(), state));
              if (warmStart != null) {
                warm.forEach(
                    table -> warmStart.read(table, mailbox.self(), mailbox.workers(), state));
              }
              return state;
            });
    return load(workers, tables, problem.maximises(), horizon, shift);
  }

  /** The same for rows that workers already hold. It always closes {@code workers}. */
  public static LoadedProblem load(
      Workers<LoaderState> workers, Set<Table> tables, boolean maximises, int horizon, int shift) {
    try {
      ProblemKind kind = ProblemKind.of(tables);
      checkHorizon(kind, horizon);
      List<LoadPlan.ReaderSummary> summaries =
          workers.run((state, mailbox) -> LoadPlan.ReaderSummary.of(state));
      checkTables(kind, tables, summaries);
      boolean control = kind == ProblemKind.CONTROL;
      if (shift > 0 && !control) {
        throw new BadInputException(
            "shift is only for a control problem; a general one has no steps");
      }
      return resolve(
          workers, LoadPlan.of(summaries, control, maximises, control ? horizon : 1, shift));
    } catch (RuntimeException e) {
      workers.close();
      throw e;
    }
  }

  private static List<Table> warmTables(TableSource warmStart) {
    List<Table> tables =
        Stream.of(Table.SOLUTION, Table.PRICES).filter(warmStart.tables()::contains).toList();
    if (tables.isEmpty()) {
      throw new BadInputException("the warm start has neither a solution nor a prices table");
    }
    return tables;
  }

  private static void checkHorizon(ProblemKind kind, int horizon) {
    if (kind == ProblemKind.CONTROL && (horizon < 1 || horizon > MAX_STEPS)) {
      throw new BadInputException(
          "the horizon must be from 1 to " + MAX_STEPS + " steps, not " + horizon);
    }
  }

  /** Stops where a table is missing or unreadable: each of its names would be called unknown. */
  private static void checkTables(
      ProblemKind kind, Set<Table> tables, List<LoadPlan.ReaderSummary> summaries) {
    InputErrorCollector errors = new InputErrorCollector();
    List<InputError> missing = kind.missing(tables);
    missing.forEach(errors::add);
    Set<Table> filled = EnumSet.noneOf(Table.class);
    for (LoadPlan.ReaderSummary summary : summaries) {
      summary.errors().forEach(errors::add);
      filled.addAll(summary.tablesWithRows());
    }
    if (!missing.isEmpty() || !filled.containsAll(kind.defining())) {
      errors.throwIfAny();
    }
  }

  private static LoadedProblem resolve(Workers<LoaderState> workers, LoadPlan plan) {
    List<ValidationReport> reports =
        Job.on(workers)
            .then((state, mailbox) -> state.startResolving(plan).sendLookups(mailbox))
            .shuffle()
            .then((state, mailbox) -> state.resolver().answerLookups(mailbox))
            .shuffle()
            .then((state, mailbox) -> state.resolver().routeEntries(mailbox))
            .shuffle()
            .report(
                (state, mailbox) -> {
                  ShardBuilder shardBuilder = state.resolver().buildShard(mailbox);
                  ProblemCounts counts = ProblemCounts.of(shardBuilder.shard());
                  return new ValidationReport(
                      state.errors.list(),
                      state.warnings.list(),
                      shardBuilder.duplicates(),
                      counts);
                });
    InputErrorCollector errors = new InputErrorCollector();
    InputErrorCollector warnings = new InputErrorCollector();
    for (ValidationReport report : reports) {
      report.errors().forEach(errors::add);
      report.warnings().forEach(warnings::add);
    }
    reportDuplicates(
        reports.stream().flatMap(report -> report.duplicates().stream()).toList(), workers, errors);
    errors.throwIfAny();
    ProblemCounts counts =
        reports.stream().map(ValidationReport::counts).reduce(ProblemCounts::plus).orElseThrow();
    if (plan.startOf().length > 0 && counts.startValues() == 0) {
      warnings.add(new InputError("warm start", 0, "none of its names is in this problem"));
    }
    List<String> notes = warnings.list().stream().map(InputError::toString).toList();
    return ProblemPartitioner.analyse(
        workers.convert(
            (state, mailbox) -> new PartitionerState(state.resolver().shardBuilder().shard())),
        counts,
        plan.control(),
        subsystems ->
            new ProblemSummary(
                plan.control(),
                plan.maximises(),
                plan.steps(),
                counts.variables(),
                counts.rows(),
                counts.entries(),
                counts.crossEntries() / 2,
                subsystems,
                plan.scenarios(),
                notes));
  }

  /** Reports each duplicate entry, after fetching its key's name from the worker that owns it. */
  private static void reportDuplicates(
      List<ShardBuilder.DuplicateEntry> duplicates,
      Workers<LoaderState> workers,
      InputErrorCollector errors) {
    if (duplicates.isEmpty()) {
      return;
    }
    List<List<String>> names =
        workers.run(
            (state, mailbox) ->
                duplicates.stream().map(state.resolver().shardBuilder()::keyName).toList());
    for (int r = 0; r < duplicates.size(); r++) {
      ShardBuilder.DuplicateEntry duplicate = duplicates.get(r);
      String key = "";
      for (List<String> known : names) {
        key = key.isEmpty() ? known.get(r) : key;
      }
      if (duplicate.table() != Table.CROSS_TERMS
          || NaturalOrder.compare(key, duplicate.name()) < 0) {
        String subject = CellValidator.subject(duplicate.table(), key, duplicate.name());
        errors.add(new InputError(duplicate.origin(), duplicate.line(), subject + " is repeated"));
      }
    }
  }
}
