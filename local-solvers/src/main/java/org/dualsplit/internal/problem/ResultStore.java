package org.dualsplit.internal.problem;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.runtime.SizedState;
import org.dualsplit.internal.runtime.Workers;

/** Where the rows of result tables go: to files, to Spark's storage or to memory. */
public interface ResultStore {
  /** Makes a worker's rows, and a small report for the driver. It changes no state. */
  @FunctionalInterface
  interface RowTask<S, R> extends Serializable {
    R run(S state, int worker, Consumer<RowBatch> out);
  }

  /** Stores the rows where the workers make them, and returns the reports in worker order. */
  <S extends SizedState, R> List<R> store(Workers<S> workers, RowTask<S, R> task);

  /** Stores rows that the driver has made. */
  void store(List<RowBatch> batches);

  /** Hands every row to the driver, in worker order. */
  static ResultStore into(Consumer<RowBatch> out) {
    return new ResultStore() {
      @Override
      public <S extends SizedState, R> List<R> store(Workers<S> workers, RowTask<S, R> task) {
        record Made<R>(R report, List<RowBatch> batches) implements Serializable {}
        List<Made<R>> all =
            workers.read(
                (state, mailbox) -> {
                  List<RowBatch> batches = new ArrayList<>();
                  return new Made<>(task.run(state, mailbox.self(), batches::add), batches);
                });
        all.forEach(made -> store(made.batches));
        return all.stream().map(Made::report).toList();
      }

      @Override
      public void store(List<RowBatch> batches) {
        batches.forEach(out);
      }
    };
  }
}
