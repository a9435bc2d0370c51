package org.dualsplit.internal.util;

import java.util.Arrays;

/**
 * A binary heap of numbered items whose keys can change. Of equal keys, the lowest item is first.
 */
public final class IndexedHeap {
  private final int[] heap;
  private final double[] keys;

  /** Each item's index in the heap, or −1. */
  private final int[] index;

  private int size;

  public IndexedHeap(int items) {
    heap = new int[items];
    keys = new double[items];
    index = new int[items];
    Arrays.fill(index, -1);
  }

  public boolean isEmpty() {
    return size == 0;
  }

  /** The item with the least key. */
  public int first() {
    return heap[0];
  }

  /** Adds an item, or changes its key. */
  public void put(int item, double key) {
    place(item, key, index[item] < 0 ? size++ : index[item]);
  }

  /** Removes an item, if it is there. */
  public void remove(int item) {
    int at = index[item];
    index[item] = -1;
    if (at >= 0 && at < --size) {
      place(heap[size], keys[size], at);
    }
  }

  private void place(int item, double key, int hole) {
    int at = hole;
    while (at > 0 && precedes(item, key, (at - 1) / 2)) {
      at = move((at - 1) / 2, at);
    }
    for (int child = 2 * at + 1; child < size; child = 2 * at + 1) {
      child += child + 1 < size && precedes(heap[child + 1], keys[child + 1], child) ? 1 : 0;
      if (precedes(item, key, child)) {
        break;
      }
      at = move(child, at);
    }
    heap[at] = item;
    keys[at] = key;
    index[item] = at;
  }

  private boolean precedes(int item, double key, int at) {
    return key < keys[at] || (key == keys[at] && item < heap[at]);
  }

  private int move(int from, int to) {
    heap[to] = heap[from];
    keys[to] = keys[from];
    index[heap[to]] = to;
    return from;
  }
}
