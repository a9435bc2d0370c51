package org.dualsplit.internal.spark.engine;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The partition states that live in this JVM, held as Structured Streaming holds its state. They
 * are not cached blocks: Spark may evict one of those or copy it to disk, and a change made in
 * place would then be lost.
 */
final class StateStore {
  private record Key(UUID lineage, int partition) {}

  private static final Map<Key, PartitionState> STATES = new ConcurrentHashMap<>();

  /** The partitions that this JVM has claimed in each placement. */
  private static final Map<UUID, Set<Integer>> CLAIMS = new HashMap<>();

  /**
   * The lineages that were freed. Spark cancels a job in the background, so one of its tasks may
   * start later, and nothing would free a state that it made. An id stays for the life of the JVM,
   * at under 100 bytes.
   */
  private static final Set<UUID> FREED = new HashSet<>();

  private StateStore() {}

  /** Claims a partition, unless this JVM has as many as it has room for. */
  static synchronized boolean claim(UUID placement, int partition, int room) {
    Set<Integer> claimed = CLAIMS.computeIfAbsent(placement, unused -> new HashSet<>());
    return claimed.contains(partition) || (claimed.size() < room && claimed.add(partition));
  }

  /**
   * A partition's state, which is empty and at version 0 where there was none. Null once the
   * lineage is freed.
   */
  static synchronized @Nullable PartitionState get(UUID lineage, int partition) {
    return FREED.contains(lineage)
        ? null
        : STATES.computeIfAbsent(new Key(lineage, partition), key -> new PartitionState(partition));
  }

  static @Nullable PartitionState find(UUID lineage, int partition) {
    return STATES.get(new Key(lineage, partition));
  }

  /** Frees a lineage's states, and stops the work on them. True where there were any. */
  static synchronized boolean remove(UUID lineage) {
    STATES.forEach(
        (key, state) -> {
          if (key.lineage().equals(lineage)) {
            state.cancel();
          }
        });
    CLAIMS.clear();
    FREED.add(lineage);
    return STATES.keySet().removeIf(key -> key.lineage().equals(lineage));
  }

  /** Drops one partition of every lineage, as the end of an executor would. For tests. */
  static void lose(int partition) {
    STATES.keySet().removeIf(key -> key.partition() == partition);
  }

  static int size() {
    return STATES.size();
  }
}
