package org.dualsplit;

import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.Table;

/**
 * A convex problem, built name by name.
 *
 * <pre>
 * minimise    Σ (constant + linear·x + ½ quadratic·x² − log·ln x) + Σ value·x_first·x_second
 * subject to  lower ≤ Σ value·x ≤ upper  for each constraint
 *             lower ≤ x ≤ upper          for each variable
 * </pre>
 *
 * <pre>{@code
 * Problem problem = new Problem();
 * problem.variable("x").quadratic(2);
 * problem.variable("y").quadratic(2).bounds(0, 1);
 * problem.constraint("sum").add("x", 1).add("y", 1).bounds(4, 4);
 * try (Solver solver = problem.setUp()) {
 *   double x = solver.solve().value("x");
 * }
 * }</pre>
 *
 * A number that is not set is 0, and a bound that is not set is infinite. A name may be used before
 * it is added. Bad input is an {@link IllegalArgumentException}. A problem is not safe for use by
 * two threads at once.
 */
public final class Problem {
  private final ProblemBuilder draft =
      new ProblemBuilder(Table.VARIABLES, Table.CONSTRAINTS, Table.COEFFICIENTS);

  /** Starts with no variables and no constraints. */
  public Problem() {}

  /** Adds a variable. */
  public Variable variable(String name) {
    return new Variable(draft.add(Table.VARIABLES, name));
  }

  /** Adds a constraint. */
  public Constraint constraint(String name) {
    return new Constraint(draft, draft.add(Table.CONSTRAINTS, name));
  }

  /** Adds value·x_first·x_second to the cost, once for each pair of different variables. */
  public Problem crossTerm(String first, String second, double value) {
    draft.addEntry(Table.CROSS_TERMS, first, second, value);
    return this;
  }

  /**
   * Sets an option, named and spelled as on the command line but without the leading dashes: {@code
   * method}, {@code metric}, {@code structure}, {@code splitting}, {@code curvature}, {@code
   * tolerance}, {@code max-rounds}, {@code time-limit}, {@code crossover}, {@code reduced-costs} or
   * {@code maximise}. The limits hold for each solve. Under {@code maximise}, a quadratic and a log
   * must not be positive.
   */
  public Problem option(String name, String value) {
    draft.option(name, value);
    return this;
  }

  /**
   * Checks the problem and does the work that all its solves share. Later changes to the problem do
   * not reach the solver.
   *
   * @throws IllegalArgumentException listing the first faults, one a line
   */
  public Solver setUp() {
    return draft.setUp(1);
  }

  /** One variable's cost and bounds. */
  public static final class Variable {
    private final ProblemBuilder.TableRow row;

    private Variable(ProblemBuilder.TableRow row) {
      this.row = row;
    }

    /** Costs ½ value·x². It must not be negative. */
    public Variable quadratic(double value) {
      row.set(Column.QUADRATIC, value);
      return this;
    }

    /** Costs value·x. */
    public Variable linear(double value) {
      row.set(Column.LINEAR, value);
      return this;
    }

    /** Costs value, whatever x is. */
    public Variable constant(double value) {
      row.set(Column.CONSTANT, value);
      return this;
    }

    /** Costs −value·ln x. It must not be negative. */
    public Variable log(double value) {
      row.set(Column.LOG, value);
      return this;
    }

    /** Either bound may be infinite. */
    public Variable bounds(double lower, double upper) {
      row.bounds(lower, upper);
      return this;
    }

    /** Names the subsystem that it belongs to. Without one, the solver finds the blocks itself. */
    public Variable subsystem(String name) {
      row.subsystem(name);
      return this;
    }
  }

  /** Bounds on a weighted sum of variables. */
  public static final class Constraint {
    private final ProblemBuilder draft;
    private final ProblemBuilder.TableRow row;

    private Constraint(ProblemBuilder draft, ProblemBuilder.TableRow row) {
      this.draft = draft;
      this.row = row;
    }

    /** Adds value·variable to the sum, once for each variable. */
    public Constraint add(String variable, double value) {
      draft.addEntry(Table.COEFFICIENTS, row.name(), variable, value);
      return this;
    }

    /** A positive penalty makes the bounds soft: an excess e costs ½ penalty·e². */
    public Constraint penalty(double value) {
      row.set(Column.PENALTY, value);
      return this;
    }

    /** Either bound may be infinite. Equal bounds make an equality. */
    public Constraint bounds(double lower, double upper) {
      row.bounds(lower, upper);
      return this;
    }

    /** Names the subsystem that it belongs to. Without one, the solver finds the blocks itself. */
    public Constraint subsystem(String name) {
      row.subsystem(name);
      return this;
    }
  }
}
