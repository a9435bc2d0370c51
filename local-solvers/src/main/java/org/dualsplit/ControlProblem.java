package org.dualsplit;

import org.dualsplit.internal.problem.table.Column;
import org.dualsplit.internal.problem.table.Table;

/**
 * A linear system to steer over N steps, built name by name.
 *
 * <pre>
 * minimise    Σ over steps 1..N   of ½ weight·(state − reference)²
 *           + Σ over steps 0..N−1 of ½ weight·(input − reference)²
 * subject to  state(t+1) = Σ value·source(t),  state(0) = initial,  and the bounds
 * </pre>
 *
 * <pre>{@code
 * ControlProblem tank = new ControlProblem(10);
 * tank.state("level").add("level", 0.9).add("pump", 0.5).weight(1).reference(2);
 * tank.input("pump").weight(0.1).bounds(0, 1);
 * try (Solver solver = tank.setUp()) {
 *   double pump = solver.initial("level", 0.3).solve().value("pump", 0);
 * }
 * }</pre>
 *
 * Inputs may also have a linear cost and a rate, and {@link #output} puts costs and bounds on sums.
 * Numbers that vary with the step are set on the {@link Solver}. Defaults, names and bad input are
 * treated as in {@link Problem}.
 */
public final class ControlProblem {
  private final ProblemBuilder draft =
      new ProblemBuilder(
          Table.STATES, Table.INPUTS, Table.DYNAMICS, Table.OUTPUTS, Table.OUTPUT_TERMS);
  private final int horizon;

  /** Starts with no states and no inputs; {@code horizon} is N. */
  public ControlProblem(int horizon) {
    this.horizon = horizon;
  }

  /** Adds a state. */
  public State state(String name) {
    return new State(draft, draft.add(Table.STATES, name));
  }

  /** Adds an input. */
  public Input input(String name) {
    return new Input(draft.add(Table.INPUTS, name));
  }

  /**
   * Adds an output: a sum of states and inputs, of any subsystems, with a cost and bounds of its
   * own.
   */
  public Output output(String name) {
    return new Output(draft, draft.add(Table.OUTPUTS, name));
  }

  /** As {@link Problem#option}. */
  public ControlProblem option(String name, String value) {
    draft.option(name, value);
    return this;
  }

  /** As {@link Problem#setUp}. */
  public Solver setUp() {
    return draft.setUp(horizon);
  }

  /** One state's dynamics, cost and bounds. */
  public static final class State {
    private final ProblemBuilder draft;
    private final ProblemBuilder.TableRow row;

    private State(ProblemBuilder draft, ProblemBuilder.TableRow row) {
      this.draft = draft;
      this.row = row;
    }

    /** Adds value·source(t) to this state at step t + 1, once for each state or input. */
    public State add(String source, double value) {
      draft.addEntry(Table.DYNAMICS, row.name(), source, value);
      return this;
    }

    /** Its value at step 0. */
    public State initial(double value) {
      row.set(Column.INITIAL, value);
      return this;
    }

    /** The weight of its distance from the reference. It must not be negative. */
    public State weight(double value) {
      row.set(Column.WEIGHT, value);
      return this;
    }

    /** Costs value·state at each step. */
    public State linear(double value) {
      row.set(Column.LINEAR, value);
      return this;
    }

    /** The weight at step N, if that differs. */
    public State terminalWeight(double value) {
      row.set(Column.TERMINAL_WEIGHT, value);
      return this;
    }

    /** The value that costs nothing. */
    public State reference(double value) {
      row.set(Column.REFERENCE, value);
      return this;
    }

    /** A positive penalty makes the bounds soft: an excess e costs ½ penalty·e². */
    public State penalty(double value) {
      row.set(Column.PENALTY, value);
      return this;
    }

    /** They hold at steps 1 to N. Either may be infinite. */
    public State bounds(double lower, double upper) {
      row.bounds(lower, upper);
      return this;
    }

    /** Names the subsystem that it belongs to. Without one, the solver finds the blocks itself. */
    public State subsystem(String name) {
      row.subsystem(name);
      return this;
    }
  }

  /** One input's cost and bounds. */
  public static final class Input {
    private final ProblemBuilder.TableRow row;

    private Input(ProblemBuilder.TableRow row) {
      this.row = row;
    }

    /** The weight of its distance from the reference. It must not be negative. */
    public Input weight(double value) {
      row.set(Column.WEIGHT, value);
      return this;
    }

    /** The value that costs nothing. */
    public Input reference(double value) {
      row.set(Column.REFERENCE, value);
      return this;
    }

    /** Costs value·input at each step. */
    public Input linear(double value) {
      row.set(Column.LINEAR, value);
      return this;
    }

    /** Costs ½ value·(input(t) − input(t − 1))² at each step. It must not be negative. */
    public Input rateWeight(double value) {
      row.set(Column.RATE_WEIGHT, value);
      return this;
    }

    /** Bounds on input(t) − input(t − 1). Either may be infinite. */
    public Input rateBounds(double lower, double upper) {
      ProblemBuilder.number(row.name(), Column.RATE_UPPER, upper);
      row.set(Column.RATE_LOWER, lower).set(Column.RATE_UPPER, upper);
      return this;
    }

    /** Its value at step −1, from which its first rate is measured. */
    public Input previous(double value) {
      row.set(Column.PREVIOUS, value);
      return this;
    }

    /** They hold at steps 0 to N − 1. Either may be infinite. */
    public Input bounds(double lower, double upper) {
      row.bounds(lower, upper);
      return this;
    }

    /** Names the subsystem that it belongs to. Without one, the solver finds the blocks itself. */
    public Input subsystem(String name) {
      row.subsystem(name);
      return this;
    }
  }

  /**
   * One output's terms, cost and bounds. At step t, from 1 to N, it sums states at t and inputs at
   * t − 1.
   */
  public static final class Output {
    private final ProblemBuilder draft;
    private final ProblemBuilder.TableRow row;

    private Output(ProblemBuilder draft, ProblemBuilder.TableRow row) {
      this.draft = draft;
      this.row = row;
    }

    /** Adds value·source to the sum, once for each state or input. */
    public Output add(String source, double value) {
      draft.addEntry(Table.OUTPUT_TERMS, row.name(), source, value);
      return this;
    }

    /** The weight of its distance from the reference. It must not be negative. */
    public Output weight(double value) {
      row.set(Column.WEIGHT, value);
      return this;
    }

    /** Costs value·output at each step. */
    public Output linear(double value) {
      row.set(Column.LINEAR, value);
      return this;
    }

    /** The value that costs nothing. */
    public Output reference(double value) {
      row.set(Column.REFERENCE, value);
      return this;
    }

    /** A positive penalty makes the bounds soft: an excess e costs ½ penalty·e². */
    public Output penalty(double value) {
      row.set(Column.PENALTY, value);
      return this;
    }

    /** They hold at steps 1 to N. Either may be infinite. */
    public Output bounds(double lower, double upper) {
      row.bounds(lower, upper);
      return this;
    }

    /** Names the subsystem that it belongs to. Without one, the solver places it itself. */
    public Output subsystem(String name) {
      row.subsystem(name);
      return this;
    }
  }
}
