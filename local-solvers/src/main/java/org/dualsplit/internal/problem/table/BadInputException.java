package org.dualsplit.internal.problem.table;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;

/** The input or an option cannot be used. The message lists the first faults, one a line. */
public final class BadInputException extends IllegalArgumentException {
  /** The most faults that one message lists. */
  public static final int MAX_FAULTS = 20;

  private static final long serialVersionUID = 1;

  public BadInputException(String message) {
    super(message);
  }

  public BadInputException(List<InputError> faults) {
    super(
        faults.stream()
            .distinct()
            .sorted(Comparator.comparing(InputError::origin).thenComparingLong(InputError::line))
            .limit(MAX_FAULTS)
            .map(InputError::toString)
            .collect(Collectors.joining("\n")));
  }
}
