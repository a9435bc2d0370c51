package org.dualsplit.internal.io.report;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.ScenarioOverrides.Field;
import org.dualsplit.internal.problem.VariableRole;

/** Finds the trajectories of a control problem that press hardest on their bounds. */
final class BoundPressure {
  static final int MAX_PATHS = 6;

  private static final int MAX_POINTS = 200;

  /**
   * A value is at its bound within this fraction of the path's span, about a line's width in a
   * chart.
   */
  private static final double TOUCHING = 0.005;

  private final LocalProblem problem;
  private final LocalVariables variables;
  private final int steps;
  private final List<LocalSolution> answers;

  /** By home variable, its largest pressure, and the answer in which it has it. */
  private final double[] largest;

  private final int[] answerOf;

  BoundPressure(LocalProblem problem, List<LocalSolution> answers) {
    this.problem = problem;
    this.answers = answers;
    variables = problem.variables();
    steps = problem.steps();
    largest = new double[answers.isEmpty() ? 0 : variables.home()];
    answerOf = new int[largest.length];
    boolean boundsVary = problem.overrides().steps().value().length > 0;
    double[] lower = {};
    double[] upper = {};
    for (int a = 0; a < answers.size(); a++) {
      if (a == 0 || boundsVary) {
        lower = bounds(Field.LOWER, answers.get(a));
        upper = bounds(Field.UPPER, answers.get(a));
      }
      for (int j = 0; j < largest.length; j++) {
        double pressure = pressure(answers.get(a).point().values(), lower, upper, j * steps);
        if (pressure > largest[j]) {
          largest[j] = pressure;
          answerOf[j] = a;
        }
      }
    }
  }

  private double[] bounds(Field side, LocalSolution answer) {
    return problem
        .overrides()
        .byStep(
            side == Field.LOWER ? variables.lower() : variables.upper(),
            side,
            answer.scenario(),
            steps);
  }

  /**
   * Ranks one path, in no unit. Each step at a bound counts 1, and more for any excess; the nearest
   * approach breaks ties. A path with no bound ranks under 1, by its size. A step whose value is
   * fixed has no choice, and does not count.
   */
  private double pressure(double[] values, double[] lower, double[] upper, int from) {
    double size = 0;
    double span = Double.MIN_NORMAL;
    double least = Double.POSITIVE_INFINITY;
    double most = Double.NEGATIVE_INFINITY;
    for (int at = from; at < from + steps; at++) {
      size = Math.max(size, Math.abs(values[at]));
      double room = Math.min(values[at] - lower[at], upper[at] - values[at]);
      if (lower[at] < upper[at] && Double.isFinite(room)) {
        // The width of a band that is narrow beside the values, and else their size.
        double scale = Math.min(upper[at] - lower[at], Math.abs(values[at]));
        span = Math.max(span, Math.max(-room, scale));
        most = Math.max(most, room);
        least = Math.min(least, room);
      }
    }
    if (least == Double.POSITIVE_INFINITY) {
      return size / (1 + size) + Double.MIN_NORMAL;
    }
    span = Math.max(span, most - least);
    double pressure = 1 + span / (span + Math.max(0, least));
    for (int at = from; least <= TOUCHING * span && at < from + steps; at++) {
      double room = Math.min(values[at] - lower[at], upper[at] - values[at]);
      pressure +=
          lower[at] < upper[at] && room <= TOUCHING * span ? 1 - Math.min(0, room) / span : 0;
    }
    return pressure;
  }

  List<ReportHighlights.Trajectory> hardest(VariableRole... roles) {
    List<VariableRole> wanted = List.of(roles);
    double[] scores = new double[largest.length];
    Arrays.setAll(scores, j -> wanted.contains(variables.role(j)) ? largest[j] : 0);
    return ReportHighlights.top(scores, MAX_PATHS).stream().map(this::trajectory).toList();
  }

  private ReportHighlights.Trajectory trajectory(int j) {
    LocalSolution answer = answers.get(answerOf[j]);
    VariableRole role = variables.role(j);
    int points = Math.min(steps, MAX_POINTS);
    int[] cells =
        IntStream.range(0, points)
            .map(p -> j * steps + (int) (p * (steps - 1L) / Math.max(1, points - 1)))
            .toArray();
    return new ReportHighlights.Trajectory(
        ReportHighlights.label(variables.names().get(variables.shownAs(j)), role),
        answer.scenario(),
        largest[j],
        Arrays.stream(cells).mapToDouble(cell -> cell % steps + role.firstStep()).toArray(),
        Arrays.stream(cells).mapToDouble(cell -> answer.point().values()[cell]).toArray(),
        pick(bounds(Field.LOWER, answer), cells),
        pick(bounds(Field.UPPER, answer), cells));
  }

  private static List<Double> pick(double[] values, int[] cells) {
    return Arrays.stream(cells).mapToObj(cell -> values[cell]).toList();
  }
}
