package org.dualsplit.internal.prepare.partition;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.dualsplit.internal.problem.table.NameIndex;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.PackedNamesBuilder;
import org.dualsplit.internal.runtime.Job;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Gives each subsystem that the user named the id of its first variable. Names are hashed to
 * workers, which take the minimum of the ids proposed. A name that only rows or shared variables
 * use is ignored.
 */
final class SubsystemNameResolver implements Serializable {
  private static final long serialVersionUID = 1;
  private static final long NO_VARIABLE = Long.MAX_VALUE;

  private final int[] ofVariable;
  private final int[] ofRow;
  private final int[][] askedOf;
  private final int count;

  private record LeaderProposal(PackedNames names, long[] first) implements Serializable {}

  private record LeaderReply(long[] first) implements Serializable {}

  static void addTo(Job<PartitionerState> job) {
    job.then(
            (state, mailbox) ->
                state.nameResolver = new SubsystemNameResolver(state.shard, state.shared, mailbox))
        .shuffle()
        .then((state, mailbox) -> chooseLeaders(mailbox))
        .shuffle()
        .then((state, mailbox) -> state.nameResolver().apply(state, mailbox))
        .then((state, mailbox) -> state.nameResolver = null);
  }

  private SubsystemNameResolver(ProblemShard shard, boolean[] shared, Mailbox mailbox) {
    NameIndex index = new NameIndex();
    ofVariable = number(shard.variables(), index);
    Arrays.setAll(ofVariable, j -> shared[j] ? -1 : ofVariable[j]);
    ofRow = number(shard.rows(), index);
    PackedNames names = index.names();
    count = names.size();
    long[] first = PrimitiveArrays.filledLongs(count, NO_VARIABLE);
    for (int j = ofVariable.length - 1; j >= 0; j--) {
      if (ofVariable[j] >= 0) {
        first[ofVariable[j]] = shard.id(j);
      }
    }
    int[] receivers = new int[count];
    // Uses the hash's high bits, since the receiver's name index uses the low ones.
    Arrays.setAll(
        receivers, i -> (int) ((long) NameIndex.hash(names, i) * mailbox.workers() >> 31));
    askedOf = PrimitiveArrays.groups(receivers, mailbox.workers());
    for (int receiver = 0; receiver < askedOf.length; receiver++) {
      int[] asked = askedOf[receiver];
      if (asked.length > 0) {
        mailbox.send(
            receiver,
            new LeaderProposal(
                PackedNamesBuilder.select(names, asked), PrimitiveArrays.select(first, asked)));
      }
    }
  }

  private static int[] number(ProblemShard.EntityTable entityTable, NameIndex index) {
    int[] numbers = new int[entityTable.size()];
    for (int i = 0; i < numbers.length; i++) {
      if (i > 0 && PackedNamesBuilder.same(entityTable.subsystems(), i - 1, i)) {
        numbers[i] = numbers[i - 1];
      } else {
        numbers[i] = entityTable.namesSubsystem(i) ? index.add(entityTable.subsystems(), i) : -1;
      }
    }
    return numbers;
  }

  private static void chooseLeaders(Mailbox mailbox) {
    NameIndex index = new NameIndex();
    int max =
        mailbox.received(LeaderProposal.class).stream()
            .mapToInt(proposal -> proposal.first().length)
            .sum();
    long[] first = PrimitiveArrays.filledLongs(max, NO_VARIABLE);
    Map<Integer, int[]> asked = new TreeMap<>();
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof LeaderProposal proposal) {
        int[] numbers = new int[proposal.first().length];
        for (int i = 0; i < numbers.length; i++) {
          numbers[i] = index.add(proposal.names(), i);
          first[numbers[i]] = Math.min(first[numbers[i]], proposal.first()[i]);
        }
        asked.put(message.from(), numbers);
      }
    }
    asked.forEach(
        (to, numbers) -> mailbox.send(to, new LeaderReply(PrimitiveArrays.select(first, numbers))));
  }

  private void apply(PartitionerState state, Mailbox mailbox) {
    long[] first = new long[count];
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof LeaderReply reply) {
        for (int i = 0; i < reply.first().length; i++) {
          first[askedOf[message.from()][i]] = reply.first()[i];
        }
      }
    }
    assign(ofVariable, first, state.subsystem);
    assign(ofRow, first, state.rowSubsystem);
  }

  private static void assign(int[] numbers, long[] first, long[] subsystems) {
    for (int i = 0; i < numbers.length; i++) {
      if (numbers[i] >= 0 && first[numbers[i]] != NO_VARIABLE) {
        subsystems[i] = first[numbers[i]];
      }
    }
  }
}
