package org.dualsplit.internal.method.kkt;

import java.io.Serializable;

/**
 * What the workers have for their factors. Consecutive workers share a heap: that of an executor,
 * or of the only JVM. Any of them may use all of it, so long as they fit together.
 *
 * @param heaps at most the number of workers
 * @param partitions see {@link org.dualsplit.internal.runtime.Workers#partitions}; 1 where the
 *     complement is to have no copies
 * @param threads those of one heap's JVM
 * @param entriesPerHeap the numbers of factors and their messages that one heap can hold
 */
public record FactorResources(
    int workers,
    int heaps,
    int threads,
    double entriesPerHeap,
    double secondsPerExchange,
    int partitions)
    implements Serializable {
  /** A double, and an entry's part of its supernode's row indices. */
  public static final double BYTES_PER_ENTRY = 8.5;

  /** The most of a heap that factors may take. */
  public static final double FRACTION_OF_HEAP = 0.35;

  public FactorResources(
      int workers, int heaps, int threads, double entriesPerHeap, double secondsPerExchange) {
    this(workers, heaps, threads, entriesPerHeap, secondsPerExchange, 1);
  }

  public FactorResources withPartitions(int count) {
    return new FactorResources(workers, heaps, threads, entriesPerHeap, secondsPerExchange, count);
  }

  /** All that the workers of one heap may hold, factors or not. */
  public double bytesPerHeap() {
    return entriesPerHeap * BYTES_PER_ENTRY / FRACTION_OF_HEAP;
  }

  /** An even share of the memory, for factors that every worker has one of. */
  public double entriesPerWorker() {
    return entries() / workers;
  }

  public double entries() {
    return entriesPerHeap * heaps;
  }

  public FactorResources withEntriesPerHeap(double entries) {
    return new FactorResources(workers, heaps, threads, entries, secondsPerExchange, partitions);
  }

  /** The threads of each worker while all are busy. */
  int threadsPerWorker() {
    return Math.max(1, threads * heaps / workers);
  }

  int heapOf(int worker) {
    return groupOf(worker, heaps);
  }

  /** A worker's group, where the workers form so many of consecutive ones. */
  int groupOf(int worker, int groups) {
    return (int) ((long) worker * groups / workers);
  }

  int firstWorker(int group, int groups) {
    return (int) (((long) group * workers + groups - 1) / groups);
  }
}
