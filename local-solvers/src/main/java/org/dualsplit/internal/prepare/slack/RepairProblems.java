package org.dualsplit.internal.prepare.slack;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dualsplit.internal.math.SparseMatrix;
import org.dualsplit.internal.problem.Conflict;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalRows;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.problem.LocalVariables;
import org.dualsplit.internal.problem.Repair;
import org.dualsplit.internal.problem.ResultLabels;
import org.dualsplit.internal.problem.ScenarioOverrides.Field;

/**
 * One partition's part of the three problems that repair a scenario. Each has that one scenario,
 * and is made from the answer of the one before.
 *
 * <ol>
 *   <li>{@link #least}: minimise Σ repair_cost·slack, and nothing else.
 *   <li>{@link #bestPlan}: minimise the scenario's cost, with that sum at its least.
 *   <li>{@link #loosened}: the scenario with its bounds moved by those slacks, which has the plan's
 *       prices.
 * </ol>
 */
public final class RepairProblems implements Serializable {
  private static final long serialVersionUID = 1;
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  /**
   * A slack is in some least repair only where its row's price reaches its cost; this is how
   * nearly.
   */
  private static final double REACHED = 0.999;

  private final LocalProblem scenario;
  private final int self;
  private final int steps;
  private List<SlackAdder.Slack> slacks = List.of();
  private double[] leastPrices = new double[0];
  private List<Conflict> changes = List.of();

  /** {@code problem} has the scenario's curvature already. */
  public RepairProblems(LocalProblem problem, int number, int self) {
    this.self = self;
    steps = problem.steps();
    scenario =
        without(
            problem.with(problem.overrides().select(1, unused -> number), Map.of()),
            (field, line) -> field.isCurvature());
  }

  private static LocalProblem without(LocalProblem problem, BiPredicate<Field, Integer> isDropped) {
    return problem.with(
        problem
            .overrides()
            .rewritten(
                problem.steps(),
                (field, line) -> isDropped.test(field, line) ? -1 : line,
                variable -> true,
                row -> row),
        problem.starts());
  }

  /** Soft bounds need no repair. */
  private SlackAdder withSlacks() {
    SlackAdder adder = new SlackAdder(scenario, self);
    for (boolean ofRow : new boolean[] {false, true}) {
      double[] penalty = ofRow ? scenario.rows().penalty() : scenario.variables().penalty();
      for (int line = 0;
          line < (ofRow ? scenario.rows().own() : scenario.variables().home());
          line++) {
        double cost = scenario.labels().repairCost(ofRow, line);
        if (cost > 0 && penalty[line] == 0) {
          adder.loosen(ofRow, line).forEach(slack -> slack.weight = cost);
        }
      }
    }
    slacks = adder.slacks;
    return adder;
  }

  public LocalProblem least() {
    LocalProblem problem = withSlacks().build();
    LocalVariables variables = problem.variables();
    LocalRows rows = problem.rows();
    LocalProblem free =
        without(
            problem,
            (field, line) ->
                field == Field.LINEAR
                    || (field.isOfRow()
                        ? rows.penalty()[line] > 0
                        : field != Field.INITIAL && variables.penalty()[line] > 0));
    // These arrays are the new problem's own.
    Stream.of(
            variables.quadratic(),
            variables.terminal(),
            variables.linear(),
            variables.constant(),
            variables.log())
        .forEach(costs -> Arrays.fill(costs, 0));
    slacks.forEach(slack -> variables.linear()[slack.variable] = slack.weight);
    dropSoftBounds(variables.lower(), variables.upper(), variables.penalty());
    IntStream.range(0, rows.count())
        .forEach(row -> rows.equality()[row] &= rows.penalty()[row] == 0);
    dropSoftBounds(rows.lower(), rows.upper(), rows.penalty());
    return new LocalProblem(
        steps,
        variables,
        rows,
        free.current(),
        free.lagged(),
        SparseMatrix.empty(variables.count()),
        free.routes(),
        free.overrides(),
        Map.of(),
        ResultLabels.NONE);
  }

  private static void dropSoftBounds(double[] lower, double[] upper, double[] penalty) {
    for (int line = 0; line < penalty.length; line++) {
      lower[line] = penalty[line] > 0 ? -INFINITY : lower[line];
      upper[line] = penalty[line] > 0 ? INFINITY : upper[line];
      penalty[line] = 0;
    }
  }

  /** {@code limit} is the least cost of a repair, with a little room. */
  public LocalProblem bestPlan(LocalSolution ofLeast, double limit) {
    double[] prices = ofLeast.point().prices();
    leastPrices = Arrays.copyOf(prices, scenario.rows().own() * steps);
    SlackAdder adder = withSlacks();
    adder.limitTotal(limit);
    LocalProblem problem = adder.build();
    return problem.with(
        problem
            .overrides()
            .plus(
                out -> {},
                out -> {
                  for (SlackAdder.Slack slack : slacks) {
                    for (int step = 0; step < steps; step++) {
                      if ((slack.isAbove ? -1 : 1) * prices[slack.row * steps + step]
                          < REACHED * slack.weight) {
                        out.visit(0, Field.UPPER.ordinal(), slack.variable * steps + step, 0);
                      }
                    }
                  }
                }),
        Map.of());
  }

  /** A slack whose cost is below {@code noise} is left out. */
  public LocalProblem loosened(LocalSolution ofBestPlan, double noise) {
    changes = new ArrayList<>();
    for (SlackAdder.Slack slack : slacks) {
      for (int step = 0; step < steps; step++) {
        double change = ofBestPlan.point().values()[slack.variable * steps + step];
        if (slack.weight * change > noise) {
          changes.add(new Conflict(slack.ofRow, slack.line * steps + step, slack.isAbove, change));
        }
      }
    }
    LocalProblem problem =
        new SlackAdder(scenario.with(scenario.overrides(), Map.of(0, ofBestPlan.point())), self)
            .build();
    LocalVariables variables = problem.variables();
    LocalRows rows = problem.rows();
    if (steps == 1) {
      // A ghost cannot know whether its equality has become a range.
      Arrays.fill(rows.equality(), false);
    }
    Map<Field, double[]> bounds =
        new EnumMap<>(
            Map.of(
                Field.LOWER,
                variables.lower(),
                Field.UPPER,
                variables.upper(),
                Field.ROW_LOWER,
                rows.lower(),
                Field.ROW_UPPER,
                rows.upper()));
    bounds.replaceAll((field, base) -> problem.overrides().byStep(base, field, 0, steps));
    return problem.with(
        problem
            .overrides()
            .plus(
                out -> {},
                out -> {
                  for (Conflict change : changes) {
                    Field field = SlackAdder.boundField(change.ofRow(), change.upper());
                    out.visit(
                        0,
                        field.ordinal(),
                        change.cell(),
                        Objects.requireNonNull(bounds.get(field))[change.cell()]
                            + (change.upper() ? change.change() : -change.change()));
                  }
                }),
        problem.starts());
  }

  public Repair repair() {
    return new Repair(List.copyOf(changes), leastPrices);
  }
}
