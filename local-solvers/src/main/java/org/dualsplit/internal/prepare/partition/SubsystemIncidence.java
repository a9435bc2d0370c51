package org.dualsplit.internal.prepare.partition;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * The incidence of rows and subsystems, and each subsystem's weight. A contact is a pair of a row
 * and a subsystem with coefficients in it. A weight counts variables plus coefficients.
 */
final class SubsystemIncidence implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * A gathered row needs replicas of all its subsystems on its owner, so a row over more subsystems
   * than this is summed across partitions instead. Rule of thumb.
   */
  private static final int MAX_GATHERED_SPAN = 64;

  /** The same limit for a dynamics row. Rule of thumb. */
  private static final int MAX_GATHERED_DYNAMICS_SPAN = 256;

  /** Any other row is also summed if its replicas would weigh more than this. Rule of thumb. */
  private static final long MAX_REPLICA_WEIGHT = 1 << 20;

  /**
   * If wide rows hold more than this fraction of all links, every linking row is summed. Rule of
   * thumb.
   */
  private static final double WIDE_FRACTION_TO_SUM_ALL = 0.75;

  /** By row, keyed by subsystem. A subsystem appears once for each worker that has some of it. */
  final KeyedSparseMatrix contacts;

  /** Every subsystem that a variable, row or contact here belongs to. */
  final RoutingTable subsystems;

  /** For each key of the contacts, its index in {@link #subsystems}. */
  final int[] ofContact;

  /** By variable, the weight of the subsystem whose leader it is; else 0. */
  long[] ownedWeight = new long[0];

  /** The weight of each of {@link #subsystems}. */
  long[] weight = new long[0];

  /**
   * For each of them, its variables whose columns are split. Such a subsystem can have no replicas.
   */
  long[] splitVariables = new long[0];

  /**
   * Counts over one worker or all.
   *
   * @param links contacts of the rows that join subsystems
   * @param wideLinks those of them in rows that are too wide to gather
   */
  record CouplingCounts(long subsystems, long links, long wideLinks) implements Serializable {
    CouplingCounts plus(CouplingCounts other) {
      return new CouplingCounts(
          subsystems + other.subsystems, links + other.links, wideLinks + other.wideLinks);
    }

    /** Where wide rows dominate, gathering the few narrow ones gains nothing. */
    boolean sumsAll() {
      return wideLinks > WIDE_FRACTION_TO_SUM_ALL * links;
    }
  }

  static void addTo(Job<PartitionerState> job, ProblemCounts counts) {

    long ofEmptyRows = counts.variables() > 0 ? GlobalIds.of(0, 0) : GlobalIds.NONE;
    if (counts.entriesByRow() > 0) {
      SplitVariables.addTo(job);
    }
    job.then((state, mailbox) -> IncidenceSender.send(state, mailbox, counts))
        .shuffle()
        .then(
            (state, mailbox) ->
                state.incidence = new SubsystemIncidence(state, mailbox, ofEmptyRows))
        .shuffle()
        .then((state, mailbox) -> state.incidence().sumWeights(state, mailbox))
        .shuffle()
        .then(
            (state, mailbox) -> {
              SubsystemIncidence incidence = state.incidence();
              incidence.weight = incidence.subsystems.published(mailbox, "weight");
              incidence.splitVariables = incidence.subsystems.published(mailbox, "split");
            });
  }

  private SubsystemIncidence(PartitionerState state, Mailbox mailbox, long ofEmptyRows) {
    long[] ofRow = state.rowSubsystem;
    List<KeyedSparseMatrix.Triplets> received =
        new ArrayList<>(mailbox.received(KeyedSparseMatrix.Triplets.class));
    received.add(state.splitVariables.contacts(state.shard.byRow().values(), mailbox));
    contacts = KeyedSparseMatrix.of(ofRow.length, 2, received);
    for (int row = 0; row < ofRow.length; row++) {
      if (state.shard.dimensions().control()) {
        ofRow[row] = state.subsystem[row];
      } else if (ofRow[row] == GlobalIds.NONE) {
        ofRow[row] = contacts.length(row) == 0 ? ofEmptyRows : mainSubsystem(row);
      }
    }
    subsystems =
        new RoutingTable(
            "subsystems",
            PrimitiveArrays.sortedDistinct(List.of(state.subsystem, ofRow, contacts.keys())));
    ofContact = subsystems.indices(contacts.keys());
    long[] held = new long[subsystems.size()];
    long[] split = new long[held.length];
    int[] ofVariable = subsystems.indices(state.subsystem);
    for (int j = 0; j < ofVariable.length; j++) {
      // The work on a shared variable's column is done where its rows are.
      held[ofVariable[j]] += 1 + (state.shared[j] ? 0 : state.shard.coefficients().length(j));
      split[ofVariable[j]] += state.split[j] ? 1 : 0;
    }
    subsystems.register(mailbox);
    subsystems.sendToOwners(mailbox, "held", held);
    if (Arrays.stream(split).sum() > 0) {
      subsystems.sendToOwners(mailbox, "split", split);
    }
  }

  private void sumWeights(PartitionerState state, Mailbox mailbox) {
    subsystems.accept(mailbox);
    ownedWeight =
        subsystems.reduceOnOwner(mailbox, "held", new long[state.subsystem.length], Long::sum);
    subsystems.publish(mailbox, "weight", ownedWeight);
    long[] split =
        subsystems.reduceOnOwner(mailbox, "split", new long[ownedWeight.length], Long::sum);
    if (Arrays.stream(split).sum() > 0) {
      subsystems.publish(mailbox, "split", split);
    }
  }

  /** The number of subsystems that touch a row, other than by shared variables. */
  int span(int row) {
    int span = 0;
    for (int e = contacts.from(row), last = -1; e < contacts.to(row); e++) {
      if (!isShared(e) && contacts.index()[e] != last) {
        last = contacts.index()[e];
        span++;
      }
    }
    return span;
  }

  /** True for a contact that only shared variables make. */
  boolean isShared(int contact) {
    return contacts.values()[IncidenceSender.ENTRIES][contact] == 0;
  }

  /** The subsystem with the most entries in a row. */
  long mainSubsystem(int row) {
    long main = GlobalIds.NONE;
    double max = -1;
    double entries = 0;
    for (int e = contacts.from(row); e < contacts.to(row); e++) {
      entries = (isFirst(row, e) ? 0 : entries) + contacts.values()[IncidenceSender.ENTRIES][e];
      if (entries > max) {
        max = entries;
        main = contacts.key(e);
      }
    }
    return main;
  }

  /** The index in {@link #subsystems} of a contact's subsystem. */
  int subsystemOf(int contact) {
    return ofContact[contacts.index()[contact]];
  }

  private boolean isFirst(int row, int contact) {
    return contact == contacts.from(row)
        || contacts.index()[contact] != contacts.index()[contact - 1];
  }

  CouplingCounts couplingCounts() {
    long links = 0;
    long wideLinks = 0;
    for (int row = 0; row < contacts.lines(); row++) {
      int span = span(row);
      links += span > 1 ? span : 0;
      wideLinks += span > MAX_GATHERED_SPAN ? span : 0;
    }
    return new CouplingCounts(
        Arrays.stream(ownedWeight).filter(owned -> owned > 0).count(), links, wideLinks);
  }

  /** Marks the rows that are too wide to gather. The number of partitions plays no part. */
  void markSummed(PartitionerState state, CouplingCounts total) {
    boolean control = state.shard.dimensions().control();
    int maxSpan = !control && total.sumsAll() ? 1 : MAX_GATHERED_SPAN;
    for (int row = 0; row < contacts.lines(); row++) {
      boolean dynamics = control && state.shard.role(row) == VariableRole.STATE;
      long foreign = 0;
      for (int e = contacts.from(row), last = -1; e < contacts.to(row); e++) {
        if (!isShared(e) && subsystemOf(e) != last && contacts.key(e) != state.rowSubsystem[row]) {
          last = subsystemOf(e);
          foreign += weight[last];
        }
      }
      if (dynamics
          ? span(row) > MAX_GATHERED_DYNAMICS_SPAN
          : span(row) > maxSpan || foreign > MAX_REPLICA_WEIGHT) {
        state.kind[row] = LocalRows.SUMMED;
      }
    }
  }
}
