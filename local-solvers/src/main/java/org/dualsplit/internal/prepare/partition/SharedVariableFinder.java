package org.dualsplit.internal.prepare.partition;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Finds the variables that tie many subsystems together, such as a capacity that is built once or a
 * hub state. The rest of the partitioner sees the problem without their coefficients, so that it
 * falls apart into its subsystems, and makes no replicas of their long columns.
 */
final class SharedVariableFinder {
  /**
   * A variable is shared where it has more short rows than this. In a control problem the
   * subsystems of those rows are counted, since its dynamics come in dense blocks. Rule of thumb.
   */
  static final int MAX_PRIVATE_SPAN = 64;

  private record Ties(long[] variables, long[][] tied) implements Serializable {}

  private SharedVariableFinder() {}

  /** It needs the subsystems of a control problem, and must precede those of a general one. */
  static void addTo(Job<PartitionerState> job, ProblemCounts counts) {
    if (counts.longestColumn() > MAX_PRIVATE_SPAN || counts.entriesByRow() > 0) {
      job.then(SharedVariableFinder::sendRowLengths)
          .shuffle()
          .then(SharedVariableFinder::publishRows)
          .shuffle()
          .then(SharedVariableFinder::markShared);
    }
  }

  private static void sendRowLengths(PartitionerState state, Mailbox mailbox) {
    KeyedSparseMatrix columns = state.shard.coefficients();
    long[] length = new long[state.touchedRows.size()];
    for (int e = 0; e < columns.entries(); e++) {
      length[columns.index()[e]]++;
    }
    state.touchedRows.sendToOwners(mailbox, "length", length);
  }

  private static void publishRows(PartitionerState state, Mailbox mailbox) {
    RoutingTable rows = state.touchedRows;
    long[] length = new long[state.kind.length];
    Arrays.setAll(length, state.shard.byRow().values()::length);
    rows.publish(mailbox, "length", rows.reduceOnOwner(mailbox, "length", length, Long::sum));
    sendTies(state, mailbox);
    if (state.shard.dimensions().control()) {
      rows.publish(mailbox, "subsystem", state.subsystem);
    }
  }

  /**
   * Tells the owner of each split variable of the rows or subsystems that it ties here, or of
   * enough of them.
   */
  private static void sendTies(PartitionerState state, Mailbox mailbox) {
    KeyedSparseMatrix byRow = state.shard.byRow().values();
    LongOpenHashSet[] tied = new LongOpenHashSet[byRow.keys().length];
    Arrays.setAll(tied, k -> new LongOpenHashSet());
    for (int row = 0; row < byRow.lines(); row++) {
      for (int e = byRow.from(row); e < byRow.to(row); e++) {
        if (tied[byRow.index()[e]].size() <= MAX_PRIVATE_SPAN) {
          tied[byRow.index()[e]].add(
              state.shard.dimensions().control() ? state.subsystem[row] : state.shard.id(row));
        }
      }
    }
    int[][] owned =
        PrimitiveArrays.groups(
            Arrays.stream(byRow.keys()).mapToInt(GlobalIds::owner).toArray(), mailbox.workers());
    for (int owner = 0; owner < owned.length; owner++) {
      if (owned[owner].length > 0) {
        mailbox.send(
            owner,
            new Ties(
                PrimitiveArrays.select(byRow.keys(), owned[owner]),
                Arrays.stream(owned[owner])
                    .mapToObj(k -> tied[k].toLongArray())
                    .toArray(long[][]::new)));
      }
    }
  }

  private static void markShared(PartitionerState state, Mailbox mailbox) {
    KeyedSparseMatrix columns = state.shard.coefficients();
    long[] length = state.touchedRows.published(mailbox, "length");
    long[] tied =
        state.shard.dimensions().control()
            ? state.touchedRows.published(mailbox, "subsystem")
            : columns.keys();
    for (int j = 0; j < columns.lines(); j++) {
      int columnLength = columns.length(j);
      state.shared[j] =
          columnLength > MAX_PRIVATE_SPAN
              && Arrays.stream(columns.index(), columns.from(j), columns.to(j))
                      .filter(row -> ProblemShard.isShortRow(length[row], columnLength))
                      .mapToLong(row -> tied[row])
                      .distinct()
                      .limit(MAX_PRIVATE_SPAN + 1)
                      .count()
                  > MAX_PRIVATE_SPAN;
    }
    Map<Integer, List<long[]>> ofSplit = new HashMap<>();
    for (Ties ties : mailbox.received(Ties.class)) {
      for (int k = 0; k < ties.variables.length; k++) {
        ofSplit
            .computeIfAbsent(GlobalIds.localIndex(ties.variables[k]), unused -> new ArrayList<>())
            .add(ties.tied[k]);
      }
    }
    ofSplit.forEach(
        (j, lists) -> {
          state.split[j] = true;
          state.shared[j] = PrimitiveArrays.sortedDistinct(lists).length > MAX_PRIVATE_SPAN;
        });
  }
}
