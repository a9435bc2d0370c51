package org.dualsplit.internal.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;

/**
 * Times PDLP at a given accuracy. Its own tolerance is not the one that {@code check} applies, so a
 * sequence of tolerances is tried, and only the loosest run that reaches the accuracy counts.
 *
 * @param objectiveScale multiplies the cost, which PDLP does not scale by itself
 * @param firstLevel where the search starts; level r is the accuracy times 10^(−r/2)
 */
record PdlpTimer(double objectiveScale, String parameters, int firstLevel) {
  private static final int CORES = Runtime.getRuntime().availableProcessors();
  private static final int LOOSEST_LEVEL = -6;
  private static final int TIGHTEST_LEVEL = 12;
  private static final int MAX_SECONDS_A_RUN = 300;

  /**
   * The mean over the scenarios timed.
   *
   * @param seconds for one scenario, with all cores in use
   * @param error the largest, by the rules of {@code check}
   */
  record PdlpTiming(double seconds, double iterations, double error, String coresUsedBy) {
    static PdlpTiming of(List<PdlpModel.PdlpRun> attempts, int atOnce, String coresUsedBy) {
      return new PdlpTiming(
          attempts.stream().mapToDouble(PdlpModel.PdlpRun::seconds).average().orElseThrow()
              / atOnce,
          attempts.stream().mapToInt(PdlpModel.PdlpRun::iterations).average().orElseThrow(),
          attempts.stream().mapToDouble(PdlpModel.PdlpRun::error).max().orElseThrow(),
          coresUsedBy);
    }
  }

  private record LevelRun(int level, PdlpModel.PdlpRun attempt) {}

  /**
   * The median of some runs. The search for the level, and for the best use of the cores, is made
   * once.
   */
  PdlpTiming time(UnpartitionedProblem whole, int scenarios, double accuracy, int runs)
      throws Exception {
    LevelRun first = loosest(new PdlpModel(whole, 0, objectiveScale), accuracy);
    int atOnce = Math.min(CORES, scenarios);
    List<PdlpModel.PdlpRun> apart =
        scenarios == 1
            ? List.of(first.attempt())
            : timeAll(whole, scenarios, accuracy, first.level(), atOnce, 1);
    boolean threaded =
        scenarios == 1 || first.attempt().seconds() < apart.get(0).seconds() / atOnce;
    int together = threaded ? 1 : atOnce;
    String coresUsedBy = threaded ? "threads" : "scenarios";
    List<PdlpTiming> timings = new ArrayList<>();
    if (together == atOnce) {
      timings.add(PdlpTiming.of(apart, together, coresUsedBy));
    }
    while (timings.size() < runs) {
      timings.add(
          PdlpTiming.of(
              timeAll(whole, scenarios, accuracy, first.level(), together, threaded ? CORES : 1),
              together,
              coresUsedBy));
    }
    return Median.of(timings, PdlpTiming::seconds);
  }

  private List<PdlpModel.PdlpRun> timeAll(
      UnpartitionedProblem whole,
      int scenarios,
      double accuracy,
      int level,
      int atOnce,
      int threads)
      throws InterruptedException, ExecutionException {
    ExecutorService pool = Executors.newFixedThreadPool(atOnce);
    try {
      List<Future<LevelRun>> futures =
          IntStream.range(0, scenarios)
              .mapToObj(
                  s ->
                      pool.submit(
                          () ->
                              tighten(
                                  new PdlpModel(whole, s, objectiveScale),
                                  accuracy,
                                  level,
                                  threads)))
              .toList();
      List<PdlpModel.PdlpRun> attempts = new ArrayList<>();
      for (Future<LevelRun> future : futures) {
        attempts.add(future.get().attempt());
      }
      return attempts;
    } finally {
      pool.shutdownNow();
    }
  }

  private LevelRun loosest(PdlpModel pdlp, double accuracy) {
    LevelRun found = tighten(pdlp, accuracy, firstLevel, CORES);
    while (found.level() <= firstLevel && found.level() > LOOSEST_LEVEL) {
      PdlpModel.PdlpRun looser = attempt(pdlp, accuracy, found.level() - 1, CORES);
      if (!(looser.error() <= accuracy)) {
        break;
      }
      found = new LevelRun(found.level() - 1, looser);
    }
    return found;
  }

  /** Gives the last attempt where none reaches the accuracy. */
  private LevelRun tighten(PdlpModel pdlp, double accuracy, int from, int threads) {
    for (int level = from; ; level++) {
      PdlpModel.PdlpRun attempt = attempt(pdlp, accuracy, level, threads);
      if (attempt.error() <= accuracy
          || level >= TIGHTEST_LEVEL
          || attempt.seconds() >= MAX_SECONDS_A_RUN) {
        return new LevelRun(level, attempt);
      }
    }
  }

  private PdlpModel.PdlpRun attempt(PdlpModel pdlp, double accuracy, int level, int threads) {
    double tolerance = accuracy * Math.pow(10, -level / 2.0);
    String criteria =
        "termination_criteria { time_sec_limit: %s simple_optimality_criteria { eps_optimal_relative: %s eps_optimal_absolute: %s } }"
            .formatted(MAX_SECONDS_A_RUN, tolerance, tolerance);
    PdlpModel.PdlpRun attempt =
        pdlp.solve(criteria + " num_threads: " + threads + " " + parameters, accuracy);
    System.err.printf(
        Locale.ROOT,
        "... PDLP at %.0e on %d thread(s): %d iterations, error %.1e, %.2f s%n",
        tolerance,
        threads,
        attempt.iterations(),
        attempt.error(),
        attempt.seconds());
    return attempt;
  }
}
