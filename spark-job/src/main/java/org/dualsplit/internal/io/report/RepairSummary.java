package org.dualsplit.internal.io.report;

import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.dualsplit.internal.io.report.ReportHighlights.ConflictingBound;
import org.dualsplit.internal.problem.Conflict;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.problem.ProblemSummary;

/**
 * The repair of the first scenario that has one. Each worker sums its own part, and the driver
 * merges those.
 *
 * @param largest the bounds that move furthest, of {@code bounds} in all
 */
public record RepairSummary(int scenario, long bounds, double cost, List<ConflictingBound> largest)
    implements Serializable {
  static final RepairSummary NONE = new RepairSummary(Integer.MAX_VALUE, 0, 0, List.of());
  private static final int MAX_BOUNDS = 15;

  static RepairSummary of(ProblemSummary summary, LocalProblem problem, LocalSolution answer) {
    List<Conflict> changes = answer.repair().changes();
    double cost =
        changes.stream()
            .mapToDouble(
                each ->
                    each.change()
                        * problem.labels().repairCost(each.ofRow(), each.cell() / problem.steps()))
            .sum();
    return changes.isEmpty()
        ? NONE
        : new RepairSummary(
            answer.scenario(),
            changes.size(),
            cost,
            largest(
                changes.stream()
                    .map(each -> ConflictingBound.of(summary, problem, answer.scenario(), each))));
  }

  private static List<ConflictingBound> largest(Stream<ConflictingBound> bounds) {
    return bounds
        .sorted(
            Comparator.comparingDouble(ConflictingBound::reach)
                .thenComparing(ConflictingBound::name))
        .limit(MAX_BOUNDS)
        .toList();
  }

  RepairSummary merge(RepairSummary other) {
    if (scenario != other.scenario) {
      return scenario < other.scenario ? this : other;
    }
    return new RepairSummary(
        scenario,
        bounds + other.bounds,
        cost + other.cost,
        largest(Stream.concat(largest.stream(), other.largest.stream())));
  }

  public String describe() {
    return "the least repair moves "
        + Html.count(bounds, "bound")
        + ", at a cost of "
        + Html.number(cost, 8);
  }

  void write(Html page, List<String> scenarios) {
    if (bounds > 0) {
      page.section(
              "Repair",
              "In scenario "
                  + scenarios.get(scenario)
                  + " "
                  + describe()
                  + ". The plan below is the best with it. The table repairs has every change.")
          .table(
              List.of("Name", "Kind", "Bound", "#Moves outwards by"),
              largest.stream().map(ReportHighlights.ConflictingBound::cells).toList());
    }
  }
}
