package org.dualsplit.internal.math.factor;

import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SharedTaskQueueTest {
  @Test
  void aWaitingThreadGetsTheFailureOfTheJobItWaitsFor() throws InterruptedException {
    SharedTaskQueue tasks = new SharedTaskQueue(2);
    Semaphore firstBegun = new Semaphore(0);
    Semaphore secondBegun = new Semaphore(0);
    Error failure = new OutOfMemoryError("pretended");
    FutureTask<Void> first =
        new FutureTask<>(
            () ->
                tasks.runAll(
                    task -> {
                      firstBegun.release();
                      secondBegun.acquireUninterruptibly();
                      throw failure;
                    }),
            null);
    new Thread(first).start();
    firstBegun.acquire();
    assertSame(
        failure,
        assertThrows(
            Error.class,
            () ->
                tasks.runAll(
                    task -> {
                      secondBegun.release();
                      tasks.await(0);
                    })));
    assertSame(failure, assertThrows(ExecutionException.class, first::get).getCause());
  }
}
