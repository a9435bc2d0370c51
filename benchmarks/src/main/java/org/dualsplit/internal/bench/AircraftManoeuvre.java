package org.dualsplit.internal.bench;

import com.univocity.parsers.common.record.Record;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import org.dualsplit.ControlProblem;
import org.dualsplit.Result;
import org.dualsplit.Solver;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Solves the steps of the generated aircraft's manoeuvre through the public Java API alone. */
public final class AircraftManoeuvre {
  static final int STEPS = 100;

  private record StateStart(String state, double initial, double reference) {}

  private final Path folder;
  private final List<List<StateStart>> steps;

  AircraftManoeuvre(Path folder) {
    this.folder = folder;
    Map<String, List<StateStart>> byScenario = new TreeMap<>();
    for (Record row : TimedCommand.rows(folder.resolve("state_scenarios.csv"))) {
      byScenario
          .computeIfAbsent(row.getString("scenario"), unused -> new ArrayList<>())
          .add(
              new StateStart(
                  row.getString("name"), row.getDouble("initial"), row.getValue("reference", 0.0)));
    }
    steps = List.copyOf(byScenario.values());
  }

  /** {@code options} is a list of name=value, separated by spaces. */
  Solver setUp(String options) {
    ControlProblem problem = new ControlProblem(UnpartitionedProblem.HORIZON);
    BenchmarkFolder.words(options)
        .forEach(option -> problem.option(option.split("=")[0], option.split("=")[1]));
    Map<String, ControlProblem.State> states = new HashMap<>();
    for (Record row : TimedCommand.rows(folder.resolve("states.csv"))) {
      states.put(
          row.getString("name"),
          problem
              .state(row.getString("name"))
              .weight(row.getDouble("weight"))
              .bounds(
                  row.getValue("lower", Double.NEGATIVE_INFINITY),
                  row.getValue("upper", Double.POSITIVE_INFINITY))
              .penalty(row.getValue("penalty", 0.0)));
    }
    for (Record row : TimedCommand.rows(folder.resolve("inputs.csv"))) {
      problem
          .input(row.getString("name"))
          .weight(row.getDouble("weight"))
          .bounds(row.getDouble("lower"), row.getDouble("upper"));
    }
    for (Record row : TimedCommand.rows(folder.resolve("dynamics.csv"))) {
      Objects.requireNonNull(states.get(row.getString("state")))
          .add(row.getString("source"), row.getDouble("value"));
    }
    return problem.setUp();
  }

  Result solve(Solver solver, int step) {
    for (StateStart start : steps.get(step)) {
      solver.initial(start.state(), start.initial()).reference(start.state(), start.reference());
    }
    return solver.solve();
  }

  /** Milliseconds for the whole manoeuvre. */
  @State(Scope.Thread)
  public static class ManoeuvreBenchmark {
    @Param("")
    public String folder = "";

    @Param("")
    public String options = "";

    private IntFunction<Result> solve =
        step -> {
          throw new IllegalStateException("not set up");
        };

    @Setup
    public void setUp() {
      AircraftManoeuvre manoeuvre = new AircraftManoeuvre(Path.of(folder));
      Solver solver = manoeuvre.setUp(options);
      solve = step -> manoeuvre.solve(solver, step);
    }

    @Benchmark
    @BenchmarkMode(Mode.AverageTime)
    @OutputTimeUnit(TimeUnit.MILLISECONDS)
    @Warmup(iterations = 8, time = 1)
    public double solveAllSteps() {
      double cost = 0;
      for (int step = 0; step < STEPS; step++) {
        cost += solve.apply(step).objective();
      }
      return cost;
    }
  }
}
