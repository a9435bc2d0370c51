package org.dualsplit.internal.problem.table;

import it.unimi.dsi.fastutil.HashCommon;
import java.io.Serializable;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import org.dualsplit.internal.util.PackedInts;
import org.dualsplit.internal.util.PrimitiveArrays;

/**
 * Numbers distinct names in the order they are first added. It is a hash table over packed bytes,
 * since a library map would need an object for each name.
 */
public final class NameIndex implements Serializable {
  private static final long serialVersionUID = 1;

  /** How many look-ups are prefetched together. Rule of thumb. */
  private static final int PREFETCH_BATCH = 128;

  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private final PackedNamesBuilder list;

  /**
   * Each slot packs a name's hash and its number plus one; the hash avoids most comparisons of
   * names.
   */
  private long[] slots;

  /** Never read; it keeps the compiler from dropping the loads of {@link #prefetch}. */
  private long prefetched;

  private int last = -1;

  public NameIndex() {
    list = new PackedNamesBuilder();
    slots = new long[16];
  }

  private NameIndex(int names, int bytes) {
    list = new PackedNamesBuilder(names, bytes);
    slots = new long[slotsFor(names)];
  }

  /** An empty index, which can take as many names as these before it grows. */
  static NameIndex withRoomFor(PackedNames names) {
    return new NameIndex(names.size(), names.bytes().length);
  }

  private static int slotsFor(int names) {
    return Math.multiplyExact(4, Integer.highestOneBit(names * 3 / 4 + 4));
  }

  /** Numbers distinct names by their index in the list. */
  public NameIndex(PackedNames names) {
    list = new PackedNamesBuilder(names);
    slots = new long[slotsFor(names.size())];
    int[] all = PrimitiveArrays.range(names.size());
    for (int from = 0; from < all.length; from += PREFETCH_BATCH) {
      int to = prefetch(names, all, from, all);
      for (int k = from; k < to; k++) {
        place(PackedInts.pair(all[k], k + 1));
      }
    }
  }

  /** A hash that is the same on every machine. */
  public static int hash(PackedNames names, int index) {
    long hash = 0;
    for (int at = names.start()[index]; at < names.start()[index + 1]; at++) {
      hash = 257 * hash + names.bytes()[at] + 1;
    }
    return mix(hash);
  }

  private static int mix(long sum) {
    long hash = sum * 0x9E3779B97F4A7C15L;
    return (int) ((hash ^ hash >>> 29) * 0xBF58476D1CE4E5B9L >>> 33);
  }

  /** The table's own hash, which takes eight bytes at a time. No result depends on it. */
  private static int slotHash(byte[] bytes, int from, int to) {
    long hash = to - from;
    int at = from;
    for (; at + Long.BYTES <= to; at += Long.BYTES) {
      hash = HashCommon.mix(hash + (long) WORDS.get(bytes, at));
    }
    for (; at < to; at++) {
      hash = Long.rotateLeft(hash, Byte.SIZE) ^ bytes[at];
    }
    return mix(hash);
  }

  private static int slotHash(PackedNames names, int index) {
    return slotHash(names.bytes(), names.start()[index], names.start()[index + 1]);
  }

  /** The name's number, which is the old size where the name is new. */
  public int add(PackedNames names, int index) {
    return add(slotHash(names, index), names, index);
  }

  /** The same for a name in UTF-8. */
  public int add(byte[] bytes, int from, int to) {
    // Sorted tables repeat the name of the row above.
    if (last < 0 || !list.matches(last, bytes, from, to)) {
      last = add(slotHash(bytes, from, to), bytes, from, to);
    }
    return last;
  }

  /** Adds the chosen names, and gives their numbers. */
  public int[] addAll(PackedNames names, int[] chosen) {
    int[] numbers = new int[chosen.length];
    for (int from = 0; from < chosen.length; from += PREFETCH_BATCH) {
      int to = prefetch(names, chosen, from, numbers);
      for (int k = from; k < to; k++) {
        numbers[k] = add(numbers[k], names, chosen[k]);
      }
    }
    return numbers;
  }

  /** Each name's number, or −1. */
  public int[] findAll(PackedNames names) {
    int[] all = PrimitiveArrays.range(names.size());
    int[] numbers = new int[all.length];
    for (int from = 0; from < all.length; from += PREFETCH_BATCH) {
      int to = prefetch(names, all, from, numbers);
      for (int k = from; k < to; k++) {
        numbers[k] = PackedInts.low(slots[slot(numbers[k], names, k)]) - 1;
      }
    }
    return numbers;
  }

  /** Hashes a run of names and reads their slots, in a loop whose cache misses overlap. */
  private int prefetch(PackedNames names, int[] chosen, int from, int[] hashes) {
    int to = Math.min(chosen.length, from + PREFETCH_BATCH);
    for (int k = from; k < to; k++) {
      hashes[k] = slotHash(names, chosen[k]);
    }
    long read = 0;
    for (int k = from; k < to; k++) {
      read += slots[hashes[k] & (slots.length - 1)];
    }
    prefetched = read;
    return to;
  }

  private int add(int hash, PackedNames names, int index) {
    return add(hash, names.bytes(), names.start()[index], names.start()[index + 1]);
  }

  private int add(int hash, byte[] bytes, int from, int to) {
    int slot = slot(hash, bytes, from, to);
    if (slots[slot] != 0) {
      return PackedInts.low(slots[slot]) - 1;
    }
    list.add(bytes, from, to);
    slots[slot] = PackedInts.pair(hash, list.size());
    if (list.size() > slots.length / 4 * 3) {
      grow();
    }
    return list.size() - 1;
  }

  /** The name's number, or −1. */
  public int find(PackedNames names, int index) {
    return PackedInts.low(slots[slot(slotHash(names, index), names, index)]) - 1;
  }

  public int size() {
    return list.size();
  }

  public PackedNames names() {
    return list.toNames();
  }

  public String get(int number) {
    return list.get(number);
  }

  int nameBytes() {
    return list.nameBytes();
  }

  public long bytes() {
    return list.bytes() + 8L * slots.length;
  }

  private int slot(int hash, PackedNames names, int index) {
    return slot(hash, names.bytes(), names.start()[index], names.start()[index + 1]);
  }

  private int slot(int hash, byte[] bytes, int from, int to) {
    int mask = slots.length - 1;
    int slot = hash & mask;
    for (long held = slots[slot]; held != 0; held = slots[slot]) {
      if (PackedInts.high(held) == hash
          && list.matches(PackedInts.low(held) - 1, bytes, from, to)) {
        break;
      }
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private void grow() {
    long[] old = slots;
    slots = new long[Math.multiplyExact(2, old.length)];
    for (long held : old) {
      if (held != 0) {
        place(held);
      }
    }
  }

  /** Inserts a name that is known to be new. */
  private void place(long held) {
    int mask = slots.length - 1;
    int slot = PackedInts.high(held) & mask;
    while (slots[slot] != 0) {
      slot = (slot + 1) & mask;
    }
    slots[slot] = held;
  }
}
