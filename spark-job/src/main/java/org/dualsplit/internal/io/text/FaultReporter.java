package org.dualsplit.internal.io.text;

import java.util.function.Consumer;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.InputError;
import org.dualsplit.internal.problem.table.RowBatchSink;

/** Passes on the first faults and warnings about one file. */
public final class FaultReporter {
  private static final int MAX_QUOTE_CHARS = 60;

  private final String origin;
  private final Consumer<InputError> faults;
  private final Consumer<InputError> warnings;
  private final int maxFaults;
  private int faultCount;
  private int warningCount;

  public FaultReporter(String origin, RowBatchSink sink) {
    this(origin, sink::fault, sink::warn, sink.maxFaults());
  }

  public FaultReporter(String origin, Consumer<InputError> faults, Consumer<InputError> warnings) {
    this(origin, faults, warnings, BadInputException.MAX_FAULTS);
  }

  private FaultReporter(
      String origin, Consumer<InputError> faults, Consumer<InputError> warnings, int maxFaults) {
    this.maxFaults = maxFaults;
    this.origin = origin;
    this.faults = faults;
    this.warnings = warnings;
  }

  /** A user's text, short and printable, in quotes. */
  public static String quote(String text) {
    String shown =
        text.length() > MAX_QUOTE_CHARS ? text.substring(0, MAX_QUOTE_CHARS) + "..." : text;
    return "'" + shown.replaceAll("\\p{Cc}", "?") + "'";
  }

  /** Reports nothing: for a file whose faults another reader reports. */
  public static FaultReporter silent(String origin) {
    return new FaultReporter(origin, fault -> {}, warning -> {});
  }

  /** Names a row in a message, by its first name if that is not blank. */
  public static String ofRow(String name) {
    return name.isEmpty() ? "" : " of " + quote(name);
  }

  public String origin() {
    return origin;
  }

  public boolean hasFaults() {
    return faultCount > 0;
  }

  public boolean isFull() {
    return faultCount >= maxFaults;
  }

  public void fault(long line, String cause) {
    if (!isFull()) {
      faultCount++;
      faults.accept(new InputError(origin, line, cause));
    }
  }

  public void warn(long line, String cause) {
    if (warningCount < BadInputException.MAX_FAULTS) {
      warningCount++;
      warnings.accept(new InputError(origin, line, cause));
    }
  }
}
