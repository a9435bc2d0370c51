package org.dualsplit.internal.spark.engine;

import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The partition states that live in this JVM, held as Structured Streaming holds its state. They
 * are not cached blocks: Spark may evict one of those or copy it to disk, and a change made in
 * place would then be lost.
 */
final class StateStore {
  /** Tells this JVM from the other executors. */
  static final String JVM_ID = UUID.randomUUID().toString();

  private record Key(UUID lineage, int partition) {}

  private static final Map<Key, PartitionState> STATES = new ConcurrentHashMap<>();

  private static final Set<String> ADOPTED_CLAIMS = ConcurrentHashMap.newKeySet();

  private StateStore() {}

  /** Says that a partition's state lives in this JVM. */
  static String claim(int partition) {
    return JVM_ID + "/" + partition;
  }

  /** Takes over the claim of an executor that is gone. */
  static void adopt(String claim) {
    ADOPTED_CLAIMS.add(claim);
  }

  static boolean holds(String claim) {
    return claim.startsWith(JVM_ID) || ADOPTED_CLAIMS.contains(claim);
  }

  /** A partition's state, which is empty and at version 0 where there was none. */
  static PartitionState get(UUID lineage, int partition) {
    return STATES.computeIfAbsent(
        new Key(lineage, partition), key -> new PartitionState(partition));
  }

  static void put(UUID lineage, PartitionState state) {
    STATES.put(new Key(lineage, state.partition()), state);
  }

  static void remove(UUID lineage) {
    STATES.keySet().removeIf(key -> key.lineage().equals(lineage));
  }

  /** Drops one partition of every lineage, as the end of an executor would. For tests. */
  static void lose(int partition) {
    STATES.keySet().removeIf(key -> key.partition() == partition);
  }

  static int size() {
    return STATES.size();
  }
}
