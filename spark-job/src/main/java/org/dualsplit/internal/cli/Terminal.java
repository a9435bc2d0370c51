package org.dualsplit.internal.cli;

import java.io.PrintWriter;
import org.dualsplit.internal.app.run.ProgressDisplay;

/** A progress line that is redrawn on a terminal, and printed now and then into a log. */
final class Terminal implements ProgressDisplay {
  private static final long REDRAW_NANOS = 100_000_000L;
  private static final long LOG_NANOS = 10_000_000_000L;
  private static final int WIDTH = 79;

  private final PrintWriter err;
  private final boolean interactive;
  private long shownAt = System.nanoTime();
  private String shown = "";

  Terminal(PrintWriter err, boolean interactive) {
    this.err = err;
    this.interactive = interactive;
  }

  /** Users' names must not be able to steer the terminal. */
  static String plain(String text) {
    return text.replaceAll("[\\p{Cc}&&[^\\n]]", "?");
  }

  @Override
  public synchronized void status(String line) {
    long waited = System.nanoTime() - shownAt;
    if (interactive && (waited >= REDRAW_NANOS || !line.regionMatches(0, shown, 0, 5))) {
      draw(line.substring(0, Math.min(WIDTH, line.length())));
    } else if (!interactive && waited >= LOG_NANOS) {
      note(line);
    }
  }

  @Override
  public synchronized void note(String line) {
    clear();
    err.println(plain(line));
    err.flush();
    shownAt = System.nanoTime();
  }

  synchronized void clear() {
    if (!shown.isEmpty()) {
      draw("");
    }
  }

  private void draw(String line) {
    err.print("\r" + line + " ".repeat(Math.max(0, shown.length() - line.length())) + "\r");
    err.flush();
    shown = line;
    shownAt = System.nanoTime();
  }
}
