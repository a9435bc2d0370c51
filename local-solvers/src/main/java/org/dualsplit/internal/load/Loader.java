package org.dualsplit.internal.load;

import java.io.Serializable;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.dualsplit.internal.engine.Engine;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.engine.Workers;
import org.dualsplit.internal.model.LoadedProblem;
import org.dualsplit.internal.model.Summary;
import org.dualsplit.internal.packed.NaturalOrder;
import org.dualsplit.internal.partition.PartitionerState;
import org.dualsplit.internal.partition.ProblemCounts;
import org.dualsplit.internal.partition.ProblemPartitioner;
import org.dualsplit.internal.table.BadInputException;
import org.dualsplit.internal.table.Fault;
import org.dualsplit.internal.table.Table;
import org.dualsplit.internal.table.TableSource;
import org.jspecify.annotations.Nullable;

/**
 * Reads and validates a problem on an engine's workers. The driver sees only counts and errors.
 *
 * <p>Each worker reads any part of the tables. The driver makes a {@link LoadPlan} from samples of
 * the names, {@link NameResolver} sorts the rows into one {@link ProblemShard} a worker, and {@link
 * ProblemPartitioner} takes over from there.
 */
public final class Loader {
  /** The longest horizon of a control problem. */
  public static final int MOST_STEPS = 10_000;

  private Loader() {}

  private record ValidationReport(
      List<Fault> errors,
      List<Fault> warnings,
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
    Set<Table> tables = problem.tables();
    ProblemKind kind = ProblemKind.of(tables);
    checkHorizon(kind, horizon);
    List<Table> own = kind.among(tables);
    List<Table> warm = warmStart == null ? List.of() : warmTables(warmStart);
    Workers<Intake> workers =
        engine.start(
            engine.capacity().cores(),
            mail -> {
              Intake state = new Intake();
              own.forEach(table -> problem.read(table, mail.self(), mail.workers(), state));
              if (warmStart != null) {
                warm.forEach(table -> warmStart.read(table, mail.self(), mail.workers(), state));
              }
              return state;
            });
    return load(workers, tables, problem.maximises(), horizon);
  }

  /** The same for rows that workers already hold. It always closes {@code workers}. */
  public static LoadedProblem load(
      Workers<Intake> workers, Set<Table> tables, boolean maximises, int horizon) {
    try {
      ProblemKind kind = ProblemKind.of(tables);
      checkHorizon(kind, horizon);
      List<LoadPlan.ReaderSummary> summaries =
          workers.run((state, mail) -> LoadPlan.ReaderSummary.of(state));
      checkTables(kind, tables, summaries);
      boolean control = kind == ProblemKind.CONTROL;
      return resolve(workers, LoadPlan.of(summaries, control, maximises, control ? horizon : 1));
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
    if (kind == ProblemKind.CONTROL && (horizon < 1 || horizon > MOST_STEPS)) {
      throw new BadInputException(
          "the horizon must be from 1 to " + MOST_STEPS + " steps, not " + horizon);
    }
  }

  /** Stops where a table is missing or unreadable: each of its names would be called unknown. */
  private static void checkTables(
      ProblemKind kind, Set<Table> tables, List<LoadPlan.ReaderSummary> summaries) {
    InputErrorCollector errors = new InputErrorCollector();
    List<Fault> missing = kind.missing(tables);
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

  private static LoadedProblem resolve(Workers<Intake> workers, LoadPlan plan) {
    List<ValidationReport> reports =
        Job.on(workers)
            .then((state, mail) -> state.startResolving(plan).sendLookups(mail))
            .shuffle()
            .then((state, mail) -> state.resolver().answerLookups(mail))
            .shuffle()
            .then((state, mail) -> state.resolver().routeEntries(mail))
            .shuffle()
            .report(
                (state, mail) -> {
                  ShardBuilder shardBuilder = state.resolver().buildShard(mail);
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
      warnings.add(new Fault("warm start", 0, "none of its names is in this problem"));
    }
    List<String> notes = warnings.list().stream().map(Fault::toString).toList();
    return ProblemPartitioner.analyse(
        workers.convert(
            (state, mail) -> new PartitionerState(state.resolver().shardBuilder().shard())),
        counts,
        plan.control(),
        subsystems ->
            new Summary(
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
      Workers<Intake> workers,
      InputErrorCollector errors) {
    if (duplicates.isEmpty()) {
      return;
    }
    List<List<String>> names =
        workers.run(
            (state, mail) ->
                duplicates.stream().map(state.resolver().shardBuilder()::keyName).toList());
    for (int r = 0; r < duplicates.size(); r++) {
      ShardBuilder.DuplicateEntry duplicate = duplicates.get(r);
      String key = "";
      for (List<String> known : names) {
        key = key.isEmpty() ? known.get(r) : key;
      }
      if (duplicate.table() != Table.CROSS_TERMS
          || NaturalOrder.compare(key, duplicate.name()) < 0) {
        String subject = Cells.subject(duplicate.table(), key, duplicate.name());
        errors.add(new Fault(duplicate.origin(), duplicate.line(), subject + " is repeated"));
      }
    }
  }
}
