package org.dualsplit.internal.report;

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
import org.dualsplit.internal.model.Answer;
import org.dualsplit.internal.model.Conflict;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Summary;
import org.dualsplit.internal.model.Variables;
import org.dualsplit.internal.table.Names;

/**
 * The little of a solution that a report shows. Workers each make one and the driver merges them;
 * its size does not grow with the problem, and the order of merging does not matter.
 *
 * @param constraints those with the largest prices, each in the scenario where its price is largest
 * @param states the paths that stray furthest in the first scenario, as are {@code inputs}
 * @param proof the largest entries of the first scenario's certificate, among those that have one
 * @param conflicts the bounds in conflict that need move least, in the first scenario that has any
 */
public record Highlights(
    List<Priced> constraints,
    List<Trajectory> states,
    List<Trajectory> inputs,
    List<Blame> proof,
    List<ConflictingBound> conflicts)
    implements Serializable {
  public static final Highlights NONE =
      new Highlights(List.of(), List.of(), List.of(), List.of(), List.of());

  private static final int MOST_CONSTRAINTS = 15;
  private static final int MOST_PATHS = 6;
  private static final int MOST_POINTS = 200;

  /** A constraint at one step of one scenario, with the price as the solver gives it. */
  record Priced(String name, int scenario, int step, double activity, double price)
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
  record Blame(String name, int scenario, double value) implements Ranked {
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

  public static Highlights of(Summary summary, Share share, List<Answer> answers) {
    // A proof of infeasibility or unboundedness comes with no prices worth showing.
    List<Answer> solved = answers.stream().filter(answer -> !hasRay(answer)).toList();
    Optional<Answer> first = solved.stream().min(Comparator.comparingInt(Answer::scenario));
    boolean paths = summary.control() && first.isPresent();
    return new Highlights(
        dearest(share, solved),
        paths ? widest(share, first.get(), true) : List.of(),
        paths ? widest(share, first.get(), false) : List.of(),
        answers.stream()
            .filter(Highlights::hasRay)
            .min(Comparator.comparingInt(Answer::scenario))
            .map(answer -> blamed(share, answer))
            .orElse(List.of()),
        answers.stream()
            .filter(answer -> !answer.conflicts().isEmpty())
            .min(Comparator.comparingInt(Answer::scenario))
            .map(answer -> conflicting(summary, share, answer))
            .orElse(List.of()));
  }

  public Highlights merge(Highlights other) {
    Set<String> seen = new HashSet<>();
    List<Priced> dearest =
        Stream.concat(constraints.stream(), other.constraints.stream())
            .sorted(
                Comparator.comparingDouble((Priced row) -> -Math.abs(row.price()))
                    .thenComparing(Priced::name)
                    .thenComparingInt(Priced::scenario))
            .filter(row -> seen.add(row.name()))
            .limit(MOST_CONSTRAINTS)
            .toList();
    return new Highlights(
        dearest,
        foremost(states, other.states, MOST_PATHS),
        foremost(inputs, other.inputs, MOST_PATHS),
        foremost(proof, other.proof, MOST_CONSTRAINTS),
        foremost(conflicts, other.conflicts, MOST_CONSTRAINTS));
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

  private static boolean hasRay(Answer answer) {
    return answer.rowRay().length + answer.variableRay().length + answer.conflicts().size() > 0;
  }

  /** A control problem's rows are its dynamics, which are not bounds that a user could move. */
  private static List<ConflictingBound> conflicting(Summary summary, Share share, Answer answer) {
    return answer.conflicts().stream()
        .filter(conflict -> !(summary.control() && conflict.ofRow()))
        .sorted(Comparator.comparingDouble(Conflict::change))
        .limit(MOST_CONSTRAINTS)
        .map(
            conflict ->
                new ConflictingBound(
                    conflict.name(share)
                        + (summary.control() ? " at step " + conflict.step(share) : ""),
                    answer.scenario(),
                    conflict.kind(),
                    conflict.side(),
                    conflict.change()))
        .toList();
  }

  private static List<Blame> blamed(Share share, Answer answer) {
    boolean ofRows =
        answer.variableRay().length == 0
            && answer.rowRay().length >= share.rows().own() * share.steps();
    double[] ray = ofRows ? answer.rowRay() : answer.variableRay();
    double[] largest = new double[ofRows ? share.rows().own() : share.variables().home()];
    for (int at = 0; at < largest.length * share.steps(); at++) {
      int line = at / share.steps();
      largest[line] = Math.abs(ray[at]) > Math.abs(largest[line]) ? ray[at] : largest[line];
    }
    Names names = ofRows ? share.rows().names() : share.variables().names();
    return top(Arrays.stream(largest).map(Math::abs).toArray(), MOST_CONSTRAINTS).stream()
        .map(line -> new Blame(names.get(line), answer.scenario(), largest[line]))
        .toList();
  }

  private static List<Priced> dearest(Share share, List<Answer> answers) {
    int steps = share.steps();
    double[] largest = new double[share.rows().own()];
    for (Answer answer : answers) {
      double[] prices = answer.point().prices();
      for (int at = 0; at < largest.length * steps; at++) {
        if (Math.abs(prices[at]) > largest[at / steps]) {
          largest[at / steps] = Math.abs(prices[at]);
        }
      }
    }
    return top(largest, MOST_CONSTRAINTS).stream()
        .map(row -> find(share, answers, row, largest[row]))
        .toList();
  }

  private static Priced find(Share share, List<Answer> answers, int row, double size) {
    for (Answer answer : answers) {
      for (int step = 0; step < share.steps(); step++) {
        int at = row * share.steps() + step;
        double price = answer.point().prices()[at];
        if (Math.abs(price) == size) {
          return new Priced(
              share.rows().names().get(row),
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

  private static List<Trajectory> widest(Share share, Answer answer, boolean states) {
    Variables variables = share.variables();
    int steps = share.steps();
    double[] values = answer.point().values();
    double[] reach = new double[variables.home()];
    for (int at = 0; at < reach.length * steps; at++) {
      if (variables.state()[at / steps] == states) {
        reach[at / steps] = Math.max(reach[at / steps], Math.abs(values[at]) + Double.MIN_NORMAL);
      }
    }
    int points = Math.min(steps, MOST_POINTS);
    int[] shown =
        IntStream.range(0, points)
            .map(p -> (int) (p * (steps - 1L) / Math.max(1, points - 1)))
            .toArray();
    return top(reach, MOST_PATHS).stream()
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
