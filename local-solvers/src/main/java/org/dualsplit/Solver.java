package org.dualsplit;

import java.util.List;
import java.util.Map;
import org.dualsplit.internal.engine.Engine;
import org.dualsplit.internal.engine.ThreadEngine;
import org.dualsplit.internal.engine.Workers;
import org.dualsplit.internal.load.Bounds;
import org.dualsplit.internal.load.Loader;
import org.dualsplit.internal.model.Answer;
import org.dualsplit.internal.model.LoadedProblem;
import org.dualsplit.internal.model.Outcome;
import org.dualsplit.internal.model.Overrides.Field;
import org.dualsplit.internal.model.Point;
import org.dualsplit.internal.model.Settings;
import org.dualsplit.internal.model.Share;
import org.dualsplit.internal.model.Summary;
import org.dualsplit.internal.solve.Session;
import org.dualsplit.internal.solve.Sessions;
import org.dualsplit.internal.table.BadInputException;
import org.dualsplit.internal.table.Column;
import org.dualsplit.internal.table.TableSource;

/**
 * A problem that is set up, to be solved any number of times. The numbers that a scenario table may
 * change can be changed between solves, and each change holds until it is changed again.
 *
 * <p>A bad change is an {@link IllegalArgumentException} and leaves the solver as it was. A solver
 * runs on the thread that calls it, and is not safe for use by two threads at once.
 */
public final class Solver implements AutoCloseable {
  private final Engine engine;
  private final Summary summary;
  private final Settings settings;
  private final boolean control;

  private final Share share;
  private final Lookup variables;
  private final Lookup rows;
  private final Changes changes = new Changes();
  private Session session;

  /** By constraint: it has been an equality ever since the first set-up. */
  private final boolean[] equality;

  private boolean widened;
  private boolean changed;
  private boolean warm;
  private boolean closed;

  private Solver(Engine engine, Session session, Summary summary, Settings settings) {
    this.engine = engine;
    this.session = session;
    this.summary = summary;
    this.settings = settings;
    control = summary.control();
    share = session.collect((worker, whole, answers) -> whole).get(0);
    equality = share.rows().equality().clone();
    boolean[] state = share.variables().state();
    String variable = control ? "state or input" : "variable";
    String row = control ? "state" : "constraint";
    variables = new Lookup(variable, share.variables().names(), share.steps(), j -> state[j]);
    rows = new Lookup(row, share.rows().names(), share.steps(), i -> control);
  }

  static Solver open(TableSource tables, int horizon, Settings settings) {
    Engine engine = new ThreadEngine(1);
    try (LoadedProblem problem = Loader.load(engine, tables, null, horizon)) {
      Session session = Sessions.open(engine, problem, settings);
      return new Solver(engine, session, problem.summary(), settings);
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
    double log = share.variables().log()[line];
    checkBounds(variable, lower, upper, log);
    set(Field.LOWER, line, log > 0 ? Math.max(0, Bounds.of(lower)) : Bounds.of(lower));
    return set(Field.UPPER, line, Bounds.of(upper));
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
    set(Field.ROW_LOWER, line, Bounds.of(lower));
    return set(Field.ROW_UPPER, line, Bounds.of(upper));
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

  private Result solve(Map<Integer, Point> starts) {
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
    List<Outcome> outcomes = session.solve(0, 1, settings.timeLimit(), progress -> {});
    Answer answer = session.collect((worker, whole, answers) -> answers.get(0)).get(0);
    return new Result(control, variables, rows, outcomes.get(0), answer);
  }

  /** The metric and the primal step depend on which rows are equalities. */
  private void setUpAgain() {
    Share relaxed = share.withEqualities(equality.clone());
    Session fresh = Sessions.open(engine, new Partitioned(engine, summary, relaxed), settings);
    session.close();
    session = fresh;
    widened = false;
  }

  /** A problem that is already one whole share. */
  private record Partitioned(Engine engine, Summary summary, Share share) implements LoadedProblem {
    @Override
    public Workers<Share> partition(int parts) {
      Share whole = share;
      return engine.start(1, mail -> whole);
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
    if (!share.variables().state()[line]) {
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
        Bounds.fault(
            Bounds.of(Draft.number(name, Column.LOWER, lower)),
            Bounds.of(Draft.number(name, Column.UPPER, upper)),
            log);
    if (fault != null) {
      throw new BadInputException("'" + name + "'" + fault);
    }
  }
}
