package org.dualsplit.internal.prepare.partition;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.dualsplit.internal.runtime.Mailbox;
import org.dualsplit.internal.util.PackedInts;
import org.dualsplit.internal.util.PrimitiveArrays;

/** For each of some subsystems or rows, the other partitions that need a copy of it. */
record PartitionSets(int[] start, long[] pairs) implements Serializable {
  /** From pairs of an item and a partition, which may repeat. */
  static PartitionSets of(int items, List<long[]> pieces) {
    long[] pairs = PrimitiveArrays.sortedDistinct(pieces);
    int[] start = new int[items + 1];
    for (long pair : pairs) {
      start[PackedInts.high(pair) + 1]++;
    }
    PrimitiveArrays.prefixSum(start);
    return new PartitionSets(start, pairs);
  }

  /** On an owner, from what {@link CopyRequests} sent. */
  static PartitionSets requested(int items, Mailbox mailbox) {
    return of(items, mailbox.received(long[].class));
  }

  int from(int item) {
    return start[item];
  }

  int to(int item) {
    return start[item + 1];
  }

  int part(int entry) {
    return PackedInts.low(pairs[entry]);
  }

  /** Tells owners which partitions need which of their ids. */
  static final class CopyRequests {
    private final LongArrayList[] byOwner;

    CopyRequests(int workers) {
      byOwner = new LongArrayList[workers];
      Arrays.setAll(byOwner, owner -> new LongArrayList());
    }

    void add(long id, int part) {
      byOwner[GlobalIds.owner(id)].add(PackedInts.pair(GlobalIds.localIndex(id), part));
    }

    void send(Mailbox mailbox) {
      for (int owner = 0; owner < byOwner.length; owner++) {
        if (!byOwner[owner].isEmpty()) {
          mailbox.send(
              owner, PrimitiveArrays.sortedDistinct(List.of(byOwner[owner].toLongArray())));
        }
      }
    }
  }
}
