package org.dualsplit.internal.prepare.partition;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.VariableRole;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * What a worker learns of the variables that have coefficients in {@link ProblemShard#byRow}, whose
 * names other workers may own. Its arrays follow that matrix's keys.
 */
final class SplitVariables implements Serializable {
  private static final long serialVersionUID = 1;

  private static final long SHARED = 1;
  private static final long STATE = 2;

  private final RoutingTable variables;
  private long[] subsystem = new long[0];
  private long[] flags = new long[0];

  /**
   * The coefficients of such variables in rows that the receiver owns.
   *
   * @param home by key of the values, the variable's partition, and {@code isState} whether it is a
   *     state
   */
  record PieceMessage(
      long[] rowIds, ProblemShard.CoefficientTable byRow, int[] home, boolean[] isState)
      implements Serializable {}

  SplitVariables(ProblemShard shard) {
    variables = new RoutingTable("split variables", shard.byRow().values().keys());
  }

  /**
   * Follows the choice of subsystems and of shared variables. {@link #contacts} receives what it
   * sends.
   */
  static void addTo(Job<PartitionerState> job) {
    job.then((state, mailbox) -> state.splitVariables.variables.register(mailbox))
        .shuffle()
        .then((state, mailbox) -> state.splitVariables.publish(state, mailbox));
  }

  private void publish(PartitionerState state, Mailbox mailbox) {
    variables.accept(mailbox);
    long[] own = new long[state.shared.length];
    Arrays.setAll(
        own,
        j ->
            (state.shared[j] ? SHARED : 0)
                | (state.shard.role(j) == VariableRole.STATE ? STATE : 0));
    variables.publish(mailbox, "flags", own);
    variables.publish(mailbox, "subsystem", state.subsystem);
  }

  /**
   * The contacts of these coefficients, as {@link IncidenceSender} would send them. Their stiffness
   * is not known here, and is given as 0.
   */
  KeyedSparseMatrix.Triplets contacts(KeyedSparseMatrix byRow, Mailbox mailbox) {
    subsystem = variables.published(mailbox, "subsystem");
    flags = variables.published(mailbox, "flags");
    int[] rows = new int[byRow.entries()];
    for (int row = 0; row < byRow.lines(); row++) {
      Arrays.fill(rows, byRow.from(row), byRow.to(row), row);
    }
    double[][] values = new double[2][rows.length];
    Arrays.setAll(
        values[IncidenceSender.ENTRIES], e -> (flags[byRow.index()[e]] & SHARED) == 0 ? 1 : 0);
    return new KeyedSparseMatrix.Triplets(rows, byRow.index(), subsystem, values);
  }

  /** The message for some ascending rows, given the home of each of the subsystems. */
  PieceMessage message(ProblemShard shard, int[] rows, RoutingTable subsystems, long[] homes) {
    KeyedSparseMatrix values = shard.byRow().values().select(rows);
    int[] used = variables.indices(values.keys());
    boolean[] isState = new boolean[used.length];
    IntStream.range(0, used.length).forEach(k -> isState[k] = (flags[used[k]] & STATE) != 0);
    return new PieceMessage(
        Arrays.stream(rows).mapToLong(shard::id).toArray(),
        new ProblemShard.CoefficientTable(values, shard.byRow().changes().select(rows)),
        Arrays.stream(subsystems.indices(PrimitiveArrays.select(subsystem, used)))
            .map(k -> (int) homes[k])
            .toArray(),
        isState);
  }
}
