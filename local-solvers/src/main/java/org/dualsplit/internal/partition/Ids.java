package org.dualsplit.internal.partition;

import org.dualsplit.internal.packed.PackedInts;

/**
 * Problem-wide ids: the worker that owns a name and its place there. They sort as the names do. A
 * subsystem goes by the id of one of its variables, its leader.
 */
public final class Ids {
  /** No variable, row or subsystem. */
  static final long NONE = -1;

  private Ids() {}

  public static long of(int owner, int place) {
    return PackedInts.pair(owner, place);
  }

  public static int owner(long id) {
    return PackedInts.high(id);
  }

  public static int place(long id) {
    return PackedInts.low(id);
  }
}
