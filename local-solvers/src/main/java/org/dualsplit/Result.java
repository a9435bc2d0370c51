package org.dualsplit;

import java.util.Map;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.table.BadInputException;

/**
 * The answer of one solve. It never changes, and any thread may read it.
 *
 * <p>Numbers of a {@link Problem} are read by name, those of a {@link ControlProblem} by name and
 * step: 1 to N for a state or output, 0 to N − 1 for an input. An unknown name or step is an {@link
 * IllegalArgumentException}.
 */
public final class Result {
  private final ProblemSummary summary;
  private final boolean control;
  private final boolean hasReducedCosts;
  private final VectorIndex variables;
  private final VectorIndex rows;
  private final ScenarioResult outcome;
  private final LocalSolution answer;

  Result(
      ProblemSummary summary,
      boolean hasReducedCosts,
      VectorIndex variables,
      VectorIndex rows,
      ScenarioResult outcome,
      LocalSolution answer) {
    this.summary = summary;
    control = summary.control();
    this.hasReducedCosts = hasReducedCosts;
    this.variables = variables;
    this.rows = rows;
    this.outcome = outcome;
    this.answer = answer;
  }

  /** Check it first: only under {@link Status#OPTIMAL} are the values a solution. */
  public Status status() {
    return switch (outcome.status()) {
      case OPTIMAL -> Status.OPTIMAL;
      case INFEASIBLE -> Status.INFEASIBLE;
      case UNBOUNDED -> Status.UNBOUNDED;
      case ROUND_LIMIT -> Status.ROUND_LIMIT;
      case TIME_LIMIT -> Status.TIME_LIMIT;
      case NUMERICAL_ERROR, INVALID -> Status.NUMERICAL_ERROR;
    };
  }

  /** The cost of the values; NaN if the problem is infeasible or unbounded. */
  public double objective() {
    return summary.signed(outcome.objective());
  }

  /** The dual objective of the prices; NaN if the problem is infeasible or unbounded. */
  public double dualBound() {
    return summary.signed(outcome.dualBound());
  }

  /**
   * The largest violation of a hard constraint or bound, over the size that the manual gives it
   * under "Optimal".
   */
  public double violation() {
    return outcome.violation();
  }

  /** The constraint or variable with that violation; empty if nothing is violated. */
  public String worstConstraint() {
    return outcome.worstConstraint();
  }

  /** The rounds that the solve took. */
  public int rounds() {
    return outcome.rounds();
  }

  /** The value of a variable. */
  public double value(String variable) {
    return value(variable, onlyStep());
  }

  /** The value of a state, input or output at a step. */
  public double value(String name, int step) {
    return answer.point().values()[variables.cell(name, step)];
  }

  /**
   * The change in the objective per unit rise of the variable's binding bound; 0 where none binds.
   *
   * @throws IllegalStateException unless the option {@code reduced-costs} is {@code true}
   */
  public double reducedCost(String variable) {
    return reducedCost(variable, onlyStep());
  }

  /** As {@link #reducedCost(String)}, for one step of a control problem. */
  public double reducedCost(String name, int step) {
    int cell = variables.cell(name, step);
    if (!hasReducedCosts) {
      throw new IllegalStateException("set the option reduced-costs to true first");
    }
    return summary.signed(answer.reducedCosts()[cell]);
  }

  /** A constraint's Σ value·x. */
  public double activity(String constraint) {
    if (control) {
      throw new BadInputException("activity is only for a Problem");
    }
    return answer.activities()[rows.cell(constraint, 0)];
  }

  /** The change in the objective per unit rise of the constraint's binding bound. */
  public double price(String constraint) {
    return price(constraint, onlyStep());
  }

  /**
   * The change in the objective per unit that is added to a state at a step. For an output, or for
   * an input with a rate, it is per unit rise of the bounds and reference of that output or rate.
   */
  public double price(String name, int step) {
    return summary.signed(answer.point().prices()[rows.cell(name, step)]);
  }

  /**
   * One element of the proof: under {@link Status#INFEASIBLE} a constraint's multiplier, signed
   * like a price; under {@link Status#UNBOUNDED} a variable's part in the direction.
   *
   * @throws IllegalStateException under any other status
   */
  public double certificate(String name) {
    return certificate(name, onlyStep());
  }

  /** As {@link #certificate(String)}, for one step of a control problem. */
  public double certificate(String name, int step) {
    return switch (status()) {
      case INFEASIBLE -> answer.rowRay()[rows.cell(name, step)];
      case UNBOUNDED -> answer.variableRay()[variables.cell(name, step)];
      default ->
          throw new IllegalStateException(
              "the status is " + outcome.status().label() + ", which has no certificate");
    };
  }

  @Override
  public String toString() {
    return outcome.status().label() + ", objective " + objective() + ", rounds " + rounds();
  }

  /** The warm start, by scenario, of the problem that has these variables and rows. */
  Map<Integer, PrimalDualPoint> asStart(VectorIndex itsVariables, VectorIndex itsRows, int shift) {
    Status status = status();
    if (status != Status.OPTIMAL && status != Status.ROUND_LIMIT && status != Status.TIME_LIMIT) {
      return Map.of();
    }
    PrimalDualPoint point = answer.point();
    if (itsVariables == variables && shift == 0) {
      return Map.of(0, point);
    }
    double[] values = itsVariables.match(variables, point.values(), shift);
    return Map.of(0, new PrimalDualPoint(values, itsRows.match(rows, point.prices(), shift)));
  }

  private int onlyStep() {
    if (control) {
      throw new BadInputException("the numbers of a control problem need a step");
    }
    return 0;
  }
}
