package org.dualsplit.internal.prepare.partition;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.LongBinaryOperator;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.PackedInts;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Routes values between a worker that refers to some ids and the workers that own them, like
 * GraphX's routing table. The ids are sent once; after that, values travel either way as plain
 * arrays. An owner's array is indexed by local index, and a referrer's like its ids.
 */
final class RoutingTable implements Serializable {
  private static final long serialVersionUID = 1;
  private static final String IDS = "ids";

  private final String name;
  private final long[] ids;
  private int[] ownerStart = new int[0];
  private int[][] askedBy = new int[0][];

  private record RoutedValues(String table, String topic, long[] values) implements Serializable {}

  /** {@code ids} are distinct and ascending; {@code name} marks this table's messages. */
  RoutingTable(String name, long[] ids) {
    this.name = name;
    this.ids = ids;
  }

  int size() {
    return ids.length;
  }

  long id(int index) {
    return ids[index];
  }

  /** The index of each id; −1 for {@link GlobalIds#NONE}. */
  int[] indices(long[] wanted) {
    int[] indices = new int[wanted.length];
    // Ids are mostly asked for in order.
    for (int i = 0, last = 0; i < wanted.length; i++) {
      if (last + 1 < ids.length && ids[last + 1] == wanted[i]) {
        indices[i] = ++last;
      } else if (last < ids.length && ids[last] == wanted[i]) {
        indices[i] = last;
      } else {
        indices[i] = Math.max(-1, Arrays.binarySearch(ids, wanted[i]));
        last = Math.max(0, indices[i]);
      }
    }
    return indices;
  }

  /** Registers the ids with their owners, which must call {@link #accept} after the shuffle. */
  void register(Mailbox mailbox) {
    ownerStart = new int[mailbox.workers() + 1];
    for (long id : ids) {
      ownerStart[GlobalIds.owner(id) + 1]++;
    }
    PrimitiveArrays.prefixSum(ownerStart);
    sendToOwners(mailbox, IDS, ids);
  }

  void accept(Mailbox mailbox) {
    askedBy = new int[mailbox.workers()][0];
    read(
        mailbox,
        IDS,
        (from, asked) -> {
          askedBy[from] = new int[asked.length];
          Arrays.setAll(askedBy[from], i -> GlobalIds.localIndex(asked[i]));
        });
  }

  /** Sends a value for each id to its owner. */
  void sendToOwners(Mailbox mailbox, String topic, long[] values) {
    for (int owner = 0; owner < mailbox.workers(); owner++) {
      send(
          mailbox,
          owner,
          topic,
          Arrays.copyOfRange(values, ownerStart[owner], ownerStart[owner + 1]));
    }
  }

  /** On an owner, folds what was pushed into {@code totals}, and returns those. */
  long[] reduceOnOwner(Mailbox mailbox, String topic, long[] totals, LongBinaryOperator operator) {
    read(
        mailbox,
        topic,
        (from, values) -> {
          int[] places = askedBy[from];
          for (int i = 0; i < places.length; i++) {
            totals[places[i]] = operator.applyAsLong(totals[places[i]], values[i]);
          }
        });
    return totals;
  }

  /** On an owner, sends each referrer the values of its ids. */
  void publish(Mailbox mailbox, String topic, long[] values) {
    for (int to = 0; to < askedBy.length; to++) {
      send(mailbox, to, topic, PrimitiveArrays.select(values, askedBy[to]));
    }
  }

  /** The values that the owners published. */
  long[] published(Mailbox mailbox, String topic) {
    long[] all = new long[ids.length];
    read(
        mailbox,
        topic,
        (from, values) -> System.arraycopy(values, 0, all, ownerStart[from], values.length));
    return all;
  }

  /** As {@link #publish}, with a set of partitions for each id. */
  void publish(Mailbox mailbox, String topic, PartitionSets sets) {
    for (int to = 0; to < askedBy.length; to++) {
      LongArrayList pairs = new LongArrayList();
      for (int i = 0; i < askedBy[to].length; i++) {
        for (int e = sets.from(askedBy[to][i]); e < sets.to(askedBy[to][i]); e++) {
          pairs.add(PackedInts.pair(i, sets.part(e)));
        }
      }
      send(mailbox, to, topic, pairs.toLongArray());
    }
  }

  PartitionSets publishedSets(Mailbox mailbox, String topic) {
    LongArrayList all = new LongArrayList();
    read(
        mailbox,
        topic,
        (from, pairs) -> {
          for (long pair : pairs) {
            all.add(pair + PackedInts.pair(ownerStart[from], 0));
          }
        });
    return PartitionSets.of(ids.length, List.of(all.toLongArray()));
  }

  private void send(Mailbox mailbox, int to, String topic, long[] values) {
    if (values.length > 0) {
      mailbox.send(to, new RoutedValues(name, topic, values));
    }
  }

  private void read(Mailbox mailbox, String topic, BiConsumer<Integer, long[]> reader) {
    for (Mailbox.Message message : mailbox.received()) {
      if (message.payload() instanceof RoutedValues sent
          && sent.table().equals(name)
          && sent.topic().equals(topic)) {
        reader.accept(message.from(), sent.values());
      }
    }
  }
}
