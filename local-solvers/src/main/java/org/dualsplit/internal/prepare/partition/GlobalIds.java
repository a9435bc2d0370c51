package org.dualsplit.internal.prepare.partition;

import org.dualsplit.internal.util.PackedInts;

/**
 * Problem-wide ids, each a pair of the worker that owns a name and the name's local index there.
 * They sort as the names do. A subsystem has the id of one of its variables, called its leader.
 */
public final class GlobalIds {
  /** No variable, row or subsystem. */
  static final long NONE = -1;

  private GlobalIds() {}

  public static long of(int owner, int place) {
    return PackedInts.pair(owner, place);
  }

  public static int owner(long id) {
    return PackedInts.high(id);
  }

  public static int localIndex(long id) {
    return PackedInts.low(id);
  }
}
