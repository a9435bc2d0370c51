package org.dualsplit.internal.driver;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.dualsplit.internal.prepare.load.ProblemLoader;
import org.dualsplit.internal.prepare.partition.SerialisingEngine;
import org.dualsplit.internal.problem.LoadedProblem;
import org.dualsplit.internal.problem.LocalProblem;
import org.dualsplit.internal.problem.LocalSolution;
import org.dualsplit.internal.problem.ScenarioResult;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.table.InMemoryTables;
import org.dualsplit.internal.problem.table.PackedNames;
import org.dualsplit.internal.problem.table.Table;
import org.dualsplit.internal.runtime.Engine;
import org.dualsplit.internal.runtime.ThreadEngine;
import org.jspecify.annotations.Nullable;

/** A small problem in dense arrays, with optimality conditions that owe nothing to the solver. */
final class DenseProblem {
  static final double INF = Double.POSITIVE_INFINITY;

  final int n;
  final int m;
  final double[][] hessian;
  final double[] linear;
  final double[] log;
  final double[][] bounds;
  final double[][] matrix;
  final double[][] rowBounds;
  final double[] penalty;

  /** By variable; negative leaves the blocks to the solver. */
  final int[] subsystem;

  double constant;

  /** What a solve returned, by variable and row. */
  record Solved(
      ScenarioResult outcome,
      double[] x,
      double[] prices,
      double[] rowRay,
      double[] ray,
      Map<String, Double> conflicts) {}

  private record Held(LocalProblem problem, LocalSolution answer) implements Serializable {}

  DenseProblem(int n, int m) {
    this.n = n;
    this.m = m;
    hessian = new double[n][n];
    linear = new double[n];
    log = new double[n];
    bounds = new double[n][];
    Arrays.setAll(bounds, j -> new double[] {-INF, INF});
    matrix = new double[m][n];
    rowBounds = new double[m][];
    penalty = new double[m];
    subsystem = new int[n];
    Arrays.fill(subsystem, -1);
  }

  DenseProblem variable(int j, double quadratic, double slope, double lower, double upper) {
    hessian[j][j] = quadratic;
    linear[j] = slope;
    bounds[j] = new double[] {lower, upper};
    return this;
  }

  DenseProblem cross(int first, int second, double value) {
    hessian[first][second] = value;
    hessian[second][first] = value;
    return this;
  }

  DenseProblem row(int i, double lower, double upper, double... coefficients) {
    rowBounds[i] = new double[] {lower, upper};
    System.arraycopy(coefficients, 0, matrix[i], 0, coefficients.length);
    return this;
  }

  InMemoryTables tables() {
    InMemoryTables tables =
        new InMemoryTables(
            Table.VARIABLES, Table.CONSTRAINTS, Table.COEFFICIENTS, Table.CROSS_TERMS);
    for (int j = 0; j < n; j++) {
      tables.add(
          Table.VARIABLES,
          "x" + j,
          subsystem[j] < 0 ? null : "s" + subsystem[j],
          hessian[j][j],
          linear[j],
          j == 0 ? constant : 0.0,
          log[j],
          bounds[j][0],
          bounds[j][1]);
      for (int k = 0; k < j; k++) {
        if (hessian[j][k] != 0) {
          tables.add(Table.CROSS_TERMS, "x" + j, "x" + k, hessian[j][k]);
        }
      }
    }
    for (int i = 0; i < m; i++) {
      tables.add(Table.CONSTRAINTS, "r" + i, null, rowBounds[i][0], rowBounds[i][1], penalty[i]);
      for (int j = 0; j < n; j++) {
        if (matrix[i][j] != 0) {
          tables.add(Table.COEFFICIENTS, "r" + i, "x" + j, matrix[i][j]);
        }
      }
    }
    return tables;
  }

  private static InMemoryTables startTables(Solved start) {
    InMemoryTables tables = new InMemoryTables(Table.SOLUTION, Table.PRICES);
    for (int j = 0; j < start.x.length; j++) {
      tables.add(Table.SOLUTION, "base", "x" + j, null, start.x[j]);
    }
    for (int i = 0; i < start.prices.length; i++) {
      tables.add(Table.PRICES, "base", "r" + i, null, null, start.prices[i]);
    }
    return tables;
  }

  Solved solve(Settings settings) {
    return solve(settings, null, false);
  }

