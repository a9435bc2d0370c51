package org.dualsplit.internal.io.csv;

/**
 * Keeps a spreadsheet from running a name as a formula, by an apostrophe in front. A name that
 * already looks guarded gets one more, so that the guard can always be undone. Results are guarded;
 * a problem's tables are read and written as they are.
 */
public final class FormulaGuard {
  private FormulaGuard() {}

  public static boolean isNeeded(byte[] name, int from, int to) {
    int at = from;
    while (at < to && (name[at] == '\'' || name[at] == ' ')) {
      at++;
    }
    return at < to && "=+-@\t\r\n".indexOf(name[at]) >= 0;
  }

  /** Where the name itself starts in a cell that may be guarded. */
  public static int skip(byte[] cell, int from, int to) {
    return from < to && cell[from] == '\'' && isNeeded(cell, from, to) ? from + 1 : from;
  }
}
