package org.dualsplit.internal.report;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.dualsplit.internal.model.Choice;
import org.dualsplit.internal.model.Outcome;
import org.dualsplit.internal.model.Progress;
import org.dualsplit.internal.model.Status;
import org.dualsplit.internal.model.Summary;

/** Made-up runs to report on. */
final class Runs {
  private Runs() {}

  /** Errors that fall from 1 to 1e-7. */
  static List<Progress> history(int checks, int roundsEach) {
    return IntStream.rangeClosed(1, checks)
        .mapToObj(
            c -> {
              double error = Math.pow(10, -7.0 * c / checks);
              return new Progress((long) c * roundsEach, c / 10.0, 1, error, error / 5);
            })
        .toList();
  }

  /** A batch in which scenario k costs 100 + k, except that the last is infeasible. */
  static Report.Run batch(String name, int scenarios, int checks, boolean control) {
    List<String> names = IntStream.range(0, scenarios).mapToObj(k -> name + k).toList();
    List<Outcome> outcomes =
        IntStream.range(0, scenarios)
            .mapToObj(
                k ->
                    k + 1 < scenarios
                        ? new Outcome(k, Status.OPTIMAL, 100 + k, 100 + k, 2e-7, name, 40 + k % 9)
                        : new Outcome(k, Status.INFEASIBLE, Double.NaN, Double.NaN, 0.3, name, 90))
            .toList();
    Highlights.Trajectory path =
        new Highlights.Trajectory(
            name, 0, 0.9, new double[] {1, 2, 3, 4}, new double[] {0.9, -0.4, 0.1, 0}, -1, 0.9);
    List<Highlights.Trajectory> paths = control ? List.of(path) : List.of();
    return new Report.Run(
        name,
        new Summary(
            control,
            false,
            control ? 4 : 1,
            10_000_000,
            100_000,
            20_000_000,
            0,
            1000,
            names,
            List.of(name)),
        1e-6,
        outcomes,
        history(checks, 5),
        List.of(new Choice("metric", "block", name)),
        new TreeMap<>(Map.of("read", 1.5, "solve", 1234.0)),
        new Highlights(
            List.of(new Highlights.Priced(name, 1, 2, 7, -3.25)),
            paths,
            paths,
            List.of(new Highlights.Blame(name, scenarios - 1, -0.5)),
            List.of(
                new Highlights.ConflictingBound(name, scenarios - 1, "variable", "upper", 0.5))));
  }
}
