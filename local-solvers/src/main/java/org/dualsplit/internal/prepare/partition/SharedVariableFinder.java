package org.dualsplit.internal.prepare.partition;

import java.util.Arrays;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;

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

  /** A row is short where the column is this many times as long. A longer one is the tie itself. */
  private static final int LENGTH_RATIO = 2;

  private SharedVariableFinder() {}

  /** It needs the subsystems of a control problem, and must precede those of a general one. */
  static void addTo(Job<PartitionerState> job, ProblemCounts counts) {
    if (counts.longestColumn() > MAX_PRIVATE_SPAN) {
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
    rows.publish(
        mailbox,
        "length",
        rows.reduceOnOwner(mailbox, "length", new long[state.kind.length], Long::sum));
    if (state.shard.dimensions().control()) {
      rows.publish(mailbox, "subsystem", state.subsystem);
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
                      .filter(row -> LENGTH_RATIO * length[row] <= columnLength)
                      .mapToLong(row -> tied[row])
                      .distinct()
                      .limit(MAX_PRIVATE_SPAN + 1)
                      .count()
                  > MAX_PRIVATE_SPAN;
    }
  }
}
