package org.dualsplit.internal.app.check;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.dualsplit.internal.problem.table.NameIndex;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.PackedNamesBuilder;
import org.dualsplit.internal.runtime.Mailbox;

/** Where the variables, or the rows, live whose names hash to one worker. */
final class NameDirectory implements Serializable {
  private static final long serialVersionUID = 1;

  private final NameIndex index;
  private final int[] holder;
  private final int[] place;

  /** Some names of one worker, and their places there. */
  record NameLocations(boolean ofRows, int holder, PackedNames names, int[] places)
      implements Serializable {}

  NameDirectory(List<NameLocations> listings) {
    index =
        new NameIndex(
            PackedNamesBuilder.concat(listings.stream().map(NameLocations::names).toList()));
    holder =
        listings.stream()
            .flatMapToInt(l -> Arrays.stream(l.places()).map(p -> l.holder()))
            .toArray();
    place = listings.stream().flatMapToInt(l -> Arrays.stream(l.places())).toArray();
  }

  /** Tells each directory of its part of the first {@code count} names. */
  static void announce(PackedNames names, int count, boolean ofRows, Mailbox mailbox) {
    int[][] places = group(count, mailbox.workers(), i -> workerFor(names, i, mailbox.workers()));
    for (int to = 0; to < places.length; to++) {
      mailbox.send(
          to,
          new NameLocations(
              ofRows, mailbox.self(), PackedNamesBuilder.select(names, places[to]), places[to]));
    }
  }

  /** Mixed again, so that the names of one directory still spread over its hash table. */
  static int workerFor(PackedNames names, int name, int workers) {
    return (int) ((NameIndex.hash(names, name) * 0x9E3779B97F4A7C15L >>> 33) % workers);
  }

  /** The items of each group; an item whose group is negative is left out. */
  static int[][] group(int items, int groups, IntUnaryOperator groupOf) {
    IntArrayList[] members = new IntArrayList[groups];
    Arrays.setAll(members, group -> new IntArrayList());
    for (int item = 0; item < items; item++) {
      int group = groupOf.applyAsInt(item);
      if (group >= 0) {
        members[group].add(item);
      }
    }
    return Arrays.stream(members).map(IntArrayList::toIntArray).toArray(int[][]::new);
  }

  /** The entry of a name; negative where the problem has no such name. */
  int find(PackedNames names, int name) {
    return index.find(names, name);
  }

  int holder(int entry) {
    return holder[entry];
  }

  int place(int entry) {
    return place[entry];
  }

  long bytes() {
    return index.bytes() + 8L * holder.length;
  }
}
