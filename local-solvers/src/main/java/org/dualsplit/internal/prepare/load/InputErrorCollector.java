package org.dualsplit.internal.prepare.load;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.TreeSet;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.InputError;

/** Keeps the first few input errors, in order of file and line, and drops the rest. */
final class InputErrorCollector implements Serializable {
  private static final long serialVersionUID = 1;

  private final TreeSet<InputError> first = new TreeSet<>(new ByFileAndLine());

  private static final class ByFileAndLine implements Comparator<InputError>, Serializable {
    private static final long serialVersionUID = 1;

    @Override
    public int compare(InputError a, InputError b) {
      int order = a.origin().compareTo(b.origin());
      order = order != 0 ? order : Long.compare(a.line(), b.line());
      return order != 0 ? order : a.cause().compareTo(b.cause());
    }
  }

  void add(InputError fault) {
    first.add(fault);
    if (first.size() > BadInputException.MAX_FAULTS) {
      first.pollLast();
    }
  }

  void add(SourceLines lines, int row, String cause) {
    add(new InputError(lines.origin(), lines.get(row), cause));
  }

  List<InputError> list() {
    return new ArrayList<>(first);
  }

  void throwIfAny() {
    if (!first.isEmpty()) {
      throw new BadInputException(list());
    }
  }
}
