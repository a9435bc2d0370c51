package org.dualsplit;

import java.util.List;
import java.util.Map;
import org.dualsplit.internal.driver.SolverSession;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.problem.BoundRules;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.problem.PrimalDualPoint;
import org.dualsplit.internal.problem.ProblemSummary;
import org.dualsplit.internal.problem.ScenarioOverrides.Field;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.table.BadInputException;
import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.TableSource;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.dualsplit.internal.runtime.Workers;

/**
 * A problem that is set up, to be solved any number of times. The numbers that a scenario table may
 * change can be changed between solves, and each change holds until it is changed again.
 *
 * <p>A bad change is an {@link IllegalArgumentException} and leaves the solver as it was. A solver
 * runs on the thread that calls it, and is not safe for use by two threads at once.
 */
public final class Solver implements AutoCloseable {
  private final Engine engine;
  private final ProblemSummary summary;
  private final Settings settings;
  private final boolean control;

  private final LocalProblem problem;
  private final VectorIndex variables;
  private final VectorIndex rows;
  private final PendingChanges changes = new PendingChanges();
  private SolverSession session;

  /** By constraint: it has been an equality ever since the first set-up. */
  private final boolean[] equality;

  private boolean widened;
  private boolean changed;
  private boolean warm;
  private boolean closed;

  private Solver(Engine engine, SolverSession session, ProblemSummary summary, Settings settings) {
    this.engine = engine;
    this.session = session;
    this.summary = summary;
    this.settings = settings;
    control = summary.control();
    problem = session.collect((worker, whole, answers) -> whole).get(0);
    equality = problem.rows().equality().clone();
    boolean[] state = problem.variables().state();
    String variable = control ? "state or input" : "variable";
    String row = control ? "state" : "constraint";
    variables =
        new VectorIndex(variable, problem.variables().names(), problem.steps(), j -> state[j]);
    rows = new VectorIndex(row, problem.rows().names(), problem.steps(), i -> control);
  }

  static Solver open(TableSource tables, int horizon, Settings settings) {
    Engine engine = new ThreadEngine(1);
    try (LoadedProblem loaded = ProblemLoader.load(engine, tables, null, horizon)) {
      SolverSession session = SolverSession.open(engine, loaded, settings);
      return new Solver(engine, session, loaded.summary(), settings);
    } catch (RuntimeException e) {
      engine.close();
      throw e;
    }
  }

  /** Changes the linear cost of a variable of a {@link Problem}. */
  public Solver linear(String variable, double value) {
    expect(false, "linear");
    return set(Field.LINEAR, variables.line(variable), finite(variable, Column.LINEAR, value));
  }

  /** Changes the bounds of a variable of a {@link Problem}. */
  public Solver variableBounds(String variable, double lower, double upper) {
    expect(false, "variableBounds");
    int line = variables.line(variable);
    double log = problem.variables().log()[line];
    checkBounds(variable, lower, upper, log);
    set(Field.LOWER, line, log > 0 ? Math.max(0, BoundRules.of(lower)) : BoundRules.of(lower));
    return set(Field.UPPER, line, BoundRules.of(upper));
  }

  /** Changes the bounds of a constraint. Widening an equality makes the next solve set up again. */
  public Solver constraintBounds(String constraint, double lower, double upper) {
    expect(false, "constraintBounds");
    int line = rows.line(constraint);
    checkBounds(constraint, lower, upper, 0);
    if (equality[line] && lower != upper) {
      equality[line] = false;
      widened = true;
    }
    set(Field.ROW_LOWER, line, BoundRules.of(lower));
    return set(Field.ROW_UPPER, line, BoundRules.of(upper));
  }

  /** Changes the value at step 0 of a state of a {@link ControlProblem}. */
  public Solver initial(String state, double value) {
    expect(true, "initial");
    return set(Field.INITIAL, stateLine(state), finite(state, Column.INITIAL, value));
  }

  /** Changes the reference of a state of a {@link ControlProblem}. */
  public Solver reference(String state, double value) {
    expect(true, "reference");
    return set(Field.REFERENCE, stateLine(state), finite(state, Column.REFERENCE, value));
  }

  /** Solves from a cold start. */
  public Result solve() {
    return solve(Map.of());
  }

  /**
   * Solves from an earlier result, which may be of another problem: it is matched by name and step.
   * A result that is infeasible, unbounded or a numerical error makes a cold start.
   */
  public Result solve(Result start) {
    return solve(start.asStart(variables, rows));
  }

  private Result solve(Map<Integer, PrimalDualPoint> starts) {
    if (closed) {
      throw new IllegalStateException("the solver is closed");
    }
    if (widened) {
      setUpAgain();
    }
    if (changed) {
      session.replaceScenarios(changes.scenario());
      changed = false;
    }
    if (warm || !starts.isEmpty()) {
      session.startFrom((worker, whole) -> starts);
      warm = !starts.isEmpty();
    }
    List<ScenarioResult> outcomes = session.solve(0, 1, settings.timeLimit(), progress -> {});
    LocalSolution answer = session.collect((worker, whole, answers) -> answers.get(0)).get(0);
    return new Result(control, variables, rows, outcomes.get(0), answer);
  }

  /** The metric and the primal step depend on which rows are equalities. */
  private void setUpAgain() {
    LocalProblem relaxed = problem.withEqualities(equality.clone());
    SolverSession fresh =
        SolverSession.open(engine, new Partitioned(engine, summary, relaxed), settings);
    session.close();
    session = fresh;
    widened = false;
  }

  /** A problem that is already one whole local problem. */
  private record Partitioned(Engine engine, ProblemSummary summary, LocalProblem problem)
      implements LoadedProblem {
    @Override
    public Workers<LocalProblem> partition(int parts) {
      LocalProblem whole = problem;
      return engine.start(1, mailbox -> whole);
    }

    @Override
    public void close() {}
  }

  /** Frees what was set up. Results stay readable. */
  @Override
  public void close() {
    closed = true;
    session.close();
    engine.close();
  }

  private Solver set(Field field, int target, double value) {
    changes.set(field, target, value);
    changed = true;
    return this;
  }

  private void expect(boolean ofControl, String method) {
    if (control != ofControl) {
      throw new BadInputException(
          method + " is only for " + (ofControl ? "a ControlProblem" : "a Problem"));
    }
  }

  private int stateLine(String state) {
    int line = variables.line(state);
    if (!problem.variables().state()[line]) {
      throw new BadInputException("'" + state + "' is an input, not a state");
    }
    return line;
  }

  private static double finite(String name, Column column, double value) {
    if (!Double.isFinite(value)) {
      throw new BadInputException(
          "'" + name + "' has " + column.header() + " " + value + ", but it must be finite");
    }
    return value;
  }

  private static void checkBounds(String name, double lower, double upper, double log) {
    String fault =
        BoundRules.fault(
            BoundRules.of(ProblemBuilder.number(name, Column.LOWER, lower)),
            BoundRules.of(ProblemBuilder.number(name, Column.UPPER, upper)),
            log);
    if (fault != null) {
      throw new BadInputException("'" + name + "'" + fault);
    }
  }
}
