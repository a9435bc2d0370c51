package org.dualsplit.internal.util;

import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;

/** Numbers distinct longs in the order they are first added. */
public final class LongIndex {
  private final LongArrayList keys = new LongArrayList();
  private final Long2IntOpenHashMap numberOf = new Long2IntOpenHashMap();

  public LongIndex() {
    numberOf.defaultReturnValue(-1);
  }

  /** Numbers distinct keys by their index in the array. */
  public static LongIndex of(long[] keys) {
    LongIndex index = new LongIndex();
    index.numberOf.ensureCapacity(keys.length);
    index.addAll(keys);
    return index;
  }

  /** The key's number, which is the old size where the key is new. */
  public int add(long key) {
    int known = numberOf.putIfAbsent(key, keys.size());
    if (known >= 0) {
      return known;
    }
    keys.add(key);
    return keys.size() - 1;
  }

  public int[] addAll(long[] more) {
    int[] numbers = new int[more.length];
    for (int i = 0; i < more.length; i++) {
      numbers[i] = add(more[i]);
    }
    return numbers;
  }

  /** The key's number, or −1. */
  public int find(long key) {
    return numberOf.get(key);
  }

  public int[] find(long[] wanted) {
    int[] numbers = new int[wanted.length];
    for (int i = 0; i < wanted.length; i++) {
      numbers[i] = find(wanted[i]);
    }
    return numbers;
  }

  public int size() {
    return keys.size();
  }

  public long[] keys() {
    return keys.toLongArray();
  }
}
