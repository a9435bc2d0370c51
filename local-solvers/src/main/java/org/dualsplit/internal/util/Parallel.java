package org.dualsplit.internal.util;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Runs numbered pieces of work on several threads of this JVM. */
public final class Parallel {
  private static final ExecutorService POOL = Executors.newCachedThreadPool(Parallel::daemon);

  private Parallel() {}

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "dualsplit-worker");
    thread.setDaemon(true);
    return thread;
  }

  /**
   * The results of pieces 0 to count − 1, in order. The caller's thread is one of the {@code
   * threads}. Where pieces throw, the first of them has its exception rethrown.
   */
  @SuppressWarnings("unchecked")
  public static <R> List<R> map(int threads, int count, IntFunction<R> work) {
    @Nullable Object[] results = new Object[count];
    @Nullable Throwable[] failures = new Throwable[count];
    AtomicInteger next = new AtomicInteger();
    Runnable takePieces =
        () -> {
          for (int piece = next.getAndIncrement(); piece < count; piece = next.getAndIncrement()) {
            try {
              results[piece] = work.apply(piece);
            } catch (RuntimeException | Error e) {
              failures[piece] = e;
              next.set(count);
            }
          }
        };
    List<Future<?>> others = new ArrayList<>();
    for (int thread = 1; thread < Math.min(threads, count); thread++) {
      others.add(POOL.submit(takePieces));
    }
    takePieces.run();
    others.forEach(Parallel::await);
    for (Throwable failure : failures) {
      if (failure instanceof Error error) {
        throw error;
      } else if (failure instanceof RuntimeException exception) {
        throw exception;
      }
    }
    return (List<R>) new ArrayList<>(Arrays.asList(results));
  }

  private static void await(Future<?> thread) {
    try {
      thread.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted while waiting for the workers", e);
    } catch (ExecutionException e) {
      throw new IllegalStateException(e.getCause());
    }
  }
}
