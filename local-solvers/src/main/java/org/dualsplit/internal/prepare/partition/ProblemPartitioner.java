package org.dualsplit.internal.prepare.partition;

import java.util.function.LongFunction;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Task;
import org.dualsplit.internal.runtime.Workers;

/**
 * The partitioning pipeline. {@link #analyse} finds the subsystems of a validated problem, whatever
 * the number of partitions. {@link #partition} then places them and builds the local problems.
 */
public final class ProblemPartitioner implements LoadedProblem {

  final Workers<PartitionerState> workers;
  private final ProblemSummary summary;
  private final SubsystemIncidence.CouplingCounts couplingCounts;
  private final ProblemCounts counts;
  private boolean consumed;

  private ProblemPartitioner(
      Workers<PartitionerState> workers,
      ProblemSummary summary,
      SubsystemIncidence.CouplingCounts couplingCounts,
      ProblemCounts counts) {
    this.counts = counts;
    this.workers = workers;
    this.summary = summary;
    this.couplingCounts = couplingCounts;
  }

  /**
   * Finds the subsystems and the budget rows.
   *
   * @param summary makes the summary from the number of subsystems
   */
  public static LoadedProblem analyse(
      Workers<PartitionerState> workers,
      ProblemCounts counts,
      boolean control,
      LongFunction<ProblemSummary> summary) {
    Job<PartitionerState> job = Job.on(workers);
    job.then((state, mailbox) -> state.touchedRows.register(mailbox))
        .shuffle()
        .then((state, mailbox) -> state.touchedRows.accept(mailbox));
    // A shared variable of a general problem is a subsystem of its own, so that they spread evenly.
    if (!control) {
      SharedVariableFinder.addTo(job, counts);
    }

    // Subsystems: those that the user named, joined where cross terms link them.
    SubsystemNameResolver.addTo(job);
    if (counts.crossEntries() > 0) {
      SubsystemMerger.addCrossTermMergeTo(job);
    }
    // A variable that names no subsystem joins one that is found from the matrix.
    if (counts.unassigned() > 0 && control) {
      ControlSubsystemFinder.addTo(job);
    } else if (counts.unassigned() > 0) {
      DisjointRowSelector.addBlockSearchTo(job, counts.variables());
    }
    if (counts.derivedUnassigned() > 0) {
      ControlSubsystemFinder.addDerivedTo(job);
    }

    if (control) {
      SharedVariableFinder.addTo(job, counts);
    }

    // Which subsystems each row touches; a row within one subsystem may be its budget row.
    SubsystemIncidence.addTo(job, counts);
    if (!control) {
      DisjointRowSelector.addBudgetChoiceTo(job);
    }
    try {
      SubsystemIncidence.CouplingCounts couplingCounts =
          job.report((state, mailbox) -> state.incidence().couplingCounts()).stream()
              .reduce(SubsystemIncidence.CouplingCounts::plus)
              .orElseThrow();
      return new ProblemPartitioner(
          workers, summary.apply(couplingCounts.subsystems()), couplingCounts, counts);
    } catch (RuntimeException e) {
      workers.close();
      throw e;
    }
  }

  @Override
  public ProblemSummary summary() {
    return summary;
  }

  @Override
  public boolean isMostlyLinear() {
    return counts.isMostlyLinear();
  }

  @Override
  public Workers<LocalProblem> partition(int parts, Replicas replicas) {
    return partition(parts, replicas, SubsystemPlacement.MAX_EDGES_ON_ONE_WORKER);
  }

  Workers<LocalProblem> partition(int parts, Replicas replicas, long maxEdges) {
    if (parts < 1) {
      throw new BadInputException("the number of partitions must be at least 1, not " + parts);
    }
    if (consumed) {
      throw new IllegalStateException("the problem is already partitioned or closed");
    }
    consumed = true;
    SubsystemIncidence.CouplingCounts total = couplingCounts;
    // A row that touches too many subsystems is summed across partitions, not gathered on one.
    Job<PartitionerState> marking =
        Job.on(workers).then((state, mailbox) -> state.incidence().markSummed(state, total));
    // Each subsystem gets a home partition, by a cut of the graph of the gathered rows.
    Job<PartitionerState> job = SubsystemPlacement.addTo(workers, marking, parts, total, maxEdges);
    // Each row gets an owner, which determines the replicas and the ghost rows.
    Redistribution.addTo(
        job,
        parts,
        replicas == Replicas.ALWAYS
            || (replicas == Replicas.UNLESS_MOSTLY_LINEAR && !isMostlyLinear()));
    job.run();
    // The variables and rows go to their partitions, each of which builds its local problem.
    Task.Stage<PartitionerState> send =
        (state, mailbox) -> state.redistribution().sendToPartitions(state, mailbox);
    if (parts == 1 || counts.entriesByRow() == 0) {
      return workers.regroup(
          parts, send, mailbox -> LocalProblemBuilder.of(mailbox).finish(mailbox.self()));
    }
    try (Workers<UnfinishedProblem> unfinished =
        workers.regroup(parts, send, LocalProblemBuilder::of)) {
      Job.on(unfinished)
          .then((part, mailbox) -> part.pieces().sendRequests(part.problem().rows(), mailbox))
          .exchange()
          .then((part, mailbox) -> part.pieces().receiveRequests(mailbox))
          .run();
      return unfinished.convert((part, mailbox) -> part.finish(mailbox.self()));
    }
  }

  @Override
  public void close() {
    consumed = true;
    workers.close();
  }
}
