package org.dualsplit.internal.app.check;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.dualsplit.internal.problem.SolveStatus;
import org.dualsplit.internal.problem.table.BadInputException;

/** Counts what is wrong with a result, and keeps the first few. */
final class Discrepancies implements Serializable {
  private static final long serialVersionUID = 1;

  private final ArrayList<String> first = new ArrayList<>();
  private long count;

  void add(Supplier<String> objection) {
    count++;
    if (first.size() < BadInputException.MAX_FAULTS) {
      first.add(objection.get());
    }
  }

  void addAll(Discrepancies others) {
    addAll("", others);
  }

  void addAll(String prefix, Discrepancies others) {
    others.first.forEach(objection -> add(() -> prefix + objection));
    count += others.count - others.first.size();
  }

  CheckReport findings(Map<SolveStatus, Integer> claims, double tolerance) {
    return new CheckReport(claims, tolerance, List.copyOf(first), count);
  }
}
