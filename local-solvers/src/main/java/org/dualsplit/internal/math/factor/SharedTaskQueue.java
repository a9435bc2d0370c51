package org.dualsplit.internal.math.factor;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Numbered tasks that any number of threads claim in order. A task may wait only for an earlier
 * one, which some thread has already claimed, so there is no deadlock however many threads join.
 */
final class SharedTaskQueue {
  /** Most waits are shorter than parking and waking a thread, so spin first. Rules of thumb. */
  private static final int SPINS = 2000;

  private static final long PARK_NANOS = 20_000;

  private final AtomicInteger next = new AtomicInteger();
  private final AtomicIntegerArray done;
  private volatile @Nullable Throwable failure;

  SharedTaskQueue(int count) {
    done = new AtomicIntegerArray(count);
  }

  /**
   * Runs tasks until none is unclaimed, then waits for all to finish. A failure is thrown in every
   * thread.
   */
  void runAll(IntConsumer task) {
    try {
      for (int at = next.getAndIncrement(); at < done.length(); at = next.getAndIncrement()) {
        task.accept(at);
        done.setRelease(at, 1);
      }
    } catch (RuntimeException | Error e) {
      failure = e;
      throw e;
    }
    for (int at = 0; at < done.length(); at++) {
      await(at);
    }
  }

  void await(int task) {
    for (long tries = 0; done.getAcquire(task) == 0; tries++) {
      Throwable cause = failure;
      if (cause instanceof Error error) {
        throw error;
      } else if (cause instanceof RuntimeException exception) {
        throw exception;
      } else if (tries < SPINS) {
        Thread.onSpinWait();
      } else {
        LockSupport.parkNanos(PARK_NANOS);
      }
    }
  }
}
