package org.dualsplit.internal.io.report;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.problem.Conflict;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.table.PackedNames;

/**
 * The little of a solution that a report shows. Workers each make one and the driver merges them;
 * its size does not grow with the problem, and the order of merging does not matter.
 *
 * @param constraints those with the largest prices, each in the scenario where its price is largest
 * @param states the paths that stray furthest in the first scenario, as are {@code inputs}
 * @param proof the largest entries of the first scenario's certificate, among those that have one
 * @param conflicts the bounds in conflict that need move least, in the first scenario that has any
 */
public record ReportHighlights(
    List<PricedConstraint> constraints,
    List<Trajectory> states,
    List<Trajectory> inputs,
    List<CertificateEntry> proof,
    List<ConflictingBound> conflicts)
    implements Serializable {
  public static final ReportHighlights NONE =
      new ReportHighlights(List.of(), List.of(), List.of(), List.of(), List.of());

  private static final int MAX_CONSTRAINTS = 15;
  private static final int MAX_PATHS = 6;
  private static final int MAX_POINTS = 200;

  /** A constraint at one step of one scenario, with the price as the solver gives it. */
  record PricedConstraint(String name, int scenario, int step, double activity, double price)
      implements Serializable {}

  private interface Ranked extends Serializable {
    String name();

    int scenario();

    double reach();
  }

  /** A variable's values at some steps. */
  record Trajectory(
      String name,
      int scenario,
      double reach,
      double[] steps,
      double[] values,
      double lower,
      double upper)
      implements Ranked {}

  /** A constraint's or variable's entry in a certificate, at the step where it is largest. */
  record CertificateEntry(String name, int scenario, double value) implements Ranked {
    @Override
    public double reach() {
      return Math.abs(value);
    }
  }

  /** A bound in a conflict. Its name includes the step of a control problem. */
  public record ConflictingBound(String name, int scenario, String kind, String side, double change)
      implements Ranked {
    @Override
    public double reach() {
      return -change;
    }
  }

  public static ReportHighlights of(
      ProblemSummary summary, LocalProblem problem, List<LocalSolution> answers) {
    // A proof of infeasibility or unboundedness comes with no prices worth showing.
    List<LocalSolution> solved = answers.stream().filter(answer -> !hasRay(answer)).toList();
    Optional<LocalSolution> first =
        solved.stream().min(Comparator.comparingInt(LocalSolution::scenario));
    boolean paths = summary.control() && first.isPresent();
    return new ReportHighlights(
        dearest(problem, solved),
        paths ? widest(problem, first.get(), true) : List.of(),
        paths ? widest(problem, first.get(), false) : List.of(),
        answers.stream()
            .filter(ReportHighlights::hasRay)
            .min(Comparator.comparingInt(LocalSolution::scenario))
            .map(answer -> blamed(problem, answer))
            .orElse(List.of()),
        answers.stream()
            .filter(answer -> !answer.conflicts().isEmpty())
            .min(Comparator.comparingInt(LocalSolution::scenario))
            .map(answer -> conflicting(summary, problem, answer))
            .orElse(List.of()));
  }

  public ReportHighlights merge(ReportHighlights other) {
    Set<String> seen = new HashSet<>();
    List<PricedConstraint> dearest =
        Stream.concat(constraints.stream(), other.constraints.stream())
            .sorted(
                Comparator.comparingDouble((PricedConstraint row) -> -Math.abs(row.price()))
                    .thenComparing(PricedConstraint::name)
                    .thenComparingInt(PricedConstraint::scenario))
            .filter(row -> seen.add(row.name()))
            .limit(MAX_CONSTRAINTS)
            .toList();
    return new ReportHighlights(
        dearest,
        foremost(states, other.states, MAX_PATHS),
        foremost(inputs, other.inputs, MAX_PATHS),
        foremost(proof, other.proof, MAX_CONSTRAINTS),
        foremost(conflicts, other.conflicts, MAX_CONSTRAINTS));
  }

  /** Those that reach furthest in the first scenario that has any. */
  private static <T extends Ranked> List<T> foremost(List<T> some, List<T> others, int count) {
    List<T> all = Stream.concat(some.stream(), others.stream()).toList();
    int first = all.stream().mapToInt(Ranked::scenario).min().orElse(0);
    return all.stream()
        .filter(each -> each.scenario() == first)
        .sorted(Comparator.comparingDouble((T each) -> -each.reach()).thenComparing(Ranked::name))
        .limit(count)
        .toList();
  }

  private static boolean hasRay(LocalSolution answer) {
    return answer.rowRay().length + answer.variableRay().length + answer.conflicts().size() > 0;
  }

  /** A control problem's rows are its dynamics, which are not bounds that a user could move. */
  private static List<ConflictingBound> conflicting(
      ProblemSummary summary, LocalProblem problem, LocalSolution answer) {
    return answer.conflicts().stream()
        .filter(conflict -> !(summary.control() && conflict.ofRow()))
        .sorted(Comparator.comparingDouble(Conflict::change))
        .limit(MAX_CONSTRAINTS)
        .map(
            conflict ->
                new ConflictingBound(
                    conflict.name(problem)
                        + (summary.control() ? " at step " + conflict.step(problem) : ""),
                    answer.scenario(),
                    conflict.kind(),
                    conflict.side(),
                    conflict.change()))
        .toList();
  }

  private static List<CertificateEntry> blamed(LocalProblem problem, LocalSolution answer) {
    boolean ofRows =
        answer.variableRay().length == 0
            && answer.rowRay().length >= problem.rows().own() * problem.steps();
    double[] ray = ofRows ? answer.rowRay() : answer.variableRay();
    double[] largest = new double[ofRows ? problem.rows().own() : problem.variables().home()];
    for (int at = 0; at < largest.length * problem.steps(); at++) {
      int line = at / problem.steps();
      largest[line] = Math.abs(ray[at]) > Math.abs(largest[line]) ? ray[at] : largest[line];
    }
    PackedNames names = ofRows ? problem.rows().names() : problem.variables().names();
    return top(Arrays.stream(largest).map(Math::abs).toArray(), MAX_CONSTRAINTS).stream()
        .map(line -> new CertificateEntry(names.get(line), answer.scenario(), largest[line]))
        .toList();
  }

  private static List<PricedConstraint> dearest(LocalProblem problem, List<LocalSolution> answers) {
    int steps = problem.steps();
    double[] largest = new double[problem.rows().own()];
    for (LocalSolution answer : answers) {
      double[] prices = answer.point().prices();
      for (int at = 0; at < largest.length * steps; at++) {
        if (Math.abs(prices[at]) > largest[at / steps]) {
          largest[at / steps] = Math.abs(prices[at]);
        }
      }
    }
    return top(largest, MAX_CONSTRAINTS).stream()
        .map(row -> find(problem, answers, row, largest[row]))
        .toList();
  }

  private static PricedConstraint find(
      LocalProblem problem, List<LocalSolution> answers, int row, double size) {
    for (LocalSolution answer : answers) {
      for (int step = 0; step < problem.steps(); step++) {
        int at = row * problem.steps() + step;
        double price = answer.point().prices()[at];
        if (Math.abs(price) == size) {
          return new PricedConstraint(
              problem.rows().names().get(row),
              answer.scenario(),
              step + 1,
              answer.activities()[at],
              price);
        }
      }
    }
    throw new IllegalStateException("no answer has the price " + size);
  }

  /** The indices of the largest positive scores. */
  private static List<Integer> top(double[] scores, int count) {
    PriorityQueue<Integer> best = new PriorityQueue<>(Comparator.comparingDouble(i -> scores[i]));
    for (int i = 0; i < scores.length; i++) {
      if (scores[i] > (best.size() < count ? 0 : scores[best.element()])) {
        best.add(i);
        if (best.size() > count) {
          best.remove();
        }
      }
    }
    return List.copyOf(best);
  }

  private static List<Trajectory> widest(
      LocalProblem problem, LocalSolution answer, boolean states) {
    LocalVariables variables = problem.variables();
    int steps = problem.steps();
    double[] values = answer.point().values();
    double[] reach = new double[variables.home()];
    for (int at = 0; at < reach.length * steps; at++) {
      if (variables.state()[at / steps] == states) {
        reach[at / steps] = Math.max(reach[at / steps], Math.abs(values[at]) + Double.MIN_NORMAL);
      }
    }
    int points = Math.min(steps, MAX_POINTS);
    int[] shown =
        IntStream.range(0, points)
            .map(p -> (int) (p * (steps - 1L) / Math.max(1, points - 1)))
            .toArray();
    return top(reach, MAX_PATHS).stream()
        .map(
            j ->
                new Trajectory(
                    variables.names().get(j),
                    answer.scenario(),
                    reach[j],
                    Arrays.stream(shown).mapToDouble(step -> states ? step + 1 : step).toArray(),
                    Arrays.stream(shown).mapToDouble(step -> values[j * steps + step]).toArray(),
                    variables.lower()[j],
                    variables.upper()[j]))
        .toList();
  }
}
