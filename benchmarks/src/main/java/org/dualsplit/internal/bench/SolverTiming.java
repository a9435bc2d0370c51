package org.dualsplit.internal.bench;

import com.univocity.parsers.common.record.Record;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;

/**
 * One solver's run on one problem. A figure that it did not give is NaN.
 *
 * @param accepted true for an optimum that was verified by other code than the solver's
 */
record SolverTiming(
    String status,
    double setupSeconds,
    double solveSeconds,
    double objective,
    double violation,
    boolean accepted) {
  /** Two objectives that are each accurate to 1e-6 may differ by some times that. */
  static final double OBJECTIVE_AGREEMENT = 1e-5;

  /** The first scenario of a solve that has finished. */
  static SolverTiming of(TimedCommand solved, String status, boolean accepted) throws IOException {
    Record result = solved.results().get(0);
    return new SolverTiming(
        status,
        solved.number("setup_seconds"),
        solved.number("solve_seconds"),
        result.getValue("objective", Double.NaN),
        result.getValue("violation", Double.NaN),
        accepted);
  }

  static SolverTiming failed(String status) {
    return new SolverTiming(status, Double.NaN, Double.NaN, Double.NaN, Double.NaN, false);
  }

  /** Of this run and its repeats, the one of median time; or the first that is not accepted. */
  SolverTiming medianOf(int runs, Callable<SolverTiming> repeat) throws Exception {
    List<SolverTiming> timings = new ArrayList<>(List.of(this));
    SolverTiming last = this;
    while (last.accepted && timings.size() < runs) {
      last = repeat.call();
      timings.add(last);
    }

    return last.accepted ? Median.of(timings, SolverTiming::seconds) : last;
  }

  double seconds() {
    return setupSeconds + solveSeconds;
  }

  double acceptedSeconds() {
    return accepted ? seconds() : Double.NaN;
  }
}
