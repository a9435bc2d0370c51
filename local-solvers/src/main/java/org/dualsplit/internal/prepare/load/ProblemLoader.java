package org.dualsplit.internal.prepare.load;

import java.io.Serializable;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.dualsplit.internal.prepare.partition.PartitionerState;
import org.dualsplit.internal.prepare.partition.ProblemCounts;
import org.dualsplit.internal.prepare.partition.ProblemPartitioner;
import org.dualsplit.internal.prepare.tree.ScenarioTreeProblem;
import org.dualsplit.internal.problem.Formulation;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.ResultSchema;
import org.dualsplit.internal.problem.ScenarioTree;
import org.dualsplit.internal.problem.UserColumnTypes;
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

  private ProblemLoader() {}

  private record ValidationReport(
      List<InputError> errors,
      List<InputError> warnings,
      List<ShardBuilder.DuplicateEntry> duplicates,
      ProblemCounts counts)
      implements Serializable {}

  /**
   * Reads a problem with no options but the steps of a control problem, and the solution and prices
   * of {@code warmStart}.
   */
  public static LoadedProblem load(
      Engine engine, TableSource problem, @Nullable TableSource warmStart, int horizon) {
    boolean control = problem.tables().contains(Table.STATES);

    return load(
        engine,
        DistributedTables.of(problem, warmStart),
        control ? Formulation.DEFAULT.withHorizon(horizon) : Formulation.DEFAULT);
  }

  /**
   * Reads a problem with one reader a core.
   *
   * @throws BadInputException with the first input errors
   */
  public static LoadedProblem load(
      Engine engine, DistributedTables tables, Formulation formulation) {
    DistributedTables.TableListing listing = tables.listing();
    requireFitting(listing, formulation);

    boolean hasTwoStages = formulation.isTwoStage() && !listing.isStochastic();
    Workers<LoaderState> workers =
        tables.read(
            engine,
            rows -> {
              LoaderState state = new LoaderState(formulation, hasTwoStages);
              rows.accept(state);
              return state;
            });
    try {
      return load(
          workers,
          listing,
          listing.isStochastic() ? formulation.with("two-stage", "true") : formulation);
    } catch (RuntimeException e) {
      workers.close();
      throw e;
    }
  }

  /** Refuses tables that are no problem, and options that have no meaning for them. */
  public static void requireFitting(
      DistributedTables.TableListing listing, Formulation formulation) {
    ProblemKind kind = ProblemKind.of(listing.tables());
    boolean control = kind == ProblemKind.CONTROL;
    if (!kind.missing(listing.tables()).isEmpty() && !formulation.keys().isEmpty()) {
      throw new BadInputException(kind.missing(listing.tables()));
    }
    refuseIf(
        formulation.maximises() && control,
        "--maximise is refused, as a control problem's cost is minimised");
    refuseIf(
        formulation.maximises() && listing.statesSense(),
        "--maximise is refused, as this file states its own sense");
    refuseIf(
        formulation.shift() > 0 && !control,
        "shift is only for a control problem; a general one has no steps");
    refuseIf(
        formulation.riskWeight() > 0 && !formulation.isTwoStage() && !listing.isStochastic(),
        "--risk-weight needs --two-stage");
    refuseIf(
        formulation.startStep() > 0 && !control,
        "--start-step is only for a control problem; a general one has no steps");
    refuseIf(
        formulation.simulatedSteps() > 0 && !control,
        "simulate needs a control problem: states, inputs and dynamics");
    refuseIf(
        formulation.simulatedSteps() > 0
            && (formulation.isTwoStage() || !formulation.keys().isEmpty()),
        "simulate runs its scenarios as a batch, and takes neither --two-stage nor --by");
    refuseIf(
        formulation.samples() > 0 && !listing.isStochastic(),
        "--samples is only for an SMPS problem");
  }

  private static void refuseIf(boolean isRefused, String message) {
    if (isRefused) {
      throw new BadInputException(message);
    }
  }

  private static LoadedProblem load(
      Workers<LoaderState> workers,
      DistributedTables.TableListing listing,
      Formulation formulation) {
    ProblemKind kind = ProblemKind.of(listing.tables());
    boolean control = kind == ProblemKind.CONTROL;
    List<LoadPlan.ReaderSummary> summaries =
        workers.run((state, mailbox) -> LoadPlan.ReaderSummary.of(state));
    checkTables(kind, listing.tables(), summaries);
    UserColumnTypes types = new UserColumnTypes();
    summaries.forEach(summary -> types.addAll(summary.types()));
    ResultSchema schema =
        ResultSchema.of(control, formulation, types).requireColumnsOf(formulation);
    InputErrorCollector errors = new InputErrorCollector();
    InputErrorCollector warnings = new InputErrorCollector();
    ScenarioTreeReader scenarios = new ScenarioTreeReader(summaries, errors);
    if (!errors.list().isEmpty()) {
      summaries.forEach(summary -> summary.errors().forEach(errors::add));
      errors.throwIfAny();
    }
    LoadPlan plan =
        LoadPlan.of(
            summaries,
            scenarios.listed(),
            control,
            listing.maximises() || formulation.maximises(),
            formulation);
    if (summaries.stream().anyMatch(LoadPlan.ReaderSummary::hasSteps)
        && summaries.stream().noneMatch(LoadPlan.ReaderSummary::hasStepInHorizon)) {
      warnings.add(
          new InputError(
              "steps",
              0,
              "no row lies within the horizon, which starts at step "
                  + formulation.startStep()
                  + "; --start-step moves it"));
    }
    LoadedProblem batch = resolve(workers, plan, schema, warnings);
    if (!formulation.isTwoStage()) {
      return batch;
    }
    try (batch) {
      InputErrorCollector ofTree = new InputErrorCollector();
      ScenarioTree tree =
          scenarios.tree(plan.scenarios(), listing.isStochastic(), formulation, ofTree);
      return ScenarioTreeProblem.of(
          batch, tree, ofTree.list().stream().map(InputError::toString).toList());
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

  private static LoadedProblem resolve(
      Workers<LoaderState> workers,
      LoadPlan plan,
      ResultSchema schema,
      InputErrorCollector warnings) {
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
    for (ValidationReport report : reports) {
      report.errors().forEach(errors::add);
      report.warnings().forEach(warnings::add);
    }
    reportDuplicates(
        reports.stream().flatMap(report -> report.duplicates().stream()).toList(), workers, errors);
    errors.throwIfAny();
    ProblemCounts counts =
        reports.stream().map(ValidationReport::counts).reduce(ProblemCounts::plus).orElseThrow();
    if (Arrays.stream(plan.dimensions().startOf()).anyMatch(source -> source < 0)) {
      warnings.add(
          new InputError(
              "warm start",
              0,
              "it is not used where it was infeasible, unbounded or a numerical error"));
    } else if (plan.dimensions().startOf().length > 0 && counts.startValues() == 0) {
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
                plan.dimensions().steps(),
                counts.variables(),
                counts.rows(),
                counts.entries(),
                counts.crossEntries() / 2,
                subsystems,
                plan.scenarios(),
                notes,
                schema,
                null));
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
        String subject =
            duplicate.byRow()
                ? CellValidator.subject(duplicate.table(), duplicate.name(), key)
                : CellValidator.subject(duplicate.table(), key, duplicate.name());
        errors.add(new InputError(duplicate.origin(), duplicate.line(), subject + " is repeated"));
      }
    }
  }
}
