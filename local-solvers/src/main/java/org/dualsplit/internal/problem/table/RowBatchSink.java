package org.dualsplit.internal.problem.table;

import java.util.List;
import java.util.function.Consumer;

/** Receives what a source reads. */
public interface RowBatchSink {
  void accept(RowBatch batch);

  /** Records a fault. Reading goes on, so that the user sees many at once. */
  void fault(InputError fault);

  /** Records something the user should know that does not stop the run. */
  void warn(InputError warning);

  /** How many faults of one file are worth reporting. */
  default int maxFaults() {
    return BadInputException.MAX_FAULTS;
  }

  /** For rows that DualSplit made itself, in which anything amiss is an error. */
  static RowBatchSink strict(Consumer<RowBatch> out) {
    return new RowBatchSink() {
      @Override
      public void accept(RowBatch batch) {
        out.accept(batch);
      }

      @Override
      public void fault(InputError fault) {
        throw new BadInputException(List.of(fault));
      }

      @Override
      public void warn(InputError warning) {
        fault(warning);
      }
    };
  }
}
