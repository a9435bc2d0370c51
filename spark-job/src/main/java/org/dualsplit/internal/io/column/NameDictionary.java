package org.dualsplit.internal.io.column;

import java.util.Arrays;
import org.dualsplit.internal.problem.table.PackedNames;

/** Gives each distinct name a code. It hashes bytes, so that reading makes no String for a cell. */
public final class NameDictionary {
  private byte[] bytes = new byte[1 << 10];
  private int[] start = new int[1 << 7];
  private int[] slots = new int[1 << 8];
  private int size;
  private int last = -1;

  /** The code of a name; -1 for an empty one. Codes count up from 0. */
  public int code(byte[] source, int from, int to) {
    if (from == to) {
      return -1;
    }
    // Sorted tables repeat the name of the row above.
    if (last >= 0 && holds(last, source, from, to)) {
      return last;
    }
    int slot = slotOf(source, from, to);
    last = slots[slot] > 0 ? slots[slot] - 1 : append(slot, source, from, to);
    return last;
  }

  /**
   * A new code, with no search, for a name that is known or likely to be new. Two codes may then
   * stand for one name.
   */
  public int add(byte[] source, int from, int to) {
    if (from == to) {
      return -1;
    }
    int end = start[size] + to - from;
    if (end > bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * end);
    }
    if (size + 2 > start.length) {
      start = Arrays.copyOf(start, 2 * start.length);
    }
    System.arraycopy(source, from, bytes, start[size], to - from);
    start[++size] = end;
    return size - 1;
  }

  public int code(PackedNames names, int index) {
    return code(names.bytes(), names.start()[index], names.start()[index + 1]);
  }

  public int size() {
    return size;
  }

  public int byteCount() {
    return start[size];
  }

  /** Returns the names and empties the dictionary. */
  public PackedNames drain() {
    PackedNames names =
        new PackedNames(Arrays.copyOf(bytes, start[size]), Arrays.copyOf(start, size + 1));
    Arrays.fill(slots, 0);
    size = 0;
    last = -1;
    return names;
  }

  private boolean holds(int code, byte[] source, int from, int to) {
    return Arrays.equals(bytes, start[code], start[code + 1], source, from, to);
  }

  private int slotOf(byte[] source, int from, int to) {
    long hash = 0;
    for (int i = from; i < to; i++) {
      hash = (hash + source[i]) * 0x9E3779B97F4A7C15L;
    }
    int mask = slots.length - 1;
    int slot = (int) (hash >>> 36) & mask;
    while (slots[slot] > 0 && !holds(slots[slot] - 1, source, from, to)) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private int append(int slot, byte[] source, int from, int to) {
    slots[slot] = add(source, from, to) + 1;
    if (2 * size > slots.length) {
      slots = new int[8 * Integer.highestOneBit(size)];
      for (int code = 0; code < size; code++) {
        slots[slotOf(bytes, start[code], start[code + 1])] = code + 1;
      }
    }
    return size - 1;
  }
}
