package org.dualsplit.internal.bench;

import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Counts a kernel's operations and bytes, which JMH turns into rates. */
@State(Scope.Thread)
@AuxCounters(AuxCounters.Type.OPERATIONS)
public class KernelThroughputCounters {
  public long flops;
  public long bytes;

  @Setup(Level.Iteration)
  public void clear() {
    flops = 0;
    bytes = 0;
  }

  void add(long moreFlops, long numbersMoved) {
    flops += moreFlops;
    bytes += Double.BYTES * numbersMoved;
  }
}
