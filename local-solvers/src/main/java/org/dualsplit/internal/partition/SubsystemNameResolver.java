package org.dualsplit.internal.partition;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.dualsplit.internal.engine.Job;
import org.dualsplit.internal.engine.Mail;
import org.dualsplit.internal.packed.NameIndex;
import org.dualsplit.internal.packed.NameList;
import org.dualsplit.internal.packed.PrimitiveArrays;
import org.dualsplit.internal.table.Names;

/**
 * Gives each subsystem that the user named the id of its first variable. Names are hashed to
 * workers, which take the minimum of the ids proposed. A name that only rows use is ignored.
 */
final class SubsystemNameResolver implements Serializable {
  private static final long serialVersionUID = 1;
  private static final long NO_VARIABLE = Long.MAX_VALUE;

  private final int[] ofVariable;
  private final int[] ofRow;
  private final int[][] askedOf;
  private final int count;

  private record LeaderProposal(Names names, long[] first) implements Serializable {}

  private record LeaderReply(long[] first) implements Serializable {}

  /** It also registers {@link PartitionerState#touchedRows}, in the same shuffle. */
  static void addTo(Job<PartitionerState> job) {
    job.then((state, mail) -> state.nameResolver = new SubsystemNameResolver(state.shard, mail))
        .then((state, mail) -> state.touchedRows.register(mail))
        .shuffle()
        .then((state, mail) -> chooseLeaders(mail))
        .then((state, mail) -> state.touchedRows.accept(mail))
        .shuffle()
        .then((state, mail) -> state.nameResolver().apply(state, mail))
        .then((state, mail) -> state.nameResolver = null);
  }

  private SubsystemNameResolver(ProblemShard shard, Mail mail) {
    NameIndex index = new NameIndex();
    ofVariable = number(shard.variables(), index);
    ofRow = number(shard.rows(), index);
    Names names = index.names();
    count = names.size();
    long[] first = PrimitiveArrays.filledLongs(count, NO_VARIABLE);
    for (int j = ofVariable.length - 1; j >= 0; j--) {
      if (ofVariable[j] >= 0) {
        first[ofVariable[j]] = shard.id(j);
      }
    }
    int[] receivers = new int[count];
    // Uses the hash's high bits, since the receiver's name index uses the low ones.
    Arrays.setAll(receivers, i -> (int) ((long) NameIndex.hash(names, i) * mail.workers() >> 31));
    askedOf = PrimitiveArrays.groups(receivers, mail.workers());
    for (int receiver = 0; receiver < askedOf.length; receiver++) {
      int[] asked = askedOf[receiver];
      if (asked.length > 0) {
        mail.send(
            receiver,
            new LeaderProposal(
                NameList.select(names, asked), PrimitiveArrays.select(first, asked)));
      }
    }
  }

  private static int[] number(ProblemShard.EntityTable entityTable, NameIndex index) {
    int[] numbers = new int[entityTable.size()];
    for (int i = 0; i < numbers.length; i++) {
      if (i > 0 && NameList.same(entityTable.subsystems(), i - 1, i)) {
        numbers[i] = numbers[i - 1];
      } else {
        numbers[i] = entityTable.namesSubsystem(i) ? index.add(entityTable.subsystems(), i) : -1;
      }
    }
    return numbers;
  }

  private static void chooseLeaders(Mail mail) {
    NameIndex index = new NameIndex();
    int max =
        mail.received(LeaderProposal.class).stream()
            .mapToInt(proposal -> proposal.first().length)
            .sum();
    long[] first = PrimitiveArrays.filledLongs(max, NO_VARIABLE);
    Map<Integer, int[]> asked = new TreeMap<>();
    for (Mail.Letter message : mail.received()) {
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
        (to, numbers) -> mail.send(to, new LeaderReply(PrimitiveArrays.select(first, numbers))));
  }

  private void apply(PartitionerState state, Mail mail) {
    long[] first = new long[count];
    for (Mail.Letter message : mail.received()) {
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
