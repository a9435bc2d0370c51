package org.dualsplit.internal.cli;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.Timer;
import java.util.TimerTask;
import org.dualsplit.internal.app.run.ProgressDisplay;
import org.jspecify.annotations.Nullable;

/** A progress line that is redrawn on a terminal, and printed now and then into a log. */
final class Terminal implements ProgressDisplay {
  private static final long REDRAW_NANOS = 100_000_000L;
  private static final long LOG_NANOS = 10_000_000_000L;
  private static final long TICK_MILLIS = 1000;
  private static final long MIN_AGE_SECONDS = 2;
  private static final int WIDTH = 79;

  private final PrintWriter err;
  private final boolean interactive;
  private long shownAt = System.nanoTime();
  private String shown = "";

  /** The last status, which is shown again with its age while a long step sends no other. */
  private String status = "";

  private long statusAt;
  private @Nullable Timer ticker;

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
    status = line;
    statusAt = System.nanoTime();
    if (ticker == null) {
      ticker = new Timer("dualsplit-progress", true);
      ticker.schedule(
          new TimerTask() {
            @Override
            public void run() {
              showAge();
            }
          },
          TICK_MILLIS,
          TICK_MILLIS);
    }
    show(line);
  }

  private synchronized void showAge() {
    long seconds = Duration.ofNanos(System.nanoTime() - statusAt).toSeconds();
    if (ticker != null && seconds >= MIN_AGE_SECONDS) {
      show(status + " (" + seconds + " s)");
    }
  }

  private void show(String line) {
    long waited = System.nanoTime() - shownAt;
    if (interactive && (waited >= REDRAW_NANOS || !line.regionMatches(0, shown, 0, 5))) {
      draw(line.substring(0, Math.min(WIDTH, line.length())));
    } else if (!interactive && waited >= LOG_NANOS) {
      note(line);
    }
  }

  @Override
  public synchronized void note(String line) {
    erase();
    err.println(plain(line));
    err.flush();
    shownAt = System.nanoTime();
  }

  /** Ends the progress line, until the next status. */
  synchronized void clear() {
    if (ticker != null) {
      ticker.cancel();
      ticker = null;
    }
    erase();
  }

  private void erase() {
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
