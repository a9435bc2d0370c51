package org.dualsplit.internal.prepare.partition;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Chooses rows that have no variable in common. Each variable votes for the best candidate among
 * its rows, and a row is chosen if all its variables vote for it. It runs to form subsystems
 * (blocks) from variables that name none, and again to choose the budget rows.
 */
final class DisjointRowSelector implements Serializable {
  private static final long serialVersionUID = 1;
  private static final long NO_CANDIDATE = Long.MAX_VALUE;

  /**
   * A block cannot be split over partitions, so its length is limited: to 1/16 of the variables,
   * but to no less than 64 and no more than 10,000. Rules of thumb.
   */
  private static final int MAX_BLOCK_LENGTH = 10_000;

  private static final int ALWAYS_ALLOWED_LENGTH = 64;
  private static final int MIN_BLOCKS = 16;

  private final boolean makesBlocks;
  private final long maxLength;
  private long[] length = new long[0];
  private int[] choice = new int[0];

  private DisjointRowSelector(boolean makesBlocks, long maxLength) {
    this.maxLength = maxLength;
    this.makesBlocks = makesBlocks;
  }

  /** Variables with no subsystem choose their shortest row, and each winner makes a subsystem. */
  static void addBlockSearchTo(Job<PartitionerState> job, long variables) {
    long maxLength =
        Math.min(MAX_BLOCK_LENGTH, Math.max(ALWAYS_ALLOWED_LENGTH, variables / MIN_BLOCKS));
    addVoteTo(job, true, maxLength)
        .then((state, mailbox) -> state.rowSelection().announceBlocks(state, mailbox))
        .shuffle()
        .then((state, mailbox) -> state.rowSelection().joinBlocks(state, mailbox))
        .then((state, mailbox) -> state.rowSelection = null);
  }

  /** Variables choose their longest row within their subsystem, and each winner is a budget. */
  static void addBudgetChoiceTo(Job<PartitionerState> job) {
    addVoteTo(job, false, Long.MAX_VALUE)
        .then((state, mailbox) -> state.rowSelection().markBudgets(state, mailbox))
        .then((state, mailbox) -> state.rowSelection = null);
  }

  private static Job<PartitionerState> addVoteTo(
      Job<PartitionerState> job, boolean makesBlocks, long maxLength) {
    return job.then(
            (state, mailbox) ->
                state.rowSelection = new DisjointRowSelector(makesBlocks, maxLength))
        .then((state, mailbox) -> state.rowSelection().countEntries(state, mailbox))
        .shuffle()
        .then((state, mailbox) -> state.rowSelection().nominate(state, mailbox))
        .shuffle()
        .then((state, mailbox) -> state.rowSelection().vote(state, mailbox))
        .shuffle();
  }

  private void countEntries(PartitionerState state, Mailbox mailbox) {
    ProblemShard shard = state.shard;
    KeyedSparseMatrix columns = shard.coefficients();
    long[] entries = new long[state.touchedRows.size()];
    long[] ineligible = new long[entries.length];
    for (int j = 0; j < columns.lines(); j++) {
      boolean isIneligible =
          state.shared[j]
              || shard.cross().length(j) > 0
              || shard.variables().attributes().get(Column.LOG, j, 0) > 0
              || shard.variables().isChangedToPositive(Table.VARIABLE_SCENARIOS, Column.LOG, j)
              || (makesBlocks && shard.variables().namesSubsystem(j));
      for (int e = columns.from(j); e < columns.to(j); e++) {
        entries[columns.index()[e]]++;
        ineligible[columns.index()[e]] += isIneligible ? 1 : 0;
      }
      // The primal step keeps its own copy of a budget row, which no scenario may change.
      KeyedSparseMatrix changes = shard.coefficientChanges();
      for (int c = changes.from(j); !makesBlocks && c < changes.to(j); c++) {
        ineligible[columns.index()[columns.find(j, changes.key(c))]]++;
      }
    }
    state.touchedRows.sendToOwners(mailbox, "entries", entries);
    state.touchedRows.sendToOwners(mailbox, "barred", ineligible);
  }