  Solved solve(Settings settings, @Nullable Solved start, boolean serialising) {
    try (Engine engine =
            serialising ? new SerialisingEngine(new ThreadEngine(2)) : new ThreadEngine(2);
        LoadedProblem loaded =
            ProblemLoader.load(engine, tables(), start == null ? null : startTables(start), 1);
        SolverSession session = SolverSession.open(engine, loaded, settings)) {
      Solved solved =
          new Solved(
              session.solve(0, 1, INF, progress -> {}).get(0),
              new double[n],
              new double[m],
              new double[m],
              new double[n],
              new TreeMap<>());
      for (Held held :
          session.collect((worker, problem, answers) -> new Held(problem, answers.get(0)))) {
        LocalProblem problem = held.problem;
        LocalSolution answer = held.answer;
        place(
            problem.variables().names(),
            problem.variables().home(),
            answer.point().values(),
            solved.x);
        place(
            problem.variables().names(),
            problem.variables().home(),
            answer.variableRay(),
            solved.ray);
        place(problem.rows().names(), problem.rows().own(), answer.point().prices(), solved.prices);
        place(problem.rows().names(), problem.rows().own(), answer.rowRay(), solved.rowRay);
        answer
            .conflicts()
            .forEach(
                each ->
                    solved.conflicts.put(each.name(problem) + " " + each.side(), each.change()));
      }
      return solved;
    }
  }

  private static void place(PackedNames names, int count, double[] from, double[] to) {
    for (int i = 0; i < count && from.length > 0; i++) {
      to[Integer.parseInt(names.get(i).substring(1))] = from[i];
    }
  }

  private static double dot(double[] a, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(j -> a[j] * b[j]).sum();
  }

  private double columnTimes(int j, double[] y) {
    return IntStream.range(0, m).mapToDouble(i -> matrix[i][j] * y[i]).sum();
  }

  static double excess(double value, double[] range) {
    return value - Math.max(range[0], Math.min(range[1], value));
  }

  /** Asserts what the status claims. The data must be of order 1. */
  void verify(Solved solved, double slack) {
    switch (solved.outcome.status()) {
      case OPTIMAL -> verifyOptimum(solved, slack);
      case INFEASIBLE -> verifyInfeasible(solved.rowRay);
      case UNBOUNDED -> verifyUnbounded(solved, slack);
      default -> throw new AssertionError("no verdict: " + solved.outcome);
    }
  }

  /** The KKT conditions, as fixed points of projections. */
  private void verifyOptimum(Solved solved, double slack) {
    double[] x = solved.x;
    double objective = 0;
    double scale = slack * (1 + Math.sqrt(dot(x, x) + dot(solved.prices, solved.prices)));
    for (int j = 0; j < n; j++) {
      double moved =
          x[j]
              - (dot(hessian[j], x)
                  + linear[j]
                  - (log[j] > 0 ? log[j] / x[j] : 0)
                  - columnTimes(j, solved.prices));
      assertEquals(x[j], moved - excess(moved, bounds[j]), scale, "x" + j);
      objective +=
          x[j] * (dot(hessian[j], x) / 2 + linear[j]) - (log[j] > 0 ? log[j] * Math.log(x[j]) : 0);
    }
    for (int i = 0; i < m; i++) {
      double activity = dot(matrix[i], x);
      double excess = excess(activity, rowBounds[i]);
      double moved = activity - solved.prices[i];
      assertEquals(
          0,
          penalty[i] > 0
              ? solved.prices[i] + penalty[i] * excess
              : moved - excess(moved, rowBounds[i]) - activity,
          scale,
          "r" + i);
      objective += penalty[i] * excess * excess / 2;
    }
    assertEquals(
        objective, solved.outcome.objective(), 1e-9 * (1 + Math.abs(objective) + dot(x, x)));
  }

  private void verifyInfeasible(double[] ray) {
    double margin = 0;
    for (int i = 0; i < m; i++) {
      assertTrue(ray[i] == 0 || penalty[i] == 0);
      margin += ray[i] == 0 ? 0 : ray[i] * rowBounds[i][ray[i] > 0 ? 0 : 1];
    }
    for (int j = 0; j < n; j++) {
      double pull = columnTimes(j, ray);
      margin -= Math.abs(pull) < 1e-8 ? 0 : pull * bounds[j][pull > 0 ? 1 : 0];
    }
    assertTrue(margin > 0, "margin " + margin);
  }

  private void verifyUnbounded(Solved solved, double slack) {
    assertTrue(
        dot(linear, solved.ray) < 0 || (dot(linear, solved.ray) == 0 && dot(log, solved.ray) > 0));
    for (int j = 0; j < n; j++) {
      assertEquals(0, dot(hessian[j], solved.ray), 1e-8);
      assertEquals(0, excess(solved.x[j], bounds[j]), slack);
      assertTrue(solved.ray[j] == 0 || Double.isInfinite(bounds[j][solved.ray[j] > 0 ? 1 : 0]));
    }
    for (int i = 0; i < m; i++) {
      double drift = dot(matrix[i], solved.ray);
      assertEquals(0, penalty[i] > 0 ? 0 : excess(dot(matrix[i], solved.x), rowBounds[i]), slack);
      assertTrue(Math.abs(drift) < 1e-8 || Double.isInfinite(rowBounds[i][drift > 0 ? 1 : 0]));
    }
  }
}
