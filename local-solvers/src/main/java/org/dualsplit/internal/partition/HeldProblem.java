package org.dualsplit.internal.partition;

import java.util.function.LongFunction;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.engine.Workers;
import org.dualsplit.internal.model.LoadedProblem;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Summary;
import org.dualsplit.internal.table.BadInputException;

/** A valid problem whose subsystems are known, held by the workers that own its names. */
public final class HeldProblem implements LoadedProblem {
  /** Up to this many subsystems keep the order of their names, since all fit in the cache. */
  private static final int MOST_IN_NAME_ORDER = 256;

  private final Workers<Stock> workers;
  private final Summary summary;
  private final Coupling.Tally tally;
  private boolean spent;

  private HeldProblem(Workers<Stock> workers, Summary summary, Coupling.Tally tally) {
    this.workers = workers;
    this.summary = summary;
    this.tally = tally;
  }

  /**
   * Finds the subsystems and the budget rows.
   *
   * @param summary makes the summary from the number of subsystems
   */
  public static LoadedProblem analyse(
      Workers<Stock> workers, Census census, boolean control, LongFunction<Summary> summary) {
    Job<Stock> script = Job.on(workers);
    // Subsystems: those that the user named, joined where cross terms link them.
    NamedSubsystems.addTo(script);
    if (census.crossEntries() > 0) {
      Merger.addCrossTermMergeTo(script);
    }
    // A variable that names no subsystem joins one that is found from the matrix.
    if (census.unassigned() > 0 && control) {
      ControlBlocks.addTo(script);
    } else if (census.unassigned() > 0) {
      BudgetVote.addBlockSearchTo(script, census.variables());
    }
    // Which subsystems each row touches; a row within one subsystem may be its budget row.
    Coupling.addTo(script, census);
    if (!control) {
      BudgetVote.addBudgetChoiceTo(script);
    }
    try {
      Coupling.Tally tally =
          script.report((stock, mail) -> stock.incidence().tally()).stream()
              .reduce(Coupling.Tally::plus)
              .orElseThrow();
      return new HeldProblem(workers, summary.apply(tally.subsystems()), tally);
    } catch (RuntimeException e) {
      workers.close();
      throw e;
    }
  }

  @Override
  public Summary summary() {
    return summary;
  }

  @Override
  public Workers<Share> partition(int parts) {
    if (parts < 1) {
      throw new BadInputException("the number of partitions must be at least 1, not " + parts);
    }
    if (spent) {
      throw new IllegalStateException("the problem is already partitioned or closed");
    }
    spent = true;
    Coupling.Tally total = tally;
    Job<Stock> script = Job.on(workers);
    // A row that touches too many subsystems is summed across partitions, not gathered on one.
    script.then((stock, mail) -> stock.incidence().markSummed(stock, total));
    // Each subsystem gets a home partition, by a cut of the graph of the gathered rows.
    Placement.addTo(script, parts, total.subsystems() > MOST_IN_NAME_ORDER);
    // Each row gets an owner, which determines the replicas and the ghost rows.
    Shipping.addTo(script, parts);
    script.run();
    // The variables and rows go to their partitions, each of which builds its local problem.
    return workers.regroup(
        parts, (stock, mail) -> stock.redistribution().ship(stock, mail), ShareAssembly::of);
  }

  @Override
  public void close() {
    spent = true;
    workers.close();
  }
}
