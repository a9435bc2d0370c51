package org.dualsplit.internal.prepare.keyed;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.InputError;
import org.dualsplit.internal.problem.table.RowBatch;
import org.dualsplit.internal.problem.table.RowBatchSink;

/** Finds the row that each fault is in. A reader reports a row's faults before its batch. */
abstract class FaultMatcher implements RowBatchSink, Serializable {
  private static final long serialVersionUID = 1;

  final List<InputError> warnings = new ArrayList<>();
  private final Map<String, Map<Long, List<InputError>>> pending = new HashMap<>();

  @Override
  public void fault(InputError fault) {
    pending
        .computeIfAbsent(fault.origin(), unused -> new HashMap<>())
        .computeIfAbsent(fault.line(), unused -> new ArrayList<>())
        .add(fault);
  }

  @Override
  public void warn(InputError warning) {
    if (warnings.size() < BadInputException.MAX_FAULTS) {
      warnings.add(warning);
    }
  }

  /** Each may belong to another key. */
  @Override
  public int maxFaults() {
    return Integer.MAX_VALUE;
  }

  /** A batch's faults, by row. */
  Map<Integer, List<InputError>> takeFaults(RowBatch batch) {
    Map<Integer, List<InputError>> byRow = new HashMap<>();
    Map<Long, List<InputError>> byLine = pending.get(batch.origin());
    for (int row = 0; byLine != null && !byLine.isEmpty() && row < batch.size(); row++) {
      List<InputError> faults = byLine.remove(batch.lines()[row]);
      if (faults != null) {
        byRow.put(row, faults);
      }
    }
    return byRow;
  }

  /** The first of those that have not been taken. */
  List<InputError> otherFaults() {
    return pending.values().stream()
        .flatMap(byLine -> byLine.values().stream())
        .flatMap(List::stream)
        .sorted(Comparator.comparing(InputError::origin).thenComparingLong(InputError::line))
        .limit(BadInputException.MAX_FAULTS)
        .toList();
  }
}
