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
import org.dualsplit.internal.partition.Census;
import org.dualsplit.internal.partition.HeldProblem;
import org.dualsplit.internal.partition.Stock;
import org.dualsplit.internal.table.BadInputException;
import org.dualsplit.internal.table.Fault;
import org.dualsplit.internal.table.Table;
import org.dualsplit.internal.table.TableSource;
import org.jspecify.annotations.Nullable;

/** Reads and validates a problem on an engine's workers. The driver sees only counts and faults. */
public final class Loader {
  /** The longest horizon of a control problem. */
  public static final int MOST_STEPS = 10_000;

  private Loader() {}

  private record Findings(
      List<Fault> faults, List<Fault> warnings, List<Filing.Repeat> repeats, Census census)
      implements Serializable {}

  /**
   * Reads a problem, and the solution and prices of {@code warmStart}, one share on each core.
   *
   * @param horizon the steps of a control problem; a general problem ignores it
   * @throws BadInputException with the first faults
   */
  public static LoadedProblem load(
      Engine engine, TableSource problem, @Nullable TableSource warmStart, int horizon) {
    Set<Table> tables = problem.tables();
    Kind kind = Kind.of(tables);
    checkHorizon(kind, horizon);
    List<Table> own = kind.among(tables);
    List<Table> warm = warmStart == null ? List.of() : warmTables(warmStart);
    Workers<Intake> intakes =
        engine.start(
            engine.capacity().cores(),
            mail -> {
              Intake intake = new Intake();
              own.forEach(table -> problem.read(table, mail.self(), mail.workers(), intake));
              if (warmStart != null) {
                warm.forEach(table -> warmStart.read(table, mail.self(), mail.workers(), intake));
              }
              return intake;
            });
    return load(intakes, tables, problem.maximises(), horizon);
  }

  /** The same for rows that workers already hold. It closes {@code intakes}, come what may. */
  public static LoadedProblem load(
      Workers<Intake> intakes, Set<Table> tables, boolean maximises, int horizon) {
    try {
      Kind kind = Kind.of(tables);
      checkHorizon(kind, horizon);
      List<Survey.Part> parts = intakes.run((intake, mail) -> Survey.Part.of(intake));
      checkTables(kind, tables, parts);
      boolean control = kind == Kind.CONTROL;
      return resolve(intakes, Survey.of(parts, control, maximises, control ? horizon : 1));
    } catch (RuntimeException e) {
      intakes.close();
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

  private static void checkHorizon(Kind kind, int horizon) {
    if (kind == Kind.CONTROL && (horizon < 1 || horizon > MOST_STEPS)) {
      throw new BadInputException(
          "the horizon must be from 1 to " + MOST_STEPS + " steps, not " + horizon);
    }
  }

  /** Stops where a table is missing or unreadable: each of its names would be called unknown. */
  private static void checkTables(Kind kind, Set<Table> tables, List<Survey.Part> parts) {
    Faults faults = new Faults();
    List<Fault> missing = kind.missing(tables);
    missing.forEach(faults::add);
    Set<Table> filled = EnumSet.noneOf(Table.class);
    for (Survey.Part part : parts) {
      part.faults().forEach(faults::add);
      filled.addAll(part.tablesWithRows());
    }
    if (!missing.isEmpty() || !filled.containsAll(kind.defining())) {
      faults.throwIfAny();
    }
  }

  private static LoadedProblem resolve(Workers<Intake> intakes, Survey survey) {
    List<Findings> findings =
        Job.on(intakes)
            .then((intake, mail) -> intake.startResolving(survey).ask(mail))
            .shuffle()
            .then((intake, mail) -> intake.resolution().answer(mail))
            .shuffle()
            .then((intake, mail) -> intake.resolution().forward(mail))
            .shuffle()
            .report(
                (intake, mail) -> {
                  Filing filing = intake.resolution().file(mail);
                  Census census = Census.of(filing.holding());
                  return new Findings(
                      intake.faults.list(), intake.warnings.list(), filing.repeats(), census);
                });
    Faults faults = new Faults();
    Faults warnings = new Faults();
    for (Findings found : findings) {
      found.faults().forEach(faults::add);
      found.warnings().forEach(warnings::add);
    }
    word(findings.stream().flatMap(found -> found.repeats().stream()).toList(), intakes, faults);
    faults.throwIfAny();
    Census census = findings.stream().map(Findings::census).reduce(Census::plus).orElseThrow();
    if (survey.startOf().length > 0 && census.startValues() == 0) {
      warnings.add(new Fault("warm start", 0, "none of its names is in this problem"));
    }
    List<String> notes = warnings.list().stream().map(Fault::toString).toList();
    return HeldProblem.analyse(
        intakes.convert((intake, mail) -> new Stock(intake.resolution().filing().holding())),
        census,
        survey.control(),
        subsystems ->
            new Summary(
                survey.control(),
                survey.maximises(),
                survey.steps(),
                census.variables(),
                census.rows(),
                census.entries(),
                census.crossEntries() / 2,
                subsystems,
                survey.scenarios(),
                notes));
  }

  /** Fetches the missing name of each repeated pair, and makes it a fault. */
  private static void word(List<Filing.Repeat> repeats, Workers<Intake> intakes, Faults faults) {
    if (repeats.isEmpty()) {
      return;
    }
    List<List<String>> names =
        intakes.run(
            (intake, mail) -> repeats.stream().map(intake.resolution().filing()::keyName).toList());
    for (int r = 0; r < repeats.size(); r++) {
      Filing.Repeat repeat = repeats.get(r);
      String key = "";
      for (List<String> known : names) {
        key = key.isEmpty() ? known.get(r) : key;
      }
      if (repeat.table() != Table.CROSS_TERMS || NaturalOrder.compare(key, repeat.name()) < 0) {
        String subject = Cells.subject(repeat.table(), key, repeat.name());
        faults.add(new Fault(repeat.origin(), repeat.line(), subject + " is repeated"));
      }
    }
  }
}
