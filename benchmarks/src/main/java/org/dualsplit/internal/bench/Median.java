package org.dualsplit.internal.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;

/** Picks the run of median time. Of an even number, it is the slower of the middle two. */
final class Median {
  /** A figure that reading a run's record may fail to give. */
  interface Seconds<T> {
    double of(T run) throws IOException;
  }

  private Median() {}

  static <T> T ofRuns(int count, Callable<T> run, Seconds<T> seconds) throws Exception {
    List<T> runs = new ArrayList<>();
    while (runs.size() < count) {
      runs.add(run.call());
    }
    return of(runs, seconds);
  }

  static <T> T of(List<T> runs, Seconds<T> seconds) throws IOException {
    List<Map.Entry<Double, T>> timed = new ArrayList<>();
    for (T run : runs) {
      timed.add(Map.entry(seconds.of(run), run));
    }
    timed.sort(Map.Entry.comparingByKey());
    return timed.get(timed.size() / 2).getValue();
  }
}