  private void nominate(PartitionerState state, Mailbox mailbox) {
    ProblemShard.EntityTable rows = state.shard.rows();
    AttributeTable attributes = rows.attributes();
    length = state.touchedRows.reduceOnOwner(mailbox, "entries", new long[rows.size()], Long::sum);
    long[] ineligible =
        state.touchedRows.reduceOnOwner(mailbox, "barred", new long[rows.size()], Long::sum);
    long[] rank = PrimitiveArrays.filledLongs(rows.size(), NO_CANDIDATE);
    for (int i = 0; i < rank.length; i++) {
      boolean bounded =
          Double.isFinite(attributes.lower(i))
              || Double.isFinite(attributes.upper(i))
              || rows.changes().length(i) > 0;
      if (ineligible[i] > 0
          || state.shard.byRow().values().length(i) > 0
          || !bounded
          || attributes.isSoft(i)
          || rows.isChangedToPositive(Table.CONSTRAINT_SCENARIOS, Column.PENALTY, i)) {
        continue;
      }
      if (makesBlocks && length[i] > 1 && length[i] <= maxLength) {
        rank[i] = length[i];
      } else if (!makesBlocks && state.incidence().span(i) == 1) {
        rank[i] = -length[i];
      }
    }
    state.touchedRows.publish(mailbox, "rank", rank);
  }

  private void vote(PartitionerState state, Mailbox mailbox) {
    KeyedSparseMatrix columns = state.shard.coefficients();
    long[] rank = state.touchedRows.published(mailbox, "rank");
    long[] votes = new long[rank.length];
    long[] firstVoter = PrimitiveArrays.filledLongs(rank.length, Long.MAX_VALUE);
    choice = new int[columns.lines()];
    for (int j = 0; j < choice.length; j++) {
      int best = -1;
      for (int e = columns.from(j); e < columns.to(j); e++) {
        int row = columns.index()[e];
        best = rank[row] < (best < 0 ? NO_CANDIDATE : rank[best]) ? row : best;
      }
      choice[j] = best;
      if (best >= 0 && votes[best]++ == 0) {
        firstVoter[best] = state.shard.id(j);
      }
    }
    state.touchedRows.sendToOwners(mailbox, "votes", votes);
    if (makesBlocks) {
      state.touchedRows.sendToOwners(mailbox, "first voter", firstVoter);
    }
  }

  private IntPredicate winners(PartitionerState state, Mailbox mailbox) {
    long[] votes =
        state.touchedRows.reduceOnOwner(mailbox, "votes", new long[length.length], Long::sum);
    return row -> votes[row] > 0 && votes[row] == length[row];
  }

  private void announceBlocks(PartitionerState state, Mailbox mailbox) {
    IntPredicate won = winners(state, mailbox);
    long[] leader = PrimitiveArrays.filledLongs(length.length, Long.MAX_VALUE);
    state.touchedRows.reduceOnOwner(mailbox, "first voter", leader, Math::min);
    Arrays.setAll(leader, row -> won.test(row) ? leader[row] : GlobalIds.NONE);
    state.touchedRows.publish(mailbox, "leader", leader);
  }

  private void joinBlocks(PartitionerState state, Mailbox mailbox) {
    long[] leader = state.touchedRows.published(mailbox, "leader");
    for (int j = 0; j < choice.length; j++) {
      if (choice[j] >= 0 && leader[choice[j]] != GlobalIds.NONE) {
        state.subsystem[j] = leader[choice[j]];
      }
    }
  }

  private void markBudgets(PartitionerState state, Mailbox mailbox) {
    IntPredicate won = winners(state, mailbox);
    for (int row = 0; row < length.length; row++) {
      if (won.test(row)) {
        state.kind[row] = LocalRows.BUDGET;
        state.rowSubsystem[row] = state.incidence().mainSubsystem(row);
      }
    }
  }
}
