package org.dualsplit.internal.problem.table;

import java.io.Serializable;

/**
 * One thing wrong with the input.
 *
 * @param origin the file, table or option
 * @param line counted from 1; 0 where the fault has no line
 * @param cause what is wrong, naming the variable or constraint where there is one
 */
public record InputError(String origin, long line, String cause) implements Serializable {
  /** A cause quotes names, which may be of any length. Its ends say what is wrong. */
  private static final int MAX_CAUSE_CHARS = 600;

  public InputError {
    if (cause.length() > MAX_CAUSE_CHARS) {
      cause =
          cause.substring(0, MAX_CAUSE_CHARS / 3)
              + " ... "
              + cause.substring(cause.length() - MAX_CAUSE_CHARS / 3);
    }
  }

  @Override
  public String toString() {
    return origin + (line > 0 ? ", line " + line : "") + ": " + cause;
  }

  /** A number as an error message prints it: a whole one has no decimal point. */
  public static String formatNumber(double value) {
    if (Double.isInfinite(value)) {
      return value > 0 ? "inf" : "-inf";
    }
    boolean whole = value == Math.rint(value) && Math.abs(value) < 1e15;
    return whole ? Long.toString((long) value) : Double.toString(value);
  }
}
