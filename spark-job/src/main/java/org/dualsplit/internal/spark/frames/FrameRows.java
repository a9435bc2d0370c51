package org.dualsplit.internal.spark.frames;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.dualsplit.internal.problem.table.InputError;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.RowBatchSink;

/** What some rows of a DataFrame gave. */
final class FrameRows implements RowBatchSink, Serializable {
  private static final long serialVersionUID = 1;

  final List<InputError> faults = new ArrayList<>();
  final List<InputError> warnings = new ArrayList<>();
  final List<RowBatch> batches = new ArrayList<>();

  private final int maxFaults;

  FrameRows(int maxFaults) {
    this.maxFaults = maxFaults;
  }

  @Override
  public void accept(RowBatch batch) {
    batches.add(batch);
  }

  @Override
  public void fault(InputError fault) {
    if (faults.size() < maxFaults) {
      faults.add(fault);
    }
  }

  @Override
  public void warn(InputError warning) {
    warnings.add(warning);
  }

  void replay(RowBatchSink sink) {
    faults.forEach(sink::fault);
    warnings.forEach(sink::warn);
    batches.forEach(sink::accept);
  }
}
